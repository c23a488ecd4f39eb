import random

from coverability.systems import below, naive_cover, random_system, replay
from vasz.coverability.race import coverable


def random_goals(system, rng):
    return [
        (
            rng.choice([None, rng.randrange(len(system.states))]),
            tuple((c, rng.randint(1, 4)) for c in range(system.dimension) if rng.random() < 0.4),
        )
        for _ in range(rng.randint(1, 2))
    ]


def meets(label, goals):
    return any(state in (None, label[0]) and all(label[1][c] >= v for c, v in need) for state, need in goals)


def assert_witness(system, goals, witness):
    start = tuple(witness.start.get(name, 0) for name in system.counters)
    assert below((0, system.start), (0, start)) and below((system.initial, start), system.root)
    assert meets(replay(system, system.initial, start, witness.run), goals)


def test_verdicts_are_those_of_the_naive_cover():
    for seed in range(300):
        system = random_system(seed, tests=seed % 3 == 0)
        goals = random_goals(system, random.Random(seed))
        verdict = coverable(system, goals)
        assert verdict.answer == ("yes" if any(meets(x, goals) for x in naive_cover(system)) else "no"), seed
        if verdict.answer == "yes":
            assert_witness(system, goals, verdict.witness)
