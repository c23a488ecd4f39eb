"""Proves by an inductive invariant that no reachable configuration is bad."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence

from vasz.budget import Budget
from vasz.klm.problem import Constraint, Exit, start_constraint
from vasz.omega import Omega
from vasz.solver import Solver, all_of, any_of, declare, linear, solve_horn
from vasz.system import Label, System, Vector
from vasz.zerotest.lattice import lattices

_HORN_OPTIONS = "".join(
    f"(set-option :fp.xform.{name} false)" for name in ("slice", "inline_linear", "inline_eager")
)


class Prover:
    """The bad configurations are those in `exit`, with its growing counters at least `large`, that lie below
    no element of `found` on the observed counters."""

    def __init__(self, system: System, exit: Exit, observed: Collection[int], budget: Budget) -> None:
        self._system, self._exit, self._observed = system, exit, observed
        self._values = [f"c{i}" for i in range(system.dimension)]
        self._factors = [f"k{i}" for i in range(system.dimension)]
        self._lattices = lattices(system, budget)
        self._declarations = declare(self._values + self._factors, least=None)

    def by_congruences(
        self, found: Iterable[Vector], large: int, cover: Sequence[Label] | None, budget: Budget
    ) -> bool:
        """Whether the lattices, with the cover if it is known, rule every bad configuration out."""
        known = any_of(self._known(state, cover, True) for state in self._exit.states(self._system))
        solver = Solver(self._declarations, budget)
        return solver.solve(f"(and {known} {self._bad(found, large)})") is None

    def by_horn_clauses(
        self,
        found: Iterable[Vector],
        large: int,
        cover: Sequence[Label] | None,
        congruences: bool,
        budget: Budget,
    ) -> bool:
        """Asks Z3's Horn solver for an invariant, and checks what it offers clause by clause."""
        system = self._system
        clauses = list(self._clauses(self._bad(found, large), cover, congruences))
        bound = " ".join(f"({name} Int)" for name in self._values + self._factors)
        sorts = " ".join(["Int"] * system.dimension)
        text = "".join(f"(declare-fun at{state} ({sorts}) Bool)" for state in range(len(system.states)))
        text += "".join(f"(assert (forall ({bound}) {clause}))" for clause in clauses)
        invariant = solve_horn(_HORN_OPTIONS + text, budget)
        if invariant is None or any(f"at{state} " not in invariant for state in range(len(system.states))):
            return False
        solver = Solver(self._declarations + invariant, budget)
        return all(solver.solve(f"(not {clause})") is None for clause in clauses)

    def _clauses(self, bad: str, cover: Sequence[Label] | None, congruences: bool) -> Iterator[str]:
        system, values = self._system, self._values

        def at(state: int, arguments: Iterable[str] = values) -> str:
            return f"(at{state} {' '.join(arguments)})"

        yield f"(=> {self._meets(start_constraint(system))} {at(system.initial)})"
        for step in system.steps:
            guard = self._meets(Constraint(dict(step.need)))
            test = f"(= {values[system.tested]} 0)" if step.test and system.tested is not None else ""
            effect = dict(step.effect)
            after = (linear([(1, name)], effect.get(i, 0)) for i, name in enumerate(values))
            known = self._known(step.source, cover, congruences)
            yield f"(=> (and {at(step.source)} {known} {guard} {test}) {at(step.target, after)})"
        for state in self._exit.states(self._system):
            yield f"(=> (and {at(state)} {self._known(state, cover, congruences)} {bad}) false)"

    def _bad(self, found: Iterable[Vector], large: int) -> str:
        grown = [f"(>= {self._values[i]} {large})" for i in self._exit.large]
        new = [f"(not {self._below(old, self._observed)})" for old in found]
        return all_of([self._meets(self._exit.constraint), *grown, *new])

    def _known(self, state: int, cover: Sequence[Label] | None, congruences: bool) -> str:
        """What is already proved of the values at a state."""
        if state not in self._lattices:
            return "false"
        facts = [self._lattices[state].formula(self._values, self._factors)] if congruences else []
        if cover is not None:
            facts.append(
                any_of(self._below(vector, range(len(vector))) for at, vector in cover if at == state)
            )
        return all_of(facts)

    def _below(self, vector: Vector, counters: Iterable[int]) -> str:
        return all_of(
            f"(<= {self._values[i]} {vector[i]})" for i in counters if not isinstance(vector[i], Omega)
        )

    def _meets(self, constraint: Constraint) -> str:
        return all_of(
            f"({'=' if i in constraint.exactly else '>='} {name} {constraint.low(i)})"
            for i, name in enumerate(self._values)
        )
