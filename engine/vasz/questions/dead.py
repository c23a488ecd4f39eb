"""States and transitions that no run uses."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

from vasz.budget import Budget, Exhausted
from vasz.formats.names import quote
from vasz.methods import Inquiry
from vasz.model import Configuration, Model
from vasz.questions import covers
from vasz.results import Cover, Dead, Status


def dead(
    model: Model, cover: Cover | None = None, tests: bool = True, *, budget: Budget | None = None
) -> Dead:
    """The states and transitions that no run uses. The model's unfiltered `cover` saves work, if it is known.

    The cover cannot tell whether a zero-test fires, but the one filtered on `z=0` can. Without `tests` that
    is not computed, and the result may be `partial`.
    """
    inquiry, budget = Inquiry(), budget or Budget()
    cover = cover or covers.cover(model, budget=budget)
    if cover.status != "exact":
        return inquiry.stamped(Dead("partial", reason=cover.reason))
    states = frozenset(model.states) - {element.state for element in cover.basis}
    found = {i for i, t in enumerate(model.transitions) if t.source in states or t.target in states}
    try:
        found.update(_never_enabled(model, cover, range(len(model.transitions)), budget))
        doubtful = [i for i, t in enumerate(model.transitions) if t.test is not None and i not in found]
        reason = "the zero-tests were left out" if doubtful else None
        if doubtful and tests:
            at_zero = covers.cover(model, f"{quote(model.tested or '')}=0", budget=budget)
            if not (reason := at_zero.reason):
                found.update(_never_enabled(model, at_zero, doubtful, budget))
    except Exhausted as stop:
        reason = stop.reason
    status: Status = "partial" if reason else "exact"
    return inquiry.stamped(Dead(status, states, frozenset(found), method="the cover", reason=reason))


def _never_enabled(model: Model, exact: Cover, indexes: Iterable[int], budget: Budget) -> Iterator[int]:
    """Those of the transitions whose needs no element of the basis meets."""
    holding: defaultdict[tuple[str, str | None], list[Configuration]] = defaultdict(list)
    for element in exact.basis:
        budget.check()
        for counter in (None, *element.values):
            holding[element.state, counter].append(element)
    for index in indexes:
        budget.check()
        source, need = model.transitions[index].source, model.transitions[index].need()
        least = Configuration(source, need)
        candidates = min((holding[source, counter] for counter in (None, *need)), key=len)
        if not any(least <= element for element in candidates):
            yield index
