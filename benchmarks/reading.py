"""Shows that reading takes time and memory linear in the size of a file.

    python benchmarks/reading.py [--scales 1 3 10]

At scale 1 the generated net is about as large as the largest `.spec` benchmark, 800 kB. Each file is read
in a process of its own. Time is the least CPU time of three readings, and memory is the peak that
`tracemalloc` sees in a fourth.
"""

import argparse
import multiprocessing
import random
import tempfile
import time
import tracemalloc
from pathlib import Path

import vasz

PLACES, TRANSITIONS = 2800, 5300


def generated_net(scale: int) -> vasz.Model:
    """Like the nets made from programs: each transition moves a shared and a local token."""
    rng = random.Random(scale)
    places = [f"l{i}" for i in range(PLACES * scale)]
    transitions = []
    for _ in range(TRANSITIONS * scale):
        effect = dict(zip(rng.sample(places, 4), (-1, 1, -1, 1), strict=True))
        transitions.append(vasz.Transition("main", "main", effect))
    return vasz.Model(tuple(places), ("main",), tuple(transitions), "main", {places[0]: 1})


def measure(path: Path) -> tuple[float, int]:
    times = []
    for _ in range(3):
        began = time.process_time()
        file = vasz.load(path)
        times.append(time.process_time() - began)
        del file
    tracemalloc.start()
    vasz.load(path)
    return min(times), tracemalloc.get_traced_memory()[1]


def main() -> None:
    parser = argparse.ArgumentParser(description="Time and memory of reading generated files.")
    parser.add_argument("--scales", type=int, nargs="+", default=[1, 10])
    nets = [generated_net(scale) for scale in parser.parse_args().scales]
    print("| Format | Places | Transitions | File (MB) | CPU (s) | Peak (MB) | s per MB |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for extension in (".spec", ".vass", ".net", ".pnml"):
            for net in nets:
                path = Path(folder, f"net{extension}")
                vasz.save(net, path)
                with multiprocessing.get_context("spawn").Pool(1) as pool:
                    seconds, peak = pool.apply(measure, (path,))
                size = path.stat().st_size / 1e6
                print(
                    f"| `{extension}` | {len(net.counters):,} | {len(net.transitions):,} | {size:.2f} "
                    f"| {seconds:.2f} | {peak / 1e6:.0f} | {seconds / size:.2f} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
