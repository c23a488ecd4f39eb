import random

import pytest

import vasz
from vasz import Budget, InputError
from vasz.checker import shelf

MODEL = vasz.loads("counters x y\ninit p x=2\nmove: p -> p x-1 y+1\np -> q y>=2\nq -> q x+1").model
BASIS = [("p", {"x": 2}), ("p", {"x": 1, "y": 1}), ("p", {"y": 2}), ("q", {"x": "w", "y": 2})]


def report(model, basis, budget=None, **more):
    elements = [{"state": state, "values": values} for state, values in basis]
    return vasz.verify(model, {"status": "exact", "basis": elements, **more}, budget=budget)


def test_a_true_basis_is_closed_and_the_report_says_what_that_leaves_open():
    found = report(MODEL, BASIS)
    assert found.ok and "covers every reachable configuration" in found.checked[-1]
    assert "really covered" in found.unchecked[0]


@pytest.mark.parametrize(
    ("basis", "message"),
    [
        (BASIS[1:], "does not cover the start"),
        (BASIS[:1] + BASIS[2:], "transition 0 (move) leads from (p x=2) to (p x=1 y=1)"),
        ([*BASIS[:3], ("q", {"x": 10**30, "y": 2})], "not closed"),
        ([*BASIS, ("q", {"x": 5})], "(q x=5) is below"),
        ([*BASIS, BASIS[0]], "twice"),
        ([*BASIS, ("r", {})], "no state 'r'"),
        ([*BASIS, ("q", {"k": 1})], "no counter 'k'"),
        ([*BASIS, ("q", {"x": -1, "y": 3})], "negative"),
    ],
)
def test_a_false_basis_is_refuted(basis, message):
    assert message in report(MODEL, basis).problems[0]


def test_a_free_start_needs_omega():
    model = vasz.loads("counters x\ninit p x>=3").model
    assert [report(model, [("p", {"x": x})]).ok for x in (3, "w")] == [False, True]


def test_partial_and_filtered_covers_need_not_be_closed():
    assert "partial" in report(MODEL, BASIS[:1], status="partial").unchecked[-1]
    assert report(MODEL, BASIS[1:2], filter="x=1").ok
    assert "filter" in report(MODEL, BASIS[1:3], filter="x=1").problems[0]


def test_a_zero_test_is_checked_where_the_basis_shows_that_it_fires():
    assert not report(vasz.loads("counters z\ninit p\np -> q z==0").model, [("p", {})]).ok
    hidden = vasz.loads("counters z\ninit p z=1\np -> p z+2\ntest: p -> q z==0").model
    found = report(hidden, [("p", {"z": "w"})])
    assert found.ok and "missing after test" in found.unchecked[-1]
    assert len(report(hidden, [("p", {"z": "w"}), ("q", {})]).unchecked) == 1


def test_the_index_agrees_with_a_scan_across_blocks(monkeypatch):
    monkeypatch.setattr(shelf, "_BLOCK", 7)
    rng = random.Random(0)

    def vector():
        return {name: value for name in "abcd" if (value := rng.choice([0, 0, 1, 2, 3, 4, 5, vasz.OMEGA]))}

    for _ in range(40):
        elements = [vector() for _ in range(rng.randint(0, 30))]
        index = shelf.Shelf(elements)
        for values in [vector() for _ in range(30)] + elements:
            above = [e for e in elements if all(e.get(name, 0) >= value for name, value in values.items())]
            assert index.strictly_covers(values) == any(e != values for e in above)
            assert index.covers(values) == bool(above)


def test_a_basis_of_many_thousand_elements():
    size = 10_000
    model = vasz.loads(f"counters x y\ninit p x={size}\np -> p x-1 y+2\np -> p y-1").model
    basis = [("p", {"x": size - i, "y": 2 * i}) for i in range(size + 1)]
    assert report(model, basis).ok
    assert not report(model, basis[:7000] + basis[7001:]).ok
    stopped = report(model, basis, Budget(0))
    assert (stopped.ok, stopped.problems, stopped.reason) == (False, (), "time limit")


@pytest.mark.parametrize(
    "basis", [{}, [[]], [{"state": 1, "values": {}}], [{"state": "p", "values": {"x": 1.5}}]]
)
def test_a_basis_of_the_wrong_shape_is_an_input_error(basis):
    with pytest.raises(InputError, match="basis"):
        vasz.verify(MODEL, {"status": "exact", "basis": basis})
