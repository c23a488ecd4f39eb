"""How soon the window answers: after launch, after Compute cover or Cancel, and while a large net loads.

    python benchmarks/window_start.py

Times are wall-clock, so run it on an idle machine. With no display, use `xvfb-run -a`.
"Launch" runs from starting Python to an exposed window that has painted an example. "Click" runs from the
click to the painted table, through an engine process that has had time to warm up.
"""

from __future__ import annotations

import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from vaszgui.window.workspace import Workspace

LAUNCHES, CLICKS, TRANSITIONS = 7, 9, 55_000
FIGURES = ("fig1-odd", "fig1-even", "fig2-equal", "fig2-free")


def wait(done: Callable[[], object]) -> float:
    """Handles events until `done`. Returns the longest time for which none could be handled."""
    from PySide6.QtWidgets import QApplication

    longest, last = 0.0, time.perf_counter()
    while not done():
        time.sleep(0.0002)
        QApplication.processEvents()
        longest, last = max(longest, time.perf_counter() - last), time.perf_counter()
    return longest


def rest(seconds: float) -> float:
    end = time.perf_counter() + seconds
    return wait(lambda: time.perf_counter() > end)


def be_launched() -> None:
    import vaszgui.main  # noqa: F401
    from vaszgui import application

    with application.started() as workspace:
        window = workspace.open_example("fig2-free")
        wait(window.windowHandle().isExposed)
        window.repaint()
        print(time.process_time(), flush=True)
        window.close()


def launch() -> tuple[float, float]:
    """Wall-clock time, and the processor time of the window's process."""
    start = time.perf_counter()
    with subprocess.Popen([sys.executable, __file__, "--launched"], stdout=subprocess.PIPE) as child:
        assert child.stdout
        processor = float(child.stdout.readline())
        return time.perf_counter() - start, processor


def clicks(workspace: Workspace, name: str) -> list[float]:
    window = workspace.open_example(name)
    rest(2)
    times = []
    for _ in range(CLICKS):
        start = time.perf_counter()
        window.compute_button.click()
        wait(lambda: not window.cover.status.running)
        window.cover.repaint()
        times.append(time.perf_counter() - start)
        assert window.cover.cover and window.cover.cover.status == "exact"
        rest(0.5)  # the reason and the plot's dots may still be sought, as when a user clicks again
    window.close()
    return times


def cancel(workspace: Workspace) -> float:
    """From Cancel to the outcome, three seconds into a cover of 10⁹ elements."""
    window = workspace.open_example("countdown")
    window.document.retype("counters x y\ninit p x=1000000000\np -> p x-1 y+1")
    window.compute_button.click()
    rest(3)
    assert window.cover.status.running
    start = time.perf_counter()
    window.commands.cancel.trigger()
    wait(lambda: not window.cover.status.running)
    taken = time.perf_counter() - start
    window.document.undo_stack.setClean()
    window.close()
    return taken


def load(workspace: Workspace, path: Path) -> tuple[float, float]:
    """The time to open a large net, and the longest that the window stands still meanwhile."""
    places = TRANSITIONS // 10
    with path.open("w") as net:
        print("counters", *(f"place_{i}" for i in range(places)), "\ninit main place_0=1", file=net)
        for i in range(TRANSITIONS):
            arcs = (f"place_{(i + 37 * arc) % places}{'-+'[arc % 2]}1" for arc in range(10))
            print(f"move_{i}: main -> main", *arcs, file=net)
    window = workspace.new_window()
    rest(0.5)
    start = time.perf_counter()
    workspace.open(path, window)
    pause = wait(lambda: not window.filing.loading)
    taken = time.perf_counter() - start
    assert len(window.document.model.transitions) == TRANSITIONS
    pause = max(pause, rest(1))
    window.close()
    return taken, pause


def main() -> None:
    from vaszgui import application

    with TemporaryDirectory() as home:
        os.environ["VASZ_HOME"] = home
        wall, processor = zip(*(launch() for _ in range(LAUNCHES)), strict=True)
        print(
            f"launch: median {median(wall):.2f} s ({median(processor):.2f} s busy), worst {max(wall):.2f} s"
        )
        with application.started() as workspace:
            for name in FIGURES:
                times = clicks(workspace, name)
                print(f"click, {name}: first {1000 * times[0]:.0f} ms, median {1000 * median(times):.0f} ms")
            print(f"cancel: {cancel(workspace):.2f} s")
            rest(2)
            path = Path(home, "large.vass")
            taken, pause = load(workspace, path)
            size = path.stat().st_size / 1e6
            print(f"load {size:.1f} MB: {taken:.1f} s, longest pause of the window {1000 * pause:.0f} ms")


if __name__ == "__main__":
    if "--launched" in sys.argv:
        be_launched()
    else:
        main()
