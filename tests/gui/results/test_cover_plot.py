from support.patience import WAIT
from vasz.questions.points import Points
from vaszgui.pictures.shapes.marks import Disc, Text
from vaszgui.pictures.staircase import Staircase
from vaszgui.views.cover.cover_panel import CoverPanel


def dots(picture):
    return {shape.centre for shape in picture.shapes() if isinstance(shape, Disc) and shape.fill == "ink"}


def words(picture):
    return " ".join(shape.writing for shape in picture.shapes() if isinstance(shape, Text))


def test_the_dots_are_what_is_reached_at_the_chosen_state(user, qtbot):
    panel = user.open(CoverPanel, "fig1-odd")
    panel.compute()
    user.wait()
    for state, values in (("q", (1, 3, 5)), ("p", (0, 2, 4, 6))):
        panel.plot.state.setCurrentText(state)
        qtbot.waitUntil(lambda: "all that is reached" in words(panel.plot.picture()), timeout=WAIT)
        picture = panel.plot.picture()
        assert dots(picture) == {picture.place((x, 0)) for x in values}


def test_dots_that_may_not_be_all_say_so(qapp):
    picture = Staircase([(3, 4)], ("x", "y"), "", reached=Points("partial", frozenset({(1, 2)})))
    assert dots(picture) == {picture.place((1, 2))} and "only those found so far" in words(picture)
