"""The commands for conditions, deadlock, sums, dead transitions and the choice of method."""

from pathlib import Path

import pytest

BUFFER = """counters buf jobs
init on jobs=5
put:  on -> on   buf<=2 jobs-1 buf+1
get:  on -> on   buf-1
full: on -> off  buf==4
"""


@pytest.fixture(autouse=True)
def buffer(folder):
    Path("buffer.vass").write_text(BUFFER, encoding="utf-8")


@pytest.mark.parametrize(
    ("words", "key", "value", "line"),
    [
        (["deadlock"], "answer", "yes", "yes: a run gets stuck"),
        (["always", "buf + jobs <= 5"], "answer", "yes", "yes: buf + jobs <= 5 holds wherever a run goes"),
        (["always", "buf", "<", "3"], "answer", "no", "no: a run violates buf < 3"),
        (
            ["reach", "enabled(put) & buf is odd"],
            "answer",
            "yes",
            "yes: enabled(put) & buf % 2 = 1 can be reached",
        ),
        (["bounds", "--of", "2*buf + jobs"], "bound", 8, "2*buf + jobs has the maximum 8"),
        (["dead"], "transitions", [2], "1 dead transition, 1 dead state"),
    ],
)
def test_a_question_is_answered_for_people_and_for_programs(run, words, key, value, line):
    command = [words[0], "buffer.vass", *words[1:]]
    assert run(*command).out.splitlines()[0] == line
    done = run(*command, "--json")
    assert (done.status, done.json[key]) == (0, value)
    Path("result.json").write_text(done.out, encoding="utf-8")
    assert run("verify", "buffer.vass", "result.json").status == 0


@pytest.mark.parametrize("words", [["deadlock"], ["dead"], ["bounds", "--of", "buf"], ["always", "buf<9"]])
def test_a_limit_leaves_a_question_open(run, words):
    done = run(words[0], "buffer.vass", *words[1:], "--timeout", 0, "--json")
    assert (done.status, done.json["reason"]) == (3, "time limit")


def test_an_error_in_a_condition_or_sum_is_pointed_at(run):
    assert run("always", "buffer.vass", "buf + job < 2").err.startswith(
        "<condition>:1:7: unknown counter 'job'"
    )
    assert run("bounds", "buffer.vass", "--of", "buf * jobs").err.startswith("<sum>:1:7: ")


def test_verbose_lists_the_methods_that_ran_and_one_can_run_alone(run):
    done = run("cover", "fig1-odd.vass", "--method", "paper", "--verbose")
    assert done.status == 0 and done.err.split()[::3] == ["paper", "answered"]
    wrong = run("cover", "fig1-odd.vass", "--method", "karp-miller")
    assert wrong.status == 2 and "decomposition (proves all)" in wrong.err


def test_two_unbounded_tested_counters_are_named(run):
    Path("two.vass").write_text("counters x y\ninit p\np -> p x+1 y+1\np -> q x==0 y==0", encoding="utf-8")
    done = run("reach", "two.vass", "q")
    assert done.out.startswith("yes") and "both 'x' and 'y'" in done.err
