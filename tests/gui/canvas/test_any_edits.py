"""Whatever a user does, each action is at most one step, undoes exactly, and survives save and open."""

import random

import pytest
from PySide6.QtCore import Qt

import vasz
from vaszgui.pictures.model.drawing import Drawing

NAMES = ["a_b", "<b>", "50%", "=1+1", "two words", '"', "init", "w", "p", "", "#1"]
LABELS = [
    "x+1",
    "y-2 x>=1",
    "x==0",
    "y==0",
    "go: (1, -1)",
    "z+10000000000000000000000",
    '"a b": "c d"+1',
    "?",
    "t1",
]
KEYS = [
    "Del",
    "S",
    "R",
    "H",
    "V",
    "Shift+H",
    "Left",
    "Shift+Up",
    "Down",
    "Ctrl+D",
    "Ctrl+X",
    "Ctrl+C",
    "Ctrl+V",
]
KEYS += ["Ctrl+L", "Tab", "Ctrl+Shift+Left", "N", "L", "Shift+N", "F2"]


def act(user, rng):
    def anywhere():
        return (
            user.camera.visible.centre
            + complex(rng.uniform(-330, 330), rng.uniform(-230, 230)) / user.camera.zoom
        )

    states = [state for state in user.model.states if user.camera.visible.holds(user.at(state))]
    spots = [edge.curve.at(rng.random()) for edge in user.edges]
    spots += [edge.label.centre for edge in [*user.edges, user.sheet.drawing.start] if edge and edge.label]
    spots = [spot for spot in spots if user.camera.visible.holds(spot)]

    def somewhere():
        return rng.choice(rng.choice([each for each in (states, spots, [anywhere()]) if each]))

    match rng.randrange(7):
        case _ if user.editor.prompt:
            user.enter(rng.choice(LABELS if isinstance(user.editor.prompt.item, int) else NAMES))
            user.editor.prompt and user.keys("Esc")
        case 0:
            user.double_click(somewhere())
        case 1 if states:
            user.drag(user.rim(rng.choice(states)), anywhere(), somewhere())
        case 2 | 3:
            user.drag(somewhere(), somewhere())
        case 4:
            user.click(somewhere(), Qt.KeyboardModifier.ShiftModifier)
        case _ if len(user.model.states) < 12:
            user.keys(rng.choice(KEYS))
        case _:
            user.keys("Del")


@pytest.mark.parametrize("seed", range(4))
def test_any_sequence_of_edits(user, seed, tmp_path):
    rng, path = random.Random(seed), tmp_path / "model.vass"
    if seed % 2:
        user.open("# no positions\ncounters x y\ninit p\np -> q x+1  # kept\nq -> p\nquery reach q\n")
    history = [(user.document.file, vasz.dumps(user.document.file))]
    for _ in range(70):
        act(user, rng)
        file = user.document.file
        assert user.history.count() == len(history) - 1 + (file is not history[-1][0])
        if file is not history[-1][0]:
            assert file != history[-1][0]
            history.append((file, vasz.dumps(file)))
            assert vasz.loads(history[-1][1]) == file
    assert len(history) > 10
    vasz.save(user.document.file, path)
    reopened = Drawing()
    reopened.update(vasz.load(path))
    assert reopened.shapes() == user.sheet.shapes
    for step in [*range(len(history) - 2, -1, -1), *range(1, len(history))]:
        user.history.setIndex(step)
        assert (user.document.file, vasz.dumps(user.document.file)) == history[step]
        assert set(user.sheet.drawing.states) == set(user.model.states)
        assert len(user.edges) == len(user.model.transitions)
