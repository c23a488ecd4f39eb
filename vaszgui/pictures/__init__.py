"""Models, trees, runs and plots as shapes, and the back ends that draw them. No widgets.

From the bottom up: `geometry`, `lettering` and `styles`; `shapes/`; `backends/`, which turn shapes into
QPainter calls, TikZ and DOT; and each `Picture`, which only lists its shapes.
"""
