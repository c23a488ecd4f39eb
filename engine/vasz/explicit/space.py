"""A system and a predicate, made ready for the kernel; and the kernel's runs, made into witnesses."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from vasz.budget import Budget
from vasz.edge import folded
from vasz.explicit.trimming import Firings, trimmed
from vasz.kernels import Kernel
from vasz.predicate import AllOf, InState, Linear, Predicate, conjunction
from vasz.runs import Witness, repeat
from vasz.system import Step, System

if TYPE_CHECKING:
    from vasz.kernel.circuit import Circuit


class Space:
    """`system` has one start, and reaches `goal` exactly if the original reaches the predicate.

    Further steps, after the original's, add to the free counters. They may fire at any time, since a run
    loses nothing by having their tokens from the start. If a free counter has an upper guard that is not so,
    and they fire in a state of their own, before all else.
    """

    def __init__(self, original: System, goal: Predicate) -> None:
        self.original, self.system, self.goal = original, original, goal
        self._circuits: dict[Kernel, Circuit] = {}
        if original.free:
            guarded = any(c in original.free for step in original.steps for c, _ in original.ceilings(step))
            state = len(original.states) if guarded else -1
            steps = [Step(state, state, (), ((c, 1),), False, -1) for c in sorted(original.free)]
            if guarded:
                steps.append(Step(state, original.initial, (), (), False, -1))
                self.system = replace(original, states=(*original.states, ""), initial=state)
                self.goal = conjunction([goal, InState(state, False)])
            self.system = replace(self.system, steps=(*original.steps, *steps), free=frozenset())

    def circuit(self, kernel: Kernel) -> Circuit:
        if kernel not in self._circuits:
            circuit = kernel.new_circuit(self.system)
            circuit.seal(self._literal(circuit, self.goal))
            self._circuits[kernel] = circuit
        return self._circuits[kernel]

    def witness(self, kernel: Kernel, firings: Firings, budget: Budget) -> Witness:
        """The original's witness for a run that ends in the goal."""
        firings = trimmed(self.system, kernel.new_marking(self.circuit(kernel)), firings, budget)
        start, own = list(self.original.start), len(self.original.steps)
        for step, times in firings:
            for counter, _ in self.system.steps[step].effect if step >= own else ():
                start[counter] += times
        run = folded(item for step, times in firings if step < own for item in repeat(times, (step,)))
        return Witness(self.original.named(tuple(start)), run)

    def _literal(self, circuit: Circuit, predicate: Predicate) -> int:
        if isinstance(predicate, Linear):
            terms, constant = predicate.terms, predicate.constant
            if predicate.relation == ">=":
                if terms[0][1] > 0:
                    return circuit.atom(circuit.sum(terms), constant, 0)
                return circuit.atom(circuit.sum(tuple([(c, -f) for c, f in terms])), 1 - constant, 0) ^ 1
            place = circuit.sum(terms)
            if predicate.modulus:
                equal = circuit.atom(place, constant, predicate.modulus)
            elif place < circuit.stored and not constant:
                equal = circuit.atom(place, 1, 0) ^ 1
            else:
                equal = circuit.gate(
                    [circuit.atom(place, constant, 0), circuit.atom(place, constant + 1, 0) ^ 1]
                )
            return equal ^ (predicate.relation == "!=")
        if isinstance(predicate, InState):
            alone = len(self.system.states) == 1
            here = circuit.gate([]) if alone else circuit.atom(self.system.dimension + predicate.state, 1, 0)
            return here ^ (not predicate.holds)
        negated = not isinstance(predicate, AllOf)
        return circuit.gate([self._literal(circuit, part) ^ negated for part in predicate.parts]) ^ negated
