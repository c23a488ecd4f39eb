"""The invariants of large nets that a backward search leaves behind."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from vasz.checker import decoding
from vasz.checker.invariants import MISSES_START, Invariant
from vasz.checker.obligations import Obligations
from vasz.checker.report import Refuted
from vasz.checker.terms import every, number, some, weighted
from vasz.model import Model

Marking: TypeAlias = dict[int, int]
"""Amounts by place. The places are the counters, and after them the states."""
_Trie: TypeAlias = dict[tuple[int, int] | None, "_Trie"]
"""Markings as paths of pairs of a place and its amount, by increasing place. None ends one."""


class Exclusions(Invariant):
    """The configurations that lie above no `excluded` marking, and keep each of the `sums` within its bound.

    No weight is negative, so whatever lies above an outside configuration is outside too. Then it is closed
    if each transition that raises a sum is enabled only outside, and each that feeds an excluded marking
    covers it only from outside.
    """

    def __init__(self, model: Model, obligations: Obligations, certificate: Mapping[str, object]) -> None:
        super().__init__(model, obligations)
        self._counters = {name: i for i, name in enumerate(model.counters)}
        self._states = {name: len(model.counters) + i for i, name in enumerate(model.states)}
        self._excluded = [self._marking(item) for item in _objects(certificate, "excluded")]
        self._sums = [
            (self._marking(item), decoding.integer(item.get("most"), "certificate.sums[].most"))
            for item in _objects(certificate, "sums")
        ]
        self._trie: _Trie = {}
        for marking in self._excluded:
            node = self._trie
            for pair in [*sorted(marking.items()), None]:
                node = node.setdefault(pair, {})
        self._weights: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for k, (weights, _) in enumerate(self._sums):
            for place, weight in weights.items():
                self._weights[place].append((k, weight))

    def excludes(self, state: str, least: Mapping[str, int]) -> bool:
        return self._excludes(self._placed(state, least))

    def term(self, state: str) -> str:
        here, size = self._states[state], len(self._counters)
        clauses = [
            some(f"(< c{p} {n})" if p < size else str((p == here) < n).lower() for p, n in marking.items())
            for marking in self._excluded
        ]
        for weights, most in self._sums:
            total = weighted((f"c{place}", weight) for place, weight in weights.items() if place < size)
            clauses.append(f"(<= {total} {number(most - weights.get(here, 0))})")
        return every(clauses)

    def check_by_arithmetic(self) -> None:
        model, budget = self.model, self.obligations.budget
        assert model.initial is not None
        self._check_start(model.initial)
        needs = [self._placed(t.source, t.need()) for t in model.transitions]
        effects: list[Marking] = []
        feeders = defaultdict(list)
        for index, t in enumerate(model.transitions):
            budget.check()
            effects.append(effect := self._placed(t.target, t.effect))
            effect[self._states[t.source]] = -(t.source != t.target)
            if not self._excludes(needs[index]):
                if max(self._weighed(effect).values(), default=0) > 0:
                    raise Refuted(self.not_closed(index))
                for place in (place for place, amount in effect.items() if amount > 0):
                    feeders[place].append(index)
        for count, marking in enumerate(self._excluded):
            budget.report("checking the excluded markings", count)
            for index in {index for place in marking for index in feeders[place]}:
                before = dict(needs[index])
                for place, amount in marking.items():
                    if (least := amount - effects[index].get(place, 0)) > before.get(place, 0):
                        before[place] = least
                tokens = sum(amount for place, amount in before.items() if place >= len(self._counters))
                if tokens == 1 and not self._excludes(before):
                    raise Refuted(self.not_closed(index))

    def _check_start(self, state: str) -> None:
        """A free counter is taken above every number that the invariant names."""
        numbers = [most for _, most in self._sums] + [max(m.values(), default=0) for m in self._excluded]
        ample = 1 + max([0, *numbers, *self.model.start.values()])
        start = {**self.model.start, **dict.fromkeys(self.model.free, ample)}
        if min(numbers, default=0) < 0 or self.excludes(state, start):
            raise Refuted(MISSES_START)

    def _excludes(self, marking: Marking) -> bool:
        pending = [self._trie]
        for node in pending:
            if None in node:
                return True
            if len(node) > 4 * sum(marking.values()):
                pairs = ((place, n + 1) for place, amount in marking.items() for n in range(amount))
                pending += [node[pair] for pair in pairs if pair in node]
            else:
                pending += [
                    rest for pair, rest in node.items() if pair and marking.get(pair[0], 0) >= pair[1]
                ]
        return any(total > self._sums[k][1] for k, total in self._weighed(marking).items())

    def _weighed(self, marking: Marking) -> dict[int, int]:
        totals: dict[int, int] = defaultdict(int)
        for place, amount in marking.items():
            for k, weight in self._weights.get(place, ()):
                totals[k] += weight * amount
        return totals

    def _placed(self, state: str, values: Mapping[str, int]) -> Marking:
        return {self._counters[name]: amount for name, amount in values.items()} | {self._states[state]: 1}

    def _marking(self, item: Mapping[str, object]) -> Marking:
        marking = {}
        for kind, places in (("counter", self._counters), ("state", self._states)):
            for name, amount in decoding.numbers(
                item.get(f"{kind}s", {}), f"the {kind}s of a marking"
            ).items():
                if name not in places:
                    raise Refuted(f"The model has no {kind} '{name}'.")
                if amount <= 0:
                    raise Refuted(f"The certificate gives '{name}' an amount that is not positive.")
                marking[places[name]] = amount
        return marking


def _objects(certificate: Mapping[str, object], key: str) -> Iterable[Mapping[str, object]]:
    where = f"certificate.{key}"
    return [
        decoding.mapping(item, f"each of {where}") for item in decoding.items(certificate.get(key, []), where)
    ]
