"""The cover, as a table and as a plot."""
