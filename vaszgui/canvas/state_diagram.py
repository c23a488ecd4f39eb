"""The model, edited as states and transitions."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import count

from vasz import edits
from vasz.model import Model, Transition
from vasz.modelfile import EdgeLayout, ModelFile, Point
from vaszgui.canvas import prompts
from vaszgui.canvas.editable import Editable, Prompt
from vaszgui.pictures.shapes.nodes import Item


class StateDiagram(Editable):
    @property
    def graph(self) -> Model:
        return self.file.model

    @property
    def positions(self) -> Mapping[str, Point]:
        return self.file.layout.positions

    def placed(self, positions: Mapping[str, Point]) -> ModelFile:
        return edits.move_states(self.file, positions)

    def rerouted(self, edges: Collection[int]) -> ModelFile:
        kept = {index: shape for index, shape in self.file.layout.edges.items() if index not in edges}
        return edits.set_layout(self.file, replace(self.file.layout, edges=kept))

    def with_node(self, centre: Point) -> tuple[ModelFile, str]:
        name = _next_name(set(self.graph.states))
        return edits.add_state(self.file, name, centre), name

    def with_edge(self, source: str, target: str | Point) -> tuple[ModelFile, int]:
        file, target = (self.file, target) if isinstance(target, str) else self.with_node(target)
        return edits.add_transition(file, Transition(source, target)), len(self.graph.transitions)

    def with_ends(self, edge: int, source: str, target: str) -> ModelFile:
        file = edits.replace_transition(
            self.file, edge, replace(self.graph.transitions[edge], source=source, target=target)
        )
        return file if file is self.file else edits.set_edge_layout(file, edge, EdgeLayout())

    def without(self, nodes: Collection[str], edges: Collection[int]) -> ModelFile:
        return edits.delete(self.file, nodes, edges)

    def excerpt(self, nodes: Collection[str], edges: Collection[int]) -> ModelFile:
        """With every transition that joins two of the states."""
        inner = [i for i, t in enumerate(self.graph.transitions) if t.source in nodes and t.target in nodes]
        return edits.excerpt(self.file, nodes, [*inner, *edges])

    def prompt(self, item: Item, vectors: bool) -> Prompt:
        return prompts.prompt_for(self.file, item, vectors)


def _next_name(taken: set[str]) -> str:
    """p, q, r and s, as in the paper, and then q1, q2 and so on."""
    short = next((name for name in "pqrs" if name not in taken), None)
    if short and (not taken or taken & set("pqrs")):
        return short
    return next(name for number in count(0 if "q0" in taken else 1) if (name := f"q{number}") not in taken)
