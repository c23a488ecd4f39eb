"""Replaying compressed runs without unfolding them.

A run is summarised by what it needs and what it adds. The values before the i-th turn of a repetition
are linear in i, so every turn fires if the first and the last do; and a zero-test fires in two turns
only if a turn leaves the tested counter as it was. With the count n of a productive sequence these
quantities are polynomials, and each condition is decided for all n at once.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from vasz.checker.polynomial import N, Number, negative_at, plainly_at_least, value_at
from vasz.checker.report import Refuted, shown
from vasz.errors import InputError
from vasz.model import Model
from vasz.runs import Repeat, Run, Witness

_MOST_DEMANDS = 200


class Demand(NamedTuple):
    """A value that a counter must have before the run, and the transition that asks for it."""

    value: Number
    transition: int


@dataclass
class Summary:
    """A run fires from `source` when each counter meets all its `needs` and the tested one equals `zero`.

    `left` are the states that its steps leave. The empty run has no source and no target.
    """

    source: str | None = None
    target: str | None = None
    effect: dict[str, Number] = field(default_factory=dict)
    needs: dict[str, list[Demand]] = field(default_factory=dict)
    zero: Demand | None = None
    left: set[str] = field(default_factory=set)

    def require(self, counter: str, demand: Demand) -> None:
        """Adds a need, keeping only those that no other plainly implies."""
        known = self.needs.get(counter)
        if known is None:
            self.needs[counter] = [demand]
        elif len(known) == 1 and isinstance(known[0].value, int) and isinstance(demand.value, int):
            if demand.value > known[0].value:
                known[0] = demand
        elif not any(plainly_at_least(other.value, demand.value) for other in known):
            known[:] = [
                *(other for other in known if not plainly_at_least(demand.value, other.value)),
                demand,
            ]
            if len(known) > _MOST_DEMANDS:
                raise InputError("the repetitions of the productive sequence are too intricate to check")


class Replayer:
    """Summarises and fires runs of one model. Every method raises `Refuted` if the run cannot be fired."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._tested = model.tested or ""
        self._steps: dict[int, Summary] = {}

    def summarise(self, run: Run) -> Summary:
        total = Summary()
        for item in run:
            if isinstance(item, int):
                self._append(total, self._steps.get(item) or self._step(item))
            else:
                self._append(total, self._repetition(item))
        return total

    def fire(self, run: Summary, state: str, values: dict[str, Number]) -> tuple[str, dict[str, Number]]:
        """Where the run leads from a configuration, for every n."""
        if run.source is None or run.target is None:
            return state, values
        if run.source != state:
            raise Refuted(f"A step leaves the state '{run.source}' when the run is in '{state}'.")
        for counter, demands in run.needs.items():
            for demand in demands:
                slack = values.get(counter, 0) - demand.value
                if (n := negative_at(slack)) is not None:
                    when = "" if isinstance(slack, int) else f" when n={shown(n)}"
                    lack = f"'{counter}' is too low by {shown(-value_at(slack, n))}"
                    raise Refuted(f"{self._named(demand.transition)} cannot fire{when}: {lack}.")
        if run.zero and (excess := values.get(self._tested, 0) - run.zero.value):
            found = f"'{self._tested}' is {shown(excess)}, not 0"
            raise Refuted(f"{self._named(run.zero.transition)} cannot fire: {found}.")
        return run.target, values | {c: values.get(c, 0) + amount for c, amount in run.effect.items()}

    def fire_for_ever(self, loop: Summary, state: str, values: dict[str, Number]) -> None:
        """A loop that fires once fires for ever exactly when it can be repeated and lowers no counter."""
        if loop.source is None:
            raise Refuted("The loop is empty.")
        self.fire(loop, state, values)
        self._require_repeatable(loop, "The loop")
        for counter, amount in loop.effect.items():
            if negative_at(amount):
                raise Refuted(
                    f"The loop cannot fire for ever: each turn takes {shown(0 - amount)} from '{counter}'."
                )

    def _step(self, index: int) -> Summary:
        if not 0 <= index < len(self._model.transitions):
            raise Refuted(f"The model has no transition {shown(index)}.")
        transition = self._model.transitions[index]
        step = Summary(
            transition.source, transition.target, dict(transition.effect), left={transition.source}
        )
        for counter in (*transition.effect, *transition.guard):
            least = max(transition.guard.get(counter, 0), -transition.effect.get(counter, 0))
            if least > 0:
                step.require(counter, Demand(least, index))
        if transition.test is not None:
            step.zero = Demand(0, index)
        self._steps[index] = step
        return step

    def _append(self, total: Summary, part: Summary) -> None:
        if part.source is None:
            return
        if total.source is None:
            total.source = part.source
        elif total.target != part.source:
            raise Refuted(f"A step leaves the state '{part.source}' when the run is in '{total.target}'.")
        total.target = part.target
        total.left |= part.left
        effect = total.effect
        for counter, demands in part.needs.items():
            for value, transition in demands:
                total.require(counter, Demand(value - effect.get(counter, 0), transition))
        if part.zero:
            zero = Demand(part.zero.value - effect.get(self._tested, 0), part.zero.transition)
            if total.zero and total.zero.value != zero.value:
                change = f"'{self._tested}' has changed by {shown(total.zero.value - zero.value)}"
                raise Refuted(
                    f"{self._named(zero.transition)} cannot fire: {change} since the last zero-test."
                )
            total.zero = total.zero or zero
        for counter, amount in part.effect.items():
            effect[counter] = effect.get(counter, 0) + amount

    def _repetition(self, item: Repeat) -> Summary:
        times: Number = N if item.times == "n" else item.times
        if isinstance(times, int) and times < 0:
            raise Refuted(f"A part of the run is repeated {shown(times)} times.")
        body = self.summarise(item.run) if times else Summary()
        if times == 1 or body.source is None:
            return body
        self._require_repeatable(body, "A repeated part of the run")
        for counter, amount in body.effect.items():
            for value, transition in list(body.needs.get(counter, ())):
                body.require(counter, Demand(value - (times - 1) * amount, transition))
            body.effect[counter] = times * amount
        return body

    def _require_repeatable(self, body: Summary, subject: str) -> None:
        if body.source != body.target:
            raise Refuted(f"{subject} leads from '{body.source}' to '{body.target}', and not back.")
        if body.zero and (change := body.effect.get(self._tested, 0)):
            raise Refuted(
                f"{subject} tests '{self._tested}' and changes it by {shown(change)}: it fires only once."
            )

    def _named(self, index: int) -> str:
        return f"Transition {index} ({self._model.label(index)})"


def start_values(witness: Witness) -> dict[str, Number]:
    growing = {
        counter: witness.start.get(counter, 0) + N * step for counter, step in witness.start_step.items()
    }
    return {**witness.start, **growing}
