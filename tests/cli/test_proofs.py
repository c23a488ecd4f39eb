import json

from support.scripts import answer_of_cvc5


def saved(folder, data):
    (folder / "result.json").write_text(json.dumps(data), encoding="utf-8")
    return "result.json"


def test_the_reason_is_printed_only_when_asked_for(run):
    assert "x is odd" not in run("reach", "fig1-odd.vass", "r").out
    assert "certificate" not in run("reach", "fig1-odd.vass", "r", "--json").json
    done = run("reach", "fig1-odd.vass", "r", "--prove")
    assert done.status == 0 and "  q: x is odd\n" in done.out


def test_strict_tells_checked_from_unchecked_from_false(run, folder):
    def statuses(model, data):
        return [run("verify", model, saved(folder, data), *flags).status for flags in ([], ["--strict"])]

    proved = run("reach", "fig1-odd.vass", "r", "--prove", "--json").json
    assert statuses("fig1-odd.vass", proved) == [0, 0]
    assert statuses("fig1-even.vass", proved) == [1, 1]
    assert statuses("fig1-odd.vass", {**proved, "certificate": {"invariant": {"p": "(exit)"}}}) == [2, 2]
    del proved["certificate"]
    assert statuses("fig1-even.vass", proved) == [0, 3]
    assert run("verify", "fig1-even.vass", "result.json", "--strict", "--json").json["ok"] is False


def test_a_script_is_written_by_the_question_or_by_verify(run, folder):
    data = run("terminates", "countdown.vass", "--smtlib", "first.smt2", "--json").json
    assert run("verify", "countdown.vass", saved(folder, data), "--smtlib", "second.smt2").status == 0
    first, second = ((folder / f"{name}.smt2").read_text(encoding="utf-8") for name in ("first", "second"))
    assert first == second and answer_of_cvc5(first) == "unsat"


def test_a_script_that_cannot_be_written_does_not_cost_the_answer(run, folder):
    for model, path in (("fig1-even.vass", "none.smt2"), ("fig1-odd.vass", "missing/none.smt2")):
        done = run("reach", model, "r", "--smtlib", path)
        assert done.status == 0 and "not written" in done.err and not (folder / path).exists()


def test_a_comparison_is_verified_with_its_second_model(run, folder):
    path = saved(folder, run("compare", "fig1-odd.vass", "fig1-even.vass", "--prove", "--json").json)
    assert run("verify", "fig1-odd.vass", path, "--strict").status == 3
    assert run("verify", "fig1-odd.vass", path, "--strict", "--second", "fig1-even.vass").status == 0
