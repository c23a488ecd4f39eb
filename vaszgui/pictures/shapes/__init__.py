"""What pictures are made of.

Plots use bare `marks`. Models use `nodes`, joined by curves; trees and runs use `cards`, joined at right
angles. Each of those gives its marks for painting, and its name, text and styles for TikZ and DOT.
"""

from typing import TypeAlias

from vaszgui.pictures.shapes.cards import Arrow, Band, Card, Remark
from vaszgui.pictures.shapes.marks import Mark
from vaszgui.pictures.shapes.nodes import EdgeShape, NodeShape, NoteShape

Vertex: TypeAlias = NodeShape | NoteShape | Card
Link: TypeAlias = EdgeShape | Arrow
Shape: TypeAlias = Vertex | Link | Band | Remark | Mark
