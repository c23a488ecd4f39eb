"""One back end each for QPainter, TikZ and DOT. They know shapes, and no picture."""
