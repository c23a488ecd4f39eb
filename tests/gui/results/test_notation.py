"""Results in the words of the drawing."""

import vasz
from vasz import OMEGA, Configuration
from vaszgui.pictures import notation


def test_a_net_leaves_out_main_and_no_other_model_its_state():
    net, other = (vasz.loads(f"counters x y\ninit main\nmain -> {end}").model for end in ("main", "q"))
    marking = Configuration("main", {"y": OMEGA})
    assert (notation.configuration(marking, net), notation.key(net)) == ("(0, ω)", "(x, y)")
    assert (notation.configuration(marking, other), notation.key(other)) == ("(main, 0, ω)", "(state, x, y)")


def test_a_transition_without_a_label_is_not_called_t0():
    model = vasz.loads("counters x y\ninit p\np -> q\nq -> q x<=2 y+1\ngo: q -> p x==6").model
    assert [notation.step(model, index) for index in range(3)] == ["p→q", "x≤2?, y+1", "go: x=6?"]


def test_what_a_turn_adds_is_english():
    model = vasz.loads("counters x y c_2\ninit p").model
    assert notation.gain(model, {"c_2": 1}) == "adds 1 to c_2"
    assert notation.gain(model, {"y": 2, "x": 1}) == "adds 1 to x and 2 to y"
    assert notation.gain(model, {"y": 1, "x": 1, "c_2": 5}) == "adds 1 to x and y, and 5 to c_2"
    assert notation.gain(model, {}) == "ends where it began"
