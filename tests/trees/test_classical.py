from coverability.systems import below, explore, maxima, naive_cover, random_system, system_of
from vasz.budget import Budget
from vasz.trees.classical import classical_tree


def labels(system, tree):
    return [system.label(node.label) for node in tree.nodes]


def test_labels_generate_the_cover():
    whole = 0
    for seed in range(200):
        system = random_system(seed)
        tree = classical_tree(system, 1000)
        if tree.status == "exact":
            whole += 1
            assert maxima(labels(system, tree)) == naive_cover(system), seed
    assert whole > 150


def test_with_tests_an_unmarked_tree_is_the_cover_and_finite_labels_are_reached():
    for seed in range(300):
        system = random_system(seed, tests=True)
        tree, reached = classical_tree(system, 300), explore(system, free=0)
        if tree.status == "exact" and not any(node.hides_test for node in tree.nodes):
            basis = maxima(labels(system, tree))
            assert all(any(below(found, label) for label in basis) for found in reached), seed
        if len(reached) < 300 and not system.free:
            assert set(labels(system, tree)) <= set(reached), seed


def test_nodes_say_how_they_arose_and_why_they_stop():
    tree = classical_tree(system_of("counters x y\ninit p x=1\np -> p y+1\np -> q x-1"))
    assert [(str(n.label), n.parent, n.transition, n.stop, n.stopped_by) for n in tree.nodes] == [
        ("p x=1", None, None, None, None),
        ("p x=1 y=ω", 0, 0, None, None),
        ("q", 0, 1, "dead", None),
        ("p x=1 y=ω", 1, 0, "repeat", 1),
        ("q y=ω", 1, 1, "dead", None),
    ]
    assert (str(tree.nodes[1].before), tree.nodes[1].accelerated) == ("p x=1 y=1", (0,))


def test_a_loop_through_the_test_pumps_only_if_it_restores_the_tested_counter():
    once = classical_tree(system_of("counters z y\ninit p\np -> p z==0 z+1 y+1"))
    assert [str(node.label) for node in once.nodes] == ["p", "p z=1 y=1"]
    always = classical_tree(system_of("counters z y\ninit p\np -> p z==0 y+1"))
    assert (str(always.nodes[1].label), always.nodes[1].origin) == ("p y=ω", "test")


def test_omega_hides_the_test():
    tree = classical_tree(system_of("counters z\ninit p z=1\np -> p z+2\np -> q z==0"))
    assert [node.hides_test for node in tree.nodes] == [False, True, True]
    assert {node.label.state for node in tree.nodes} == {"p"}


def test_a_tree_cut_short_says_so():
    system = system_of("counters z\ninit p z=1000000000\np -> p z-2")
    tree = classical_tree(system, 5000)
    assert (tree.status, tree.reason, len(tree.nodes)) == ("partial", "node limit", 5000)
    assert [node.stop for node in tree.nodes[-2:]] == [None, "cut"]
    stopped = classical_tree(system, budget=Budget(seconds=0))
    assert (stopped.status, stopped.reason, stopped.nodes[0].stop) == ("partial", "time limit", "cut")
