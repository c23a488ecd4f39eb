import pickle

import pytest

import vasz
from vasz import Budget, Configuration, check_conjecture

ODD = vasz.loads(
    "counters x\ninit p\nup: p -> p x+2\ngo: p -> q x+1\ndown: q -> q x-2\ntest: q -> r x==0"
).model


@pytest.mark.parametrize(
    "conjectures",
    [{}, {"p": " "}, {"p": "x is even", "q": "x % 2 = 1", "r": "never"}, {"r": "x = 0 & deadlock"}],
)
def test_an_inductive_invariant_is_accepted(conjectures):
    result = check_conjecture(ODD, conjectures)
    assert (result.answer, result.after) == ("yes", None)


def test_a_true_conjecture_that_is_not_inductive_gets_the_step_that_breaks_it():
    result = check_conjecture(ODD, {"q": "x is odd"})
    assert (result.before, result.transition) == (Configuration("p", {"x": 1}), 1)
    assert (result.answer, result.after) == ("no", Configuration("q", {"x": 2}))
    assert result.explanation.startswith("go leads from (p, 1)")
    assert pickle.loads(pickle.dumps(result)).to_json()["before"] == {"state": "p", "values": {"x": 1}}


def test_the_counterexample_is_the_smallest_of_all_transitions():
    result = check_conjecture(ODD, {"p": "x <= 1000", "q": "x <= 70"})
    assert (result.transition, result.before["x"]) == (1, 70)


def test_a_free_start_outside_the_conjecture_is_named():
    model = vasz.loads("counters x y\ninit p x>=3\np -> p y<=4 y+1").model
    result = check_conjecture(model, {"p": "x + y < 9"})
    assert (result.answer, result.before, result.after) == ("no", None, Configuration("p", {"x": 9}))
    assert check_conjecture(model, {"p": "y <= 5"}).answer == "yes"


def test_a_model_without_counters():
    model = vasz.loads("init p\np -> q").model
    assert check_conjecture(model, {"q": "never"}).after == Configuration("q")


@pytest.mark.parametrize(
    ("conjectures", "message"),
    [({"qq": "x = 1"}, "did you mean 'q'"), ({"q": "y = 1"}, "q: unknown counter")],
)
def test_bad_input_names_the_state(conjectures, message):
    with pytest.raises(vasz.InputError, match=message):
        check_conjecture(ODD, conjectures)


def test_a_spent_budget_gives_unknown():
    assert check_conjecture(ODD, {"q": "x is odd"}, budget=Budget(0)).answer == "unknown"
