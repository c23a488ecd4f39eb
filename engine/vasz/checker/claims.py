"""What each kind of result claims, and how its witness or certificate is held against that."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TypeAlias

from vasz.checker import decoding
from vasz.checker.conditions import using
from vasz.checker.covers import Basis, named
from vasz.checker.families import Families, goal_of, transitions_of
from vasz.checker.invariants import Invariant, Terms
from vasz.checker.lassos import check_no_lasso
from vasz.checker.nets import Exclusions
from vasz.checker.obligations import Obligations
from vasz.checker.report import Refuted, Report, fitting, shown
from vasz.checker.witnesses import Claim
from vasz.condition import Compare, Condition, Or, Sum
from vasz.formats.conditions import parse_sum
from vasz.formats.targets import parse_filter
from vasz.model import Model
from vasz.omega import OMEGA, Omega, Value

Json: TypeAlias = Mapping[str, object]

_INDUCTIVE = "The invariant holds the start and is closed under all transitions."
_NO_RUNS = (
    "That each element is really covered: a basis holds no runs. `vasz run-to` gives one for any element."
)
_PARTIAL = "That nothing is missing: the result is partial."
_MISSED = {
    "reach": "It misses the target.",
    "deadlock": "Some transition can fire wherever it holds.",
    "always": "The condition holds throughout it.",
}


class Claims:
    """Each method reports on one kind of result, and raises `Refuted` if its evidence does not hold."""

    def __init__(self, model: Model, result: Json, obligations: Obligations) -> None:
        self._model = model
        self._result = result
        self._obligations = obligations
        self._certified = "certificate" in result
        self._certificate = decoding.mapping(result.get("certificate", {}), "certificate")
        self._families = Families(model, obligations)

    def no_witness(self, claim: Claim) -> Report:
        """A verdict which says that there is no such run."""
        model, target = self._model, claim.target
        if target is not None:
            if isinstance(target, tuple):
                limit = any(goal.large for goal in target)
                large = decoding.integer(self._certificate.get("large"), "certificate.large") if limit else 0
                target = Or(tuple(goal.condition(large) for goal in target))
            self._invariant().refute(target, "The invariant holds a counterexample")
            return Report((_INDUCTIVE, _MISSED[claim.question or ""]))
        accepting = claim.accepting()
        shows = "No run is infinite." if claim.state is None else f"No run visits '{claim.state}' for ever."
        if claim.question in ("ltl", "never") and not self._result.get("vacuous"):
            from vasz.checker.products import product

            if not (joint := product(model, claim.question, claim.argument, self._obligations.budget)):
                return Report(("No infinite path of the control graph is bad, whatever the counters.",))
            (model, accepting), shows = joint, "No run of the product, which the checker built anew, is bad."
        check_no_lasso(self._invariant(model), accepting, self._certificate)
        return Report((_INDUCTIVE, f"What holds between two visits of an anchor admits no loop. {shows}"))

    def limit(self, claim: Claim) -> Report:
        goals = claim.target if isinstance(claim.target, tuple) else ()
        if not any(
            self._families.meets(e, goal)
            for e in self._families.ends(self._certificate)
            if e
            for goal in goals
        ):
            raise Refuted("No run of the certificate ends in the target for every n.")
        return Report(("The certificate's run ends in the target for every n ≥ 1, with ω read as n.",))

    def cover(self) -> Report:
        return self._cover()[0]

    def bounds(self) -> Report:
        if not self._certified:
            return Report(unchecked=("Bounds carry no evidence; the cover that they come from does.",))
        bounds = decoding.values(self._result["bounds"], "bounds")
        if odd := bounds.keys() ^ set(self._model.counters):
            raise Refuted(f"The bounds and the model do not both have the counter '{min(odd)}'.")
        if self._result.get("bounded", OMEGA not in bounds.values()) != (OMEGA not in bounds.values()):
            raise Refuted("The bounds contradict what the result says of boundedness.")
        return self._maxima({name: (((name, 1),), bound) for name, bound in bounds.items()})

    def bound(self) -> Report:
        text = decoding.text(self._result.get("of"), "of")
        with fitting("sum"):
            terms, constant = parse_sum(text, self._model)
        if self._result.get("bound") is None and not self._is_exact():
            return Report(unchecked=("The result is undecided, and claims nothing.",))
        bound, report = decoding.value(self._result.get("bound"), "bound") - constant, Report()
        if "witness" in self._result and not isinstance(bound, Omega):
            claim = Claim(self._model, "reach", "true()")
            claim.target = Compare(terms, "=" if self._is_exact() else ">=", bound)
            report = claim.check(decoding.witness(self._result["witness"]))
        if self._certified:
            return report + self._maxima({text: (terms, bound)})
        unchecked = ["That some run meets the bound."] * (not report.checked)
        return report + Report(unchecked=(*unchecked, *["That no run exceeds the bound."] * (bound != OMEGA)))

    def dead(self) -> Report:
        if not self._certified:
            return Report(unchecked=("That these are dead, and no others: the result has no certificate.",))
        model, states = self._model, set(decoding.texts(self._result.get("states"), "states"))
        listed = decoding.items(self._result.get("transitions"), "transitions")
        indexes, everything = (
            {decoding.integer(i, "each of transitions") for i in listed},
            range(len(model.transitions)),
        )
        if not (states <= set(model.states) and indexes <= set(everything)):
            raise Refuted("The result names a state or transition that the model does not have.")
        self._invariant().refute(using(model, states, indexes), "The invariant admits what is called dead")
        report = Report((_INDUCTIVE, "It holds no dead state, and enables no dead transition."))
        if not self._is_exact():
            return report + Report(unchecked=(_PARTIAL,))
        fired = {
            i
            for end in self._families.ends(self._certificate)
            if end
            for i in transitions_of(end.witness.run)
        }
        entered = {model.initial, *(model.transitions[i].target for i in fired)}
        if len(fired | indexes) < len(everything) or not set(model.states) <= entered | states:
            raise Refuted("Something that is not called dead is used by no run of the certificate.")
        return report + Report(("Every other state and transition is used by a run.",))

    def comparison(self, second: Model | None) -> Report:
        if not self._certified:
            return Report(
                unchecked=("A comparison carries no evidence; the two covers that it comes from do.",)
            )
        if second is None:
            return Report(
                unchecked=("The comparison: it can be checked only with the second model at hand.",)
            )
        listed = decoding.items(self._certificate.get("covers"), "certificate.covers")
        covers = [decoding.mapping(cover, "each of certificate.covers") for cover in listed]
        if len(covers) != 2 or any(cover.get("filter") or cover.get("status") != "exact" for cover in covers):
            raise Refuted("A comparison needs two exact covers, with no filter.")
        (first_report, one), (second_report, other) = (
            Claims(model, cover, self._obligations)._cover()
            for model, cover in zip((self._model, second), covers, strict=True)
        )
        inside = tuple(
            all(b.covers(e.state, e.values) for e in a.elements) for a, b in ((one, other), (other, one))
        )
        relation = ("incomparable", "superset", "subset", "equal")[2 * inside[0] + inside[1]]
        if self._result["relation"] != relation:
            raise Refuted(f"The relation of the two covers is '{relation}'.")
        for key, sides in (
            ("only_first", [(True, False)]),
            ("only_second", [(False, True)]),
            ("separating", [(True, False), (False, True)]),
        ):
            if key in self._result:
                found = decoding.configuration(self._result[key], key)
                if tuple(basis.covers(found.state, found.values) for basis in (one, other)) not in sides:
                    raise Refuted(
                        f"{named(found.state, found.values)} does not separate the covers as it is said to."
                    )
        unchecked = first_report.unchecked + second_report.unchecked
        return Report(("The evidence for both covers holds.", f"Their relation is '{relation}'."), unchecked)

    def _cover(self) -> tuple[Report, Basis]:
        exact = self._is_exact()
        with fitting("filter"):
            fixed = parse_filter(decoding.text(self._result.get("filter") or "", "filter"), self._model)
        basis = Basis(self._model, self._obligations, decoding.basis(self._result.get("basis")))
        for element in basis.elements:
            if any(element[counter] != value for counter, value in fixed.items()):
                raise Refuted(
                    f"The element {named(element.state, element.values)} does not agree with the filter."
                )
        basis.check_minimal()
        report = Report(
            (
                "No element of the basis is below another.",
                *["Every element agrees with the filter."] * bool(fixed),
            )
        )
        if not self._certified:
            return report + Report(unchecked=(_NO_RUNS,)) + _closure(basis, exact, fixed), basis
        if not exact:
            report += Report(unchecked=(_PARTIAL,))
        elif self._certificate.keys() & {"invariant", "basis"}:
            basis.check_above(self._invariant(), fixed)
            report += Report((_INDUCTIVE, "It lies below the basis, so nothing is missing."))
        else:
            basis.check()
            report += Report(
                ("The basis covers the start and is closed under all transitions, so nothing is missing.",)
            )
        return report + self._elements(basis, fixed, exact and not fixed), basis

    def _elements(self, basis: Basis, fixed: Mapping[str, int], whole: bool) -> Report:
        """In a whole cover the runs to an element end with its finite values exactly, as it is maximal. So a
        step that fires from it fires after them, and an element that it leads to needs no run of its own."""
        ends, known = self._families.ends(self._certificate), set[int]()
        if len(ends) != len(basis.elements):
            raise Refuted("The certificate does not have one entry of `runs` for each element.")
        follows = whole and not all(ends)
        for place, (end, element) in enumerate(zip(ends, basis.elements, strict=True)):
            if end and not self._families.meets(end, goal_of(element, fixed)):
                raise Refuted(f"The runs to {named(element.state, element.values)} fall short.")
            if end and follows:
                basis.followers(place, known)
            elif end:
                known.add(place)
        for element in (element for place, element in enumerate(basis.elements) if place not in known):
            raise Refuted(f"No run leads to {named(element.state, element.values)}.")
        return Report(("Each element is covered by a run for every n ≥ 1, with ω read as n.",))

    def _maxima(self, sums: Mapping[str, tuple[Sum, Value]]) -> Report:
        ends = [end for end in self._families.ends(self._certificate) if end]
        for name, (terms, bound) in sums.items():
            self._obligations.budget.check()
            if not any(self._families.attains(end, terms, bound) for end in ends):
                raise Refuted(
                    f"No run takes {name} to {'every size' if isinstance(bound, Omega) else shown(bound)}."
                )
        report = Report(("Runs meet each maximum, with ω read as n for every n ≥ 1.",))
        above: list[Condition] = [
            Compare(terms, ">", most) for terms, most in sums.values() if not isinstance(most, Omega)
        ]
        if not above:
            return report
        if not self._is_exact():
            return report + Report(unchecked=(_PARTIAL,))
        self._invariant().refute(Or(tuple(above)), "The invariant exceeds a maximum")
        return report + Report((_INDUCTIVE, "It exceeds no maximum."))

    def _is_exact(self) -> bool:
        return decoding.text(self._result.get("status"), "status", "exact", "partial") == "exact"

    def _invariant(self, model: Model | None = None) -> Invariant:
        """The certificate's invariant, in whichever form it has, checked to be inductive."""
        model, certificate = model or self._model, self._certificate
        invariant: Invariant
        if model.initial is None:
            raise Refuted("The model has no states.")
        if "basis" in certificate:
            exact = decoding.texts(certificate.get("exact", []), "certificate.exact")
            invariant = Basis(
                model, self._obligations, decoding.basis(certificate["basis"], "certificate.basis"), exact
            )
        elif "excluded" in certificate:
            invariant = Exclusions(model, self._obligations, certificate)
        else:
            invariant = Terms(model, self._obligations, certificate.get("invariant"))
        invariant.check()
        return invariant


def _closure(basis: Basis, exact: bool, fixed: Mapping[str, int]) -> Report:
    """How far a basis alone shows that nothing is missing."""
    if fixed:
        return Report(
            unchecked=("That nothing is missing: a filtered cover need not be closed under the transitions.",)
        )
    if not exact:
        return Report(unchecked=(_PARTIAL,))
    basis.check_start()
    for escape in basis.escapes:
        if not escape.doubtful:
            raise Refuted(escape.sentence)
    start = "The basis covers the start."
    if not basis.escapes:
        return Report(
            (start, "It is closed under all transitions, so it covers every reachable configuration.")
        )
    tests = ", ".join(sorted({basis.model.label(escape.transition) for escape in basis.escapes}))
    return Report(
        (start, "It is closed under all transitions, the tests where an element passes them."),
        (f"That nothing is missing after {tests}: the basis does not show which values pass the test.",),
    )
