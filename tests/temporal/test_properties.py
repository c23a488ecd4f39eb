"""`ltl`, `never` and the reduction of Theorem 7.2, against explicit search."""

import random
from collections import Counter
from dataclasses import replace

import pytest

import vasz
from support.explorer import random_model, successors
from temporal.samples import holds, random_formula, unfolded
from vasz import Budget, InputError, Query
from vasz.temporal.formula import parse_formula

ROUNDS = vasz.loads("""
counters z fuel
init p fuel=w
up:    p -> p  z+1
go:    p -> q
down:  q -> q  z-1
test:  q -> p  z==0 fuel-1
""").model


def short_lassos(model, depth=9, most=400):
    """Stems and loops that meet Lemma 7.1, among the first paths breadth first."""
    start = (
        model.initial,
        tuple(model.start.get(name, 0) + 2 * (name in model.free) for name in model.counters),
    )
    paths = [((), (start,))]
    for steps, visited in paths:
        state, values = visited[-1]
        for place, (earlier, before) in enumerate(visited[:-1]):
            tests = any(model.transitions[index].test for index in steps[place:])
            if (
                earlier == state
                and all(map(int.__le__, before, values))
                and not (tests and before[0] != values[0])
            ):
                yield steps[:place], steps[place:]
        if len(steps) < depth and len(paths) < most:
            paths += [((*steps, index), (*visited, after)) for index, after in successors(model, visited[-1])]


def fires(model, start, steps):
    here = model.initial, tuple(start.get(name, 0) for name in model.counters)
    for index in steps:
        here = here and dict(successors(model, here)).get(index)
    return bool(here)


def without_tests(model):
    return replace(model, transitions=tuple(replace(t, test=None) for t in model.transitions))


@pytest.mark.parametrize("seed", range(3))
def test_ltl_agrees_with_explicit_search(seed):
    rng, seen = random.Random(seed), Counter()
    for _ in range(30):
        model = random_model(rng)
        lassos = set(short_lassos(model))
        test = next(model.label(i) for i, transition in enumerate(model.transitions) if transition.test)
        atoms = (test, "t0", "t1", f"@{rng.choice(model.states)}")
        a, b = (random_formula(rng, rng.randint(1, 4), atoms) for _ in range(2))
        for text in (
            f"G ({test} -> ({a}))",
            f"F G !{test} | F G ({b})",
            f"F t0 & F {test} -> F t1",
            str(random_formula(rng, 7, atoms)),
        ):
            verdict = vasz.ltl(model, text, budget=Budget(60))
            formula = parse_formula(text, model)
            seen[verdict.answer] += 1
            if verdict.answer == "yes":
                assert all(holds(model, formula, *lasso) for lasso in lassos), (vasz.dumps(model), text)
                assert not (verdict.vacuous and lassos)
                seen["only by the test"] += vasz.ltl(without_tests(model), text).answer == "no"
            else:
                stem, loop = unfolded(verdict.witness.run), unfolded(verdict.witness.loop)
                assert fires(model, verdict.witness.start, stem + loop * 20)
                assert not holds(model, formula, stem, loop)
    assert min(seen["yes"], seen["no"]) > 20 and seen["only by the test"] >= 5, seen


def test_the_reduction_agrees_with_repeated():
    rng, decided = random.Random(0), Counter()
    for _ in range(40):
        model = random_model(rng, tested=rng.random() < 0.7, counters=(2, 2), states=(3, 4), extra=(0, 2))
        state = rng.choice(model.states)
        reduced = vasz.loads(vasz.dumps(vasz.lasso_reduction(model, state)))
        assert (len(reduced.model.counters), reduced.model.tested) == (4, model.tested)
        answer = vasz.ask(reduced.model, reduced.queries[0], budget=Budget(1)).answer
        assert answer in (vasz.repeated(model, state).answer, "unknown"), (vasz.dumps(model), state)
        decided[answer] += 1
    assert min(decided["yes"], decided["no"]) >= 5, decided


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        ("counters z\ninit p\np -> q", "no"),
        ("counters z\ninit p\np -> p z==0 z+1", "no"),
        ("counters z\ninit p z=w\np -> p z-1", "no"),
        ("counters z\ninit p z>=2\np -> p z==0", "no"),
        ("counters z z_frozen\ninit p z>=2\np -> p z==0 z_frozen+1\np -> drain1 z-5\ndrain1 -> p", "yes"),
        ("counters z\ninit p\np -> p z+1\np -> q z==0", "yes"),
        ("init p\np -> p", "yes"),
    ],
)
def test_the_reduction_at_the_edges_of_the_lemma(text, answer):
    model = vasz.loads(text).model
    reduced = vasz.lasso_reduction(model, "p")
    assert vasz.ask(reduced.model, reduced.queries[0]).answer == vasz.repeated(model, "p").answer == answer


def test_a_property_that_holds_says_why():
    verdict = vasz.ltl(ROUNDS, "<>[] up")
    assert (verdict.answer, verdict.argument, verdict.vacuous) == ("yes", "F G up", False)
    assert verdict.method and any("fuel" in ranking for ranking in verdict.rankings)
    assert any("stuck" in note for note in verdict.notes)
    assert "control graph" in vasz.ltl(ROUNDS, "G (go -> X @q)").method


def test_without_infinite_runs_everything_holds_vacuously():
    for text in ("init p", "counters x\ninit p x=w\np -> p x-1"):
        verdict = vasz.ltl(vasz.loads(text).model, "false")
        assert (verdict.answer, verdict.vacuous) == ("yes", True)
        assert any("vacuously" in note for note in verdict.notes)


def test_a_counterexample_names_the_users_transitions():
    witness = vasz.ltl(ROUNDS, "G !(down & X down & X X test)").witness
    assert [ROUNDS.label(i) for i in unfolded(witness.run)] == ["up", "up", "go", "down", "down", "test"]
    assert (witness.start, witness.loop) == ({"fuel": 1}, (0,))


def test_never_decides_what_no_formula_can_say():
    odd_block = """HOA: v1 Start: 0 AP: 2 "up" "test" Acceptance: 1 Inf(0) --BODY--
        State: 0 [0] 1 [!0] 0   State: 1 [0] 0 [!0&!1] 1 [1] 2   State: 2 {0} [t] 2 --END--"""
    verdict = vasz.never(ROUNDS, odd_block)
    assert verdict.answer == "no" and vasz.verify(ROUNDS, verdict).ok
    by_twos = vasz.loads(vasz.dumps(ROUNDS).replace("z-1", "z-2")).model
    assert vasz.never(by_twos, odd_block).answer == "yes"


def test_fairness_premises():
    lines = "".join(f"a{i}: p -> p x{i}+1\n" for i in range(5))
    counters = " ".join(f"x{i}" for i in range(5))
    model = vasz.loads(f"counters {counters}\ninit p\n{lines}use: p -> p x0-1").model
    premises = " & ".join(f"G F a{i}" for i in range(1, 5))
    assert vasz.ltl(model, f"{premises} & G F use -> G F a0").answer == "yes"
    assert sorted(vasz.ltl(model, f"{premises} & G F a0 -> G F use").witness.loop) == [0, 1, 2, 3, 4]


def test_ask_runs_each_kind_of_query():
    queries = [("reach", "q z=2"), ("repeated", '"q"'), ("terminates", ""), ("ltl", "F G @p")]
    assert [vasz.ask(ROUNDS, Query(*query)).answer for query in queries] == ["yes", "no", "no", "yes"]
    with pytest.raises(InputError, match="did you mean 'reach'"):
        vasz.ask(ROUNDS, Query("raech", "q"))
