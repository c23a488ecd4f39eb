"""Times models with a zero-test: every `# expect` line of tests/models, and covers of large random models.

Each question is one whole process, and its time is processor time.
"""

from __future__ import annotations

import argparse
import random
import re
import statistics
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from measure import VASZ, measure

MODELS = Path(__file__).parents[1] / "tests" / "models"
SECONDS = 10

Question = tuple[str, list[str]]


def known_questions() -> Iterator[Question]:
    for path in sorted(MODELS.glob("*.vass")):
        for command, argument in re.findall(r"^# expect (\w+) ?(.*): ", path.read_text("utf-8"), re.M):
            arguments = argument.split(None, 1) if command == "cover" else [argument] * bool(argument)
            yield f"{path.stem}: {command} {argument}", [command, str(path), *arguments]


def random_questions(count: int, folder: Path) -> Iterator[Question]:
    sys.path.append(str(MODELS.parent))
    import vasz
    from support import explorer

    for seed in range(count):
        path = folder / f"{seed}.vass"
        vasz.save(explorer.random_model(random.Random(seed), True, (8, 12), (4, 6), (5, 9)), path)
        yield f"seed {seed}", ["cover", str(path)]


def report(title: str, questions: Iterator[Question]) -> bool:
    rows, undecided = [], []
    for name, arguments in questions:
        done = measure([*VASZ, *arguments, "--json", "--timeout", str(SECONDS)], 3 * SECONDS)
        if done.status:
            undecided.append(name)
        else:
            rows.append((done.cpu, done.megabytes, name))
    seconds, _, slowest = max(rows)
    print(
        f"{title}: {len(rows)} of {len(rows) + len(undecided)} answered in {SECONDS} s",
        *undecided,
        sep="\n  ",
    )
    print(f"  median process time {statistics.median(row[0] for row in rows):.2f} s")
    print(f"  slowest process {seconds:.2f} s ({slowest})")
    print(f"  most memory {max(row[1] for row in rows):.0f} MB")
    return not undecided


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=200, help="how many random models")
    with tempfile.TemporaryDirectory() as folder:
        random_models = random_questions(parser.parse_args().count, Path(folder))
        answered = [report("Known answers", known_questions()), report("Random covers", random_models)]
    return int(not all(answered))


if __name__ == "__main__":
    sys.exit(main())
