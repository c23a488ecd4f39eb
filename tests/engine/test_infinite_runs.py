import random
from dataclasses import replace
from pathlib import Path

import pytest

import vasz
from support import explorer
from vasz import Budget
from vasz.infinite.decide import from_the_cover
from vasz.problems import Lasso
from vasz.system import System

MODELS = Path(__file__).parents[1] / "models"


def without_search(model, state):
    """The complete procedure, with no search for lassos and no relaxation beside it."""
    leaving = {i for i, transition in enumerate(model.transitions) if transition.source == state}
    verdict = from_the_cover(Lasso(System.of(model), frozenset(leaving)), Budget(120))
    return replace(verdict, question="repeated", argument=state), leaving


@pytest.mark.parametrize("seed", range(80))
def test_repeated_agrees_with_search(seed):
    model = explorer.random_model(random.Random(seed))
    alone, leaving = without_search(model, model.states[-1])
    assert vasz.verify(model, alone).ok
    assert vasz.repeated(model, model.states[-1], budget=Budget(120)).answer == alone.answer
    assert explorer.has_lasso(model, leaving, 60) in (None, alone.answer == "yes")


def test_a_loop_through_the_test_is_built_from_segments():
    model = vasz.load(MODELS / "fair-trade.vass").model
    pumped = vasz.loads(vasz.dumps(model) + "a1 -> a1 z+1 y-1\nb1 -> b1 z+1 x-1\n").model
    verdict, _ = without_search(pumped, "s")
    assert (verdict.answer, verdict.method) == ("yes", "a circulation of segments from test to test")
    assert vasz.verify(pumped, verdict).ok


def test_termination_comes_with_its_ranking_functions():
    model = vasz.load(MODELS / "unfair-trade.vass").model
    pumped = vasz.loads(vasz.dumps(model) + "a1 -> a1 z+1 y-1\nb1 -> b1 z+1 x-1\n").model
    verdict, _ = without_search(pumped, "s")
    assert verdict.answer == "no"
    assert verdict.rankings[0].startswith("2·x + y")
    assert verdict.rankings[1:] == ("y",)


def test_a_ranking_that_fits_the_first_segments_is_put_to_the_oracle():
    # The shortest round loses one y; only a long one gains.
    text = "counters z y\ninit p y=w\np -> p z+1 y+3\np -> q\nq -> q z-1 y-2\nq -> r z==0\nr -> p y-1000"
    model = vasz.loads(text).model
    verdict, _ = without_search(model, "r")
    assert verdict.answer == "yes"
    assert vasz.verify(model, verdict).ok


def test_an_unknown_state_gets_a_suggestion():
    with pytest.raises(vasz.InputError, match="did you mean 'start'"):
        vasz.repeated(vasz.loads("init start").model, "strat")
