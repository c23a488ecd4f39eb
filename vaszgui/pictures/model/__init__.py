"""The model as a state diagram.

`drawing` gives the shapes of a file, with `captions` and the `fanning` of loops. It shares `graph_drawing`
with the net, and through that `bundles`, `routing` and `labelling`. States get their positions from
`autolayout`, or in a hurry from `placement`. Only `picture` loads Qt.
"""
