import importlib
import os
import shlex
import sys
import xml.etree.ElementTree as ET
from pathlib import Path

import pytest

import vasz

pytestmark = pytest.mark.skipif(not hasattr(os, "wait4"), reason="the benchmarks need Linux or macOS")


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    return importlib.import_module


def python(name, code):
    return f"{name}={shlex.join([sys.executable, '-c', code])} {{}}"


def test_peers_are_compared_and_a_wrong_one_fails_the_run(script, tmp_path):
    (tmp_path / "a.vass").write_text("counters x\ninit p x=1\np -> q x-1\nquery reach q x>=1\n")
    (tmp_path / "broken.vass").write_text("p -> -> q")
    out = tmp_path / "out"
    arguments = [str(tmp_path), "--out", str(out), "--reach-limit", "2"]
    arguments += [
        "--reach",
        python("right", "print('it is Safe')"),
        "--cover",
        python("sizes", "print(7, 'nodes'); print(2)"),
    ]
    arguments += ["--reach", python("wrong", "print('unsafe')"), "--reach", python("crash", "1/0")]
    arguments += ["--reach", python("slow", "while 1: pass")]
    assert script("compare").main(arguments) == 1
    table = (out / "table.md").read_text(encoding="utf-8")
    assert table.endswith("## Disagreements\n\n- a.vass, reach: vasz no, right no, wrong yes\n")
    assert "| – | >2 |" in table and "- sizes: 1 of 1 solved" in table
    curves = ET.parse(out / "cactus.svg").findall(".//{*}polyline")
    assert [len(curve.get("points").split()) for curve in curves] == [1, 1, 1, 0, 0, 1, 1]


def test_a_net_with_formulas_is_asked_each_of_them(script, tmp_path):
    (tmp_path / "a.lola").write_text("PLACE x, y; MARKING x: 2; TRANSITION t CONSUME x: 1; PRODUCE y: 1;")
    (tmp_path / "many.formula").write_text("EF y >= 3")
    (tmp_path / "some.formula").write_text("EF y >= 2")
    arguments = [str(tmp_path), "--out", str(tmp_path / "out"), "--check", python("hopeful", "print('yes')")]
    assert script("compare").main(arguments) == 1
    table = (tmp_path / "out" / "table.md").read_text(encoding="utf-8")
    assert table.endswith("## Disagreements\n\n- many.formula, check: vasz no, hopeful yes\n")


def test_bases_of_one_size_are_told_apart(script):
    first, second = (
        script("compare").read_answers("cover", f'{{"basis": [{{"values": {{"x": {x}}}}}]}}') for x in (1, 2)
    )
    assert first["cover"][0] == second["cover"][0] == "1" and first != second
    assert script("compare").read_answers("cover", '{"status": "partial", "basis": []}') == {}


def test_the_scalable_families_have_the_answers_they_claim(script):
    scaling = script("scaling")
    for net in (scaling.mutual_exclusion(20), scaling.assembly_line(5)):
        model = vasz.loads(net.text).model
        assert len(vasz.cover(model).basis) == net.basis
        assert [vasz.reach(model, goal).answer for goal in (net.covered, net.not_covered)] == ["yes", "no"]
