import pytest
from PySide6.QtCore import QEvent

from support.window_user import User
from vaszgui import look
from vaszgui.window.workspace import Workspace


@pytest.fixture
def user(qapp, qtbot, engine, home):
    """Someone at a new, empty window."""
    palette, font = qapp.palette(), qapp.font()
    user = User(qtbot, Workspace(engine))
    yield user
    user.leave()
    user.workspace.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    qapp.setPalette(palette)
    if look.current() != look.Look():
        look.use(look.Look())
        qapp.setFont(font)


@pytest.fixture
def window(user):
    return user.window


@pytest.fixture
def figure(user):
    """The window, with Figure 2 (right) open in it."""
    return user.workspace.open_example("fig2-free", user.window)


@pytest.fixture
def saved(user, tmp_path):
    """The path of a small model that is open in the window."""
    path = tmp_path / "small.vass"
    path.write_text("counters x\ninit p\nup: p -> p  x+1\n")
    user.workspace.open(path, user.window)
    return path
