"""What the canvas needs of a picture in order to edit it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass

from vasz.model import Model
from vasz.modelfile import ModelFile, Point
from vaszgui.pictures.shapes.nodes import Item


@dataclass(frozen=True)
class Prompt:
    """`edit(file, text)` is the file that `text` asks for, and raises `InputError` if there is none."""

    item: Item
    description: str
    text: str
    edit: Callable[[ModelFile, str], ModelFile]
    help: str = ""
    words: Iterable[str] = ()


@dataclass(frozen=True)
class Editable(ABC):
    """A file seen as named nodes and numbered edges. Each edit returns the file that it would give."""

    file: ModelFile

    @property
    @abstractmethod
    def graph(self) -> Model:
        """The nodes as the states of a model, and the edges as its transitions."""

    @property
    @abstractmethod
    def positions(self) -> Mapping[str, Point]: ...

    @abstractmethod
    def placed(self, positions: Mapping[str, Point]) -> ModelFile: ...

    @abstractmethod
    def rerouted(self, edges: Collection[int]) -> ModelFile:
        """Without the shapes that the user gave these edges."""

    @abstractmethod
    def with_node(self, centre: Point) -> tuple[ModelFile, str]: ...

    @abstractmethod
    def with_edge(self, source: str, target: str | Point) -> tuple[ModelFile, int]:
        """To the node `target`, or to a new node at the point `target`."""

    @abstractmethod
    def with_ends(self, edge: int, source: str, target: str) -> ModelFile: ...

    @abstractmethod
    def without(self, nodes: Collection[str], edges: Collection[int]) -> ModelFile: ...

    @abstractmethod
    def excerpt(self, nodes: Collection[str], edges: Collection[int]) -> ModelFile:
        """A model of its own, to copy."""

    @abstractmethod
    def prompt(self, item: Item, vectors: bool) -> Prompt:
        """What is typed on a node, an edge or the start arrow."""
