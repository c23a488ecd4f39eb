"""The engine's methods, named for what they do, for a reader who has not seen the papers."""

from __future__ import annotations

_NAMES = {
    "Algorithm 1": "the cover with the zero-test",
    "KLM decomposition": "decomposition of all runs",
    "directed Karp–Miller": "a cover directed at the target",
    "Karp–Miller search": "the cover",
    "Karp–Miller": "the cover",
}
_MEANINGS = {
    "Algorithm 1": "Algorithm 1 of the paper: it goes from test to test, and is exact in between.",
    "KLM": "The KLM decomposition splits the set of all runs until each part is plainly possible or not.",
    "Karp–Miller": "A Karp–Miller search fires transitions, and writes ω where a loop makes a counter grow.",
    "backward": "A backward search finds the least configurations from which the target can be covered.",
    "state equation": "The state equation adds up the effects of transitions, whatever their order.",
    "invariant": "An invariant holds at the start, is kept by every step, and excludes what was asked for.",
    "relaxed": "With the tests relaxed there are more runs, so what none of them does is impossible.",
    "complement": "The complement of a bounded counter is its bound less its value, which a guard can read.",
    "cycles": "An infinite run must keep to a cycle of the cover on which no counter falls for good.",
    "ranking": "A ranking function is never negative and falls on each round, so the rounds must end.",
    "stubborn": "A stubborn set spares the search those orders of independent steps that change nothing.",
    "walk": "A random walk fires enabled transitions at random. It can find a run, but refute nothing.",
    "trap": "A trap is a set of places that keeps a token once it has one.",
    "lasso": "A lasso is a run, then a loop that can be fired for ever.",
}


def name(method: str) -> str:
    for learned, plain in _NAMES.items():
        method = method.replace(learned, plain)
    return method


def explanation(method: str) -> str:
    """For a tooltip."""
    return "\n".join([name(method), *(meaning for word, meaning in _MEANINGS.items() if word in method)])
