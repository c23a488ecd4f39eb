"""The model as a Petri net: its `graph`, its `shapes`, `drawing` and `layout`, and the `picture`."""
