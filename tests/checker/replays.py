"""Random models and compressed runs, and firing them one step at a time."""

from support.conditions import can_fire
from temporal.samples import unfolded
from vasz import Model, Repeat, Transition


def small_model(rng, states="pq"):
    def transition():
        effect = {counter: rng.choice([-2, -1, 0, 0, 1, 1, 2]) for counter in "xz"}
        guard = {"x": 2} if rng.random() < 0.2 else {}
        return Transition(
            rng.choice(states), rng.choice(states), effect, guard, "z" if rng.random() < 0.2 else None
        )

    start = {"x": rng.randint(0, 6), "z": rng.randint(0, 2)}
    return Model(("x", "z"), tuple(states), tuple(transition() for _ in range(5)), states[0], start)


def compressed(rng, size, counts, depth=2):
    return tuple(
        Repeat(rng.choice(counts), compressed(rng, size, counts, depth - 1))
        if depth and rng.random() < 0.5
        else rng.randrange(size)
        for _ in range(rng.randint(1, 2))
    )


def step(model, configuration, index):
    """The next configuration, or None."""
    (state, values), transition = configuration, model.transitions[index]
    after = {
        counter: values.get(counter, 0) + transition.effect.get(counter, 0) for counter in model.counters
    }
    return (transition.target, after) if can_fire(transition, state, values) else None


def end_of(model, run, n=1):
    configuration = model.initial, {counter: model.start.get(counter, 0) for counter in model.counters}
    for index in unfolded(run, n):
        configuration = configuration and step(model, configuration, index)
    return configuration


def random_walk(rng, model, steps):
    run, configuration = [], end_of(model, ())
    for _ in range(steps):
        moves = [
            (i, after) for i in range(len(model.transitions)) if (after := step(model, configuration, i))
        ]
        if moves:
            index, configuration = rng.choice(moves)
            run.append(index)
    return tuple(run)
