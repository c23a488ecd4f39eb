"""What only a real process shows: limits, signals, pipes and terminals."""

import json
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

VASZ = [sys.executable, "-m", "vasz"]
ENDLESS = "G (a -> " + "X " * 60 + "a) -> F b"
"""Its automaton would have 2^60 states."""

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals, named pipes or a pseudo-terminal")
pytestmark = pytest.mark.usefixtures("folder")


def call(*words, command=VASZ, **options):
    return subprocess.run([*command, *words], capture_output=True, text=True, timeout=120, **options)


def on_a_terminal(words, awaited):
    """Starts the command with a terminal as its standard error, and waits until that shows a text."""
    ours, theirs = os.openpty()
    process = subprocess.Popen(
        [*VASZ, *words, "--timeout", "60"],
        stdout=subprocess.PIPE,
        stderr=theirs,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(theirs)
    shown = b""
    while awaited.encode() not in shown:
        shown += os.read(ours, 4096)
    return process, ours


def rest_of(terminal):
    shown = b""
    with suppress(OSError):
        while chunk := os.read(terminal, 4096):
            shown += chunk
    os.close(terminal)
    return shown.decode()


def test_info_loads_no_solver_and_no_analysis():
    script = "import sys; from vasz.cli import main; main(['info', 'anbn.vass']); print(*sys.modules)"
    loaded = set(call(command=[sys.executable, "-c", script]).stdout.split())
    assert "vasz.formats" in loaded
    assert not loaded & {"z3", "highspy", "networkx", "numpy", "PySide6", "multiprocessing", "vasz.results"}


def test_a_console_that_cannot_print_omega():
    done = call("cover", "fig2-free.vass", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert done.returncode == 0 and "r  x=0  y=w" in done.stdout


def test_a_closed_pipe_is_no_error():
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*VASZ, "info", "anbn.vass"], stdout=writing, stderr=subprocess.PIPE, timeout=120)
    os.close(writing)
    assert b"Traceback" not in done.stderr and b"Exception" not in done.stderr
    assert os.name != "posix" or (done.returncode, done.stderr) == (141, b"")


@pytest.mark.parametrize(
    ("limit", "reason"), [(("--timeout", "0.3"), "time limit"), (("--memory", "1M"), "memory limit")]
)
def test_limits_give_unknown_and_exit_3(limit, reason):
    done = call("ltl", "anbn.vass", ENDLESS, "--json", *limit)
    assert (done.returncode, done.stderr) == (3, "")
    assert (json.loads(done.stdout)["answer"], json.loads(done.stdout)["reason"]) == ("unknown", reason)


@posix
def test_the_time_limit_covers_reading():
    os.mkfifo("never-written.vass")
    done = call("cover", "never-written.vass", "--json", "--timeout", "0.2")
    assert (done.returncode, json.loads(done.stdout)["status"]) == (3, "partial")


def test_an_analysis_that_ignores_its_limit_is_given_up_on():
    script = (
        "import sys, time, vasz, vasz.cli.supervisor; vasz.cli.supervisor.GRACE_SECONDS = 0.1;"
        "vasz.bounds = lambda *a, **k: time.sleep(600); sys.exit(vasz.cli.main())"
    )
    done = call("bounds", "anbn.vass", "--timeout", "0.2", command=[sys.executable, "-c", script])
    assert (done.returncode, done.stdout) == (3, "unknown: time limit\n")


@posix
def test_a_terminal_shows_progress_and_ctrl_c_ends_cleanly():
    process, terminal = on_a_terminal(["ltl", "anbn.vass", ENDLESS], "translating the formula")
    os.killpg(process.pid, signal.SIGINT)
    assert process.communicate(timeout=60)[0].startswith("unknown: cancelled")
    assert process.returncode == 130
    assert "Traceback" not in rest_of(terminal)


@posix
@pytest.mark.parametrize("killed", [False, True])
def test_check_shows_a_bar_and_leaves_no_worker_behind(killed):
    with Path("anbn.vass").open("a", encoding="utf-8") as file:
        file.write(f"\nquery ltl true\nquery ltl {ENDLESS}\n")
    process, terminal = on_a_terminal(["check", "anbn.vass", "--jobs", "1"], "1/2 queries")
    workers = psutil.Process(process.pid).children()
    if killed:
        process.kill()
    else:
        os.killpg(process.pid, signal.SIGINT)
    out = process.communicate(timeout=50)[0]  # returns once every worker has let go of the pipe
    assert workers and "Traceback" not in rest_of(terminal)
    assert killed or (process.returncode, "cancelled" in out) == (130, True)
