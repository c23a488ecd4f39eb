"""The independent checker of evidence.

It works in exact integers, and shares with the analyses only the types and the parsers of targets,
formulas and automata. `replay` fires compressed runs, `witnesses` holds them against the question,
`properties` evaluates formulas and automata on lassos, and `covers` checks a basis.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from vasz.budget import Budget, Exhausted
from vasz.checker import decoding
from vasz.checker.report import Refuted, Report
from vasz.checker.witnesses import WITNESSED, Claim
from vasz.errors import InputError
from vasz.formats.targets import parse_filter
from vasz.model import Model
from vasz.results import Result, Verdict
from vasz.tree import Tree

__all__ = ["Report", "certify", "verify"]

_WITHOUT_EVIDENCE = {
    "bounds": "Bounds carry no evidence; the cover that they come from does.",
    "relation": "A comparison carries no evidence; the two covers that it comes from do.",
    "nodes": "A tree is not re-checked; the cover of its model can be.",
}


def verify(model: Model, result: Result | Mapping[str, object], *, budget: Budget | None = None) -> Report:
    """Re-checks the evidence in a result, or in its JSON object, and says what it cannot re-check.

    Raises `InputError` if `result` does not have the shape of one. A check that the budget cuts short
    is not `ok`, and has a `reason`.
    """
    if isinstance(result, Tree):
        return Report(unchecked=(_WITHOUT_EVIDENCE["nodes"],))
    data = decoding.mapping(result.to_json() if isinstance(result, Result) else result, "the result")
    try:
        if "basis" in data:
            return _verify_cover(model, data, budget or Budget())
        if "of" in data:
            return _verify_bound(model, data)
        if "answer" in data or "witness" in data:
            return _verify_verdict(model, data)
    except Refuted as refuted:
        return Report(problems=(str(refuted),))
    except Exhausted as stop:
        return Report(reason=stop.reason)
    for key, sentence in _WITHOUT_EVIDENCE.items():
        if key in data:
            return Report(unchecked=(sentence,))
    raise InputError('this is not the result of one question: it has no "answer", "witness" or "basis"')


def certify(model: Model, verdict: Verdict) -> Verdict:
    """The verdict as it is, or `unknown` if its answer needs a witness and that does not hold."""
    try:
        problems = verify(model, verdict).problems
    except InputError as error:
        problems = (error.message,)
    if not problems:
        return verdict
    reason = f"the checker rejected the evidence. {problems[0]}"
    return replace(verdict, answer="unknown", witness=None, rankings=(), vacuous=False, reason=reason)


def _verify_cover(model: Model, data: Mapping[str, object], budget: Budget) -> Report:
    from vasz.checker.covers import check_cover

    exact = decoding.text(data.get("status"), "status", "exact", "partial") == "exact"
    filter_text = decoding.text(data.get("filter") or "", "filter")
    try:
        fixed = parse_filter(filter_text, model)
    except InputError as error:
        raise Refuted(f"The filter does not fit this model: {error.message}.") from None
    return check_cover(model, decoding.basis(data["basis"]), exact, fixed, budget)


def _verify_bound(model: Model, data: Mapping[str, object]) -> Report:
    report = Report(unchecked=("That no run exceeds the bound.",))
    if "witness" not in data:
        return report + Report(unchecked=("That some run meets the bound.",))
    try:
        claim = Claim(model, "reach", f"({decoding.text(data['of'], 'of')}) = {data.get('bound')}")
    except InputError as error:
        raise Refuted(f"The question does not fit this model: {error.message}.") from None
    return claim.check(decoding.witness(data["witness"])) + report


def _verify_verdict(model: Model, data: Mapping[str, object]) -> Report:
    answer = decoding.text(data.get("answer"), "answer", "yes", "no", "unknown")
    if "witness" not in data and answer == "unknown":
        return Report(unchecked=("The result is undecided, and claims nothing.",))
    question = decoding.text(data["question"], "question", *WITNESSED) if "question" in data else None
    if "witness" not in data:
        if question and answer == WITNESSED[question]:
            raise Refuted(f"The answer '{answer}' needs a witness, and has none.")
        method = decoding.text(data.get("method", ""), "method") or "not stated"
        return Report(
            unchecked=(f"The answer '{answer}' has no witness to replay. It rests on its method: {method}.",)
        )
    witness, argument = decoding.witness(data["witness"]), decoding.text(data.get("argument", ""), "argument")
    if question and answer != WITNESSED[question]:
        raise Refuted(f"The answer is '{answer}', but a witness would show '{WITNESSED[question]}'.")
    try:
        claim = Claim(model, question, argument)
    except InputError as error:
        raise Refuted(f"The question does not fit this model: {error.message}.") from None
    unasked = (
        () if question else ("What the witness is meant to show: the result does not state its question.",)
    )
    return claim.check(witness) + Report(unchecked=unasked)
