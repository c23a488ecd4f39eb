"""Checking that no run takes accepting transitions for ever."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Hashable, Mapping
from typing import TypeVar

from vasz.budget import Budget
from vasz.checker import decoding
from vasz.checker.conditions import compared
from vasz.checker.invariants import Invariant, read_terms
from vasz.checker.report import Refuted
from vasz.checker.terms import denied, every
from vasz.condition import Not

S = TypeVar("S", bound=Hashable)


def check_no_lasso(
    invariant: Invariant, accepting: Collection[int], certificate: Mapping[str, object]
) -> None:
    """Raises `Refuted` unless the certificate's `since` excludes every such run. The invariant is checked.

    Such a run would take accepting steps from some anchor for ever. With one tested counter, two of those
    visits, in that run or another, then have c ≥ f, and that counter equal if a test lies between them
    (Lemma 7.1). With several the lemma fails; but by Dickson's, two visits have c ≥ f and agree on all
    counters that are bounded. Either way `since` holds of the two, and is shown not to.
    """
    model, obligations = invariant.model, invariant.obligations
    since = decoding.mapping(certificate.get("since"), "certificate.since")
    if unknown := since.keys() - model.states:
        raise Refuted(f"The model has no state '{min(unknown)}'.")
    live = {
        index: step
        for index, step in enumerate(model.transitions)
        if not obligations.is_impossible(f"Transition {index} can fire.", [invariant.fires(step)])
    }
    rest = [
        (t.source, t.target, i in accepting)
        for i, t in live.items()
        if i not in accepting or t.source not in since
    ]
    if fair_states(rest, obligations.budget):
        raise Refuted("A cycle of transitions avoids every anchor.")

    earlier = {name: f"f{name[1:]}" for name in invariant.variables.values()}
    equal = [f"(= {name} {earlier[name]})" for name in _kept_by_tests(invariant, certificate)]
    loop = [f"(>= {name} {then})" for name, then in earlier.items()] + [f"(=> tested {every(equal)})"]
    for anchor, given in since.items():
        terms = read_terms(
            given, model, {*earlier, *earlier.values(), "tested"}, f"certificate.since['{anchor}']"
        )
        relation = {q: obligations.define(term, f"Since {anchor}, at {q}.") for q, term in terms.items()}
        visit = invariant.at(anchor).of(earlier)
        for index, step in live.items():
            fault = f"What holds since '{anchor}' fails after transition {index} ({model.label(index)})."
            fires, after = invariant.fires(step), invariant.after(step)
            if step.source == anchor and index in accepting:
                first = {then: name for name, then in earlier.items()} | {
                    "tested": str(bool(step.ceilings())).lower()
                }
                obligations.refute(fault, [fires, denied(relation[step.target].of(after | first))])
            onward = relation[step.target].of(after | ({"tested": "true"} if step.ceilings() else {}))
            obligations.refute(fault, [visit, relation[step.source].of(), fires, denied(onward)])
        fault = f"What holds since '{anchor}' admits a loop."
        obligations.refute(fault, [visit, invariant.at(anchor).of(), relation[anchor].of(), *loop])


def fair_states(edges: Collection[tuple[S, S, bool]], budget: Budget) -> set[S]:
    """The states from which a path takes accepting edges for ever (Emerson and Lei)."""
    sources = defaultdict(list)
    for source, target, _ in edges:
        sources[target].append(source)
    fair = {source for source, _, _ in edges}
    while True:
        budget.check()
        kept = {source for source, target, accepts in edges if accepts and target in fair}
        pending = list(kept)
        while pending:
            pending += (new := set(sources[pending.pop()]) - kept)
            kept |= new
        if kept == fair:
            return fair
        fair = kept


def _kept_by_tests(invariant: Invariant, certificate: Mapping[str, object]) -> list[str]:
    """The variables that a loop with a test may be taken to leave as they were."""
    counters = invariant.model.tested_counters
    if len(counters) > 1:
        bounds = decoding.numbers(certificate.get("bounded", {}), "certificate.bounded")
        counters = tuple(counter for counter in counters if counter in bounds)
        for counter in counters:
            exceeds = Not(compared(counter, "<=", bounds[counter]))
            invariant.refute(exceeds, f"The invariant does not keep '{counter}' within its bound")
    return [invariant.variables[counter] for counter in counters]
