"""The model as a state diagram.

`drawing` puts `captions`, `routing`, `fanning` and `labelling` together into the shapes of a file. States get
their positions from `autolayout`, or in a hurry from `placement`. Only `picture` loads Qt.
"""
