"""Each method, run alone, is held against the others."""

import random
from importlib import import_module
from pathlib import Path

import pytest

import vasz
from support import explorer
from vasz import Budget, InputError
from vasz.questions import bounds, cover_methods, lasso_methods, reach_methods

TABLES = {"cover": cover_methods.METHODS, "reach": reach_methods.METHODS, "lasso": lasso_methods.METHODS}
FIGURE = vasz.load(Path(__file__).parents[1] / "models/fig1-odd.vass").model


def alone(table, question, *arguments):
    """What each method that applies has proved in a moment."""
    for name in dict.fromkeys(row.name for row in TABLES[table]):
        try:
            result = question(*arguments, method=name, budget=Budget(0.15))
        except InputError as error:
            assert "is not one for this question" in str(error)
        else:
            assert name in {attempt.method for attempt in result.attempts} or result.reason
            if not result.reason:
                yield result


@pytest.mark.parametrize("seed", range(12))
def test_the_methods_agree(seed):
    rng = random.Random(seed)
    model = explorer.random_model(rng, tested=seed % 3 > 0, extra=(0, 2))
    state, filter = rng.choice(model.states), rng.choice(["", "z=0", "x=1"])
    target = f"{state} {rng.choice(['x>=3', 'z=1', 'x=2', 'z=0 x=w'])}"
    for table, question, argument, key in (
        ("cover", vasz.cover, filter, "elements"),
        ("reach", vasz.reach, target, "answer"),
        ("lasso", vasz.repeated, state, "answer"),
    ):
        expected = getattr(question(model, argument, budget=Budget(120)), key)
        assert all(getattr(result, key) == expected for result in alone(table, question, model, argument))


def test_every_row_names_a_function_and_is_in_the_manual():
    manual = (Path(__file__).parents[2] / "docs/algorithms.md").read_text(encoding="utf-8")
    for row in (row for table in (*TABLES.values(), bounds.METHODS) for row in table):
        module, _, name = row.function.rpartition(".")
        assert callable(getattr(import_module(f"vasz.{module}"), name))
        assert f"`{row.name}`" in manual


def test_a_result_says_which_methods_ran():
    attempts = vasz.reach(FIGURE, "r").attempts
    assert [attempt.outcome for attempt in attempts].count("answered") == 1
    assert all(attempt.seconds > 0 for attempt in attempts)


def test_a_method_that_gives_up_leaves_the_question_open():
    verdict = vasz.reach(FIGURE, "r", method="relaxed")
    assert (verdict.answer, verdict.attempts[0].outcome) == ("unknown", "gave up")


def test_a_wrong_name_lists_the_methods_that_apply():
    with pytest.raises(InputError, match=r"search \(proves both\).*did you mean 'fold'"):
        vasz.reach(FIGURE, "r", method="flod")


def test_the_cover_alone_leaves_a_test_in_doubt():
    model = vasz.loads("counters z\ninit p z=1\np -> p z+2\np -> p z==0\np -> q z-1\nr -> p").model
    first, whole = vasz.dead(model, tests=False), vasz.dead(model)
    assert (first.status, first.states, first.transitions) == ("partial", {"r"}, {3})
    assert (whole.status, whole.transitions) == ("exact", {1, 3})
