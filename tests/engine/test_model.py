import pickle

import pytest

from vasz import OMEGA, Configuration, InputError, Model, Transition


def test_a_second_tested_counter_is_refused():
    tests = (Transition("p", "p", test="x"), Transition("p", "p", test="y"))
    with pytest.raises(InputError, match=r"'x' and 'y'.*undecidable"):
        Model(("x", "y"), ("p",), tests, "p")


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"counters": ("x", "x")}, "declared twice"),
        ({"states": ("p",)}, "no start state"),
        ({"states": ("start",), "initial": "strat"}, "did you mean 'start'"),
        ({"counters": ("x",), "start": {"x": -1}}, "below 0"),
        ({"free": frozenset("x")}, "unknown counter 'x'"),
    ],
)
def test_a_model_checks_its_names(fields, message):
    with pytest.raises(InputError, match=message):
        Model(**fields)


def test_omega_absorbs_numbers_of_any_size():
    huge = 10**400
    assert OMEGA + huge is huge + OMEGA is OMEGA - huge is pickle.loads(pickle.dumps(OMEGA)) is OMEGA
    assert huge < OMEGA


def test_a_configuration_ignores_zeros():
    configuration = Configuration("r", {"x": 0, "y": OMEGA})
    assert {configuration} == {Configuration("r", {"y": OMEGA})}
    assert configuration.as_tuple(("x", "y")) == "(r, 0, ω)"
