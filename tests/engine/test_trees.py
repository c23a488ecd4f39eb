import random
from pathlib import Path

import pytest

import vasz
from support import explorer
from vasz import Budget, DownSet

MODELS = Path(__file__).parents[1] / "models"


def test_the_tree_of_figure_2():
    tree = vasz.zero_test_tree(vasz.load(MODELS / "fig2-free.vass").model)
    assert [(str(node.label), node.parent, node.origin, node.stop) for node in tree.nodes] == [
        ("p", None, "start", None),
        ("q y=ω", 0, "filtered-cover", None),
        ("r y=ω", 1, "test", "dead"),
    ]


def test_an_acceleration_names_its_ancestor():
    tree = vasz.zero_test_tree(vasz.load(MODELS / "gain-per-round.vass").model)
    accelerated = [node for node in tree.nodes if node.accelerated]
    assert accelerated
    for node in accelerated:
        assert all(tree.nodes[ancestor].label <= node.label for ancestor in node.accelerated)
        assert node.before <= node.label != node.before


@pytest.mark.parametrize("seed", range(30))
def test_the_labels_are_a_basis_of_the_filtered_cover_and_each_step_has_a_run(seed):
    model = explorer.random_model(random.Random(seed))
    tree = vasz.zero_test_tree(model)
    labels = [node.label for node in tree.nodes if node.label["z"] == 0]
    assert DownSet.of(model.states, model.counters, labels) == vasz.cover(model, "z=0").elements
    parents = {node.parent for node in tree.nodes}
    assert all((node.stop is None) == (place in parents) for place, node in enumerate(tree.nodes))
    steps = [place for place, node in enumerate(tree.nodes) if node.origin == "filtered-cover"]
    assert all(vasz.explain_step(model, tree, place).answer == "yes" for place in steps[:3])


def test_a_tree_that_is_cut_short_says_so():
    model = vasz.load(MODELS / "three-rounds.vass").model
    for tree in (vasz.zero_test_tree(model, 4), vasz.zero_test_tree(model, budget=Budget(0))):
        assert (tree.status, tree.nodes[-1].stop) == ("partial", "cut")
        assert len(tree.nodes) <= 4
