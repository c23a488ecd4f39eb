"""Shows how time and memory grow on two families of nets, up to ten times the size of the public ones.

    python benchmarks/scaling.py [--scales 1 2 5 10]

In one family the net grows, in the other the cover. Each figure is a whole `vasz` process, and each answer
is held against the one that follows from how the net is made.
"""

from __future__ import annotations

import argparse
import itertools
import json
import math
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from measure import VASZ, measure

STAGES = 250  # as in the largest net of this kind in mist's suite
BASIS = 50_000  # about the largest basis in the table of public nets


class Net(NamedTuple):
    """A model's text, the size of its minimal basis, and a target that it covers and one that it does not."""

    parameter: str
    text: str
    basis: int
    covered: str
    not_covered: str


def mutual_exclusion(stages: int) -> Net:
    """Any number of processes share a lock. Its holder goes through the stages, and may leave at each."""
    lines = [f"counters idle lock {' '.join(f's{i}' for i in range(stages))}", "init main idle>=1 lock=1"]
    lines.append("main -> main idle-1 lock-1 s0+1")
    lines += [f"main -> main s{i}-1 s{i + 1}+1" for i in range(stages - 1)]
    lines += [f"main -> main s{i}-1 idle+1 lock+1" for i in range(stages)]
    return Net(
        f"{stages} stages", "\n".join(lines), stages + 1, f"s{stages - 1}>=1", f"s0>=1 s{stages - 1}>=1"
    )


def assembly_line(pallets: int) -> Net:
    """Pallets go round six stations and count what they finish. Every way to spread them is maximal."""
    lines = [f"counters done {' '.join(f's{i}' for i in range(6))}", f"init main s0={pallets}"]
    lines += [f"main -> main s{i}-1 s{i + 1}+1" for i in range(5)]
    lines.append("main -> main s5-1 s0+1 done+1")
    basis = math.comb(pallets + 5, 5)
    return Net(
        f"{pallets} pallets", "\n".join(lines), basis, f"s5>={pallets} done>=1000", f"s0>=1 s5>={pallets}"
    )


def pallets_for(basis: int) -> int:
    return next(pallets for pallets in itertools.count() if math.comb(pallets + 5, 5) >= basis)


def table(title: str, nets: Iterable[Net], path: Path) -> None:
    print(f"\n| {title} | Basis | `cover` | `reach`, yes | `reach`, no |")
    print("|---|--:|--:|--:|--:|")
    for net in nets:
        path.write_text(net.text, encoding="utf-8")
        cells = []
        for question, target, expected in (
            ("cover", [], net.basis),
            ("reach", [net.covered], "yes"),
            ("reach", [net.not_covered], "no"),
        ):
            run = measure([*VASZ, question, str(path), *target, "--json"], 120)
            if run.status:
                cells.append("not solved")
                continue
            result = json.loads(run.output)
            answer = len(result["basis"]) if question == "cover" else result["answer"]
            if answer != expected:
                sys.exit(f"{question} with {net.parameter} gave {answer}, not {expected}")
            cells.append(f"{run.cpu:.2f} s, {run.megabytes:.0f} MB")
        print(f"| {net.parameter} | {net.basis:,} | {' | '.join(cells)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--scales", type=int, nargs="+", default=[1, 2, 5, 10])
    scales = parser.parse_args().scales
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "net.vass"
        table("Mutual exclusion", (mutual_exclusion(STAGES * scale) for scale in scales), path)
        table("Assembly line", (assembly_line(pallets_for(BASIS * scale)) for scale in scales), path)


if __name__ == "__main__":
    main()
