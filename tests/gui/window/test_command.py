"""`vaszgui` as a process of its own."""

import json
import os
import shutil
import subprocess
import sys

import pytest

import vasz
from support import window_scenes
from vaszgui.main import main


def run(*arguments, scene=None, **settings):
    command = [window_scenes.__file__, scene] if scene else ["-m", "vaszgui"]
    environment = {name: value for name, value in (os.environ | settings).items() if value is not None}
    return subprocess.run(
        [sys.executable, *command, *arguments], env=environment, capture_output=True, text=True, timeout=300
    )


NO_DISPLAY = {"DISPLAY": None, "WAYLAND_DISPLAY": None, "QT_QPA_PLATFORM": None}


@pytest.fixture
def display():
    if not shutil.which("Xvfb"):
        pytest.skip("there is no Xvfb")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1440x900x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        yield f":{int(server.stdout.readline())}"
        server.terminate()


def test_the_self_test_passes_in_a_real_x_window(display):
    done = run("--self-test", DISPLAY=display, QT_QPA_PLATFORM="xcb")
    assert done.returncode == 0, done.stderr
    assert "lasso" in done.stdout and "passed" in done.stdout


def test_version_and_usage(capsys):
    for arguments, status in ((["--version"], 0), (["--view", "tree"], 2), (["--example", "none"], 2)):
        with pytest.raises(SystemExit) as stop:
            main(arguments)
        assert stop.value.code == status
    printed = capsys.readouterr()
    assert printed.out == f"vaszgui {vasz.__version__}\n" and "fig2-free" in printed.err


def test_export_needs_no_display(tmp_path):
    done = run("--example", "fig2-free", "--view", "cover", "--export", tmp_path / "c.json", **NO_DISPLAY)
    assert done.returncode == 0, done.stderr
    assert "r" in (tmp_path / "c.json").read_text("utf-8")


@pytest.mark.skipif(not sys.platform.startswith("linux"), reason="elsewhere there always is a display")
def test_a_window_without_a_display_is_refused_in_words():
    done = run(**NO_DISPLAY)
    assert done.returncode == 2 and "there is no display" in done.stderr


def test_edits_are_offered_back_after_a_kill(user, window, home, tmp_path):
    path = tmp_path / "work.vass"
    path.write_text("init p\n")
    with subprocess.Popen([sys.executable, window_scenes.__file__, "edit_and_stay", path]) as victim:
        try:
            user.wait(lambda: list(home.glob("recovery/*.json")))
        finally:
            victim.kill()

    # The next start makes the offer. It is not taken up, and a file comes as it does on macOS.
    done = run(scene="open_from_finder")
    [[name, [offer]]] = json.loads(done.stdout)
    assert (done.returncode, name) == (0, "anbn.vass") and "unsaved changes to “work.vass”" in offer

    user.workspace.offer_recovery(window)
    user.click(user.notice("recovery").buttons["Restore"])
    assert window.document.model.counters == ("unsaved",) and window.document.draft.endswith("p -> ")
    assert window.isWindowModified() and path.read_text() == "init p\n"
    user.press("Ctrl+S")
    assert vasz.load(path).model.counters == ("unsaved",) and not list(home.glob("recovery/*"))


@pytest.mark.parametrize("scale", [1, 1.5, 2])
def test_nothing_is_clipped_on_a_full_hd_screen(scale, tmp_path, monkeypatch):
    screen = {"name": "hd", "x": 0, "y": 0, "width": 1920, "height": 1080, "logicalDpi": 96, "dpr": 1}
    (tmp_path / "screen.json").write_text(json.dumps({"screens": [screen]}))
    monkeypatch.chdir(tmp_path)
    settings = {"QT_QPA_PLATFORM": "offscreen:configfile=screen.json", "QT_SCALE_FACTOR": str(scale)}
    done = run("--example", "readers-writers", scene="list_clipped", **settings)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == {"scale": scale, "clipped": []}
