"""The checks accept exactly what brute force accepts."""

import random
from dataclasses import replace
from itertools import combinations, product

import pytest

from tests import brute_force as brute
from tests.paper.pairs import counterexample, plain
from uspr_viz import (
    Forest,
    Graph,
    MoveError,
    Path,
    Tree,
    VerificationError,
    mafs,
    random_tree,
    random_walk,
    replug,
    tbr,
)
from uspr_viz.results.forest import ForestEdge
from uspr_viz.trees.graph import Shift

STAR = Tree("(a,b,c);")


def accepts(result):
    try:
        return result.verify()
    except VerificationError:
        return False


def conceivable_edges(t1, t2):
    """Forest edges between any nodes that could be twins."""
    n, inner = len(t1), range(len(t1), len(t1.neighbours))
    twins = [(leaf, leaf) for leaf in range(n)] + list(product(inner, inner))
    for (u1, u2), (v1, v2) in combinations(twins, 2):
        if u1 != v1 and u2 != v2:
            yield ForestEdge(t1.route(u1, v1), t2.route(u2, v2))
    for u1, u2 in twins:
        for v1, v2 in product(t1.neighbours[u1], t2.neighbours[u2]):
            yield ForestEdge((u1, v1), (u2, v2), phi=True)


def disjoint_sets(edges, used=frozenset()):
    yield ()
    for index, edge in enumerate(edges):
        routes = enumerate(edge[:2])
        steps = {(side, frozenset(r[i : i + 2])) for side, r in routes for i in range(len(r) - 1)}
        if used.isdisjoint(steps):
            yield from ((edge, *rest) for rest in disjoint_sets(edges[index + 1 :], used | steps))


@pytest.mark.parametrize(
    ("a", "b"), [("(a,b);", "(a,b);"), ("(a,b,c);", "(a,b,c);"), ("(a,b,(c,d));", "(a,c,(b,d));")]
)
def test_exactly_the_real_forests_are_accepted(a, b):
    t1, t2 = Tree(a), Tree(b)
    sets = list(disjoint_sets(list(conceivable_edges(t1, t2))))
    for endpoint, oracle in ((False, brute.agreement_forests), (True, brute.endpoint_forests)):
        forests = (Forest(t1, t2, edges, endpoint) for edges in sets)
        assert set(map(plain, filter(accepts, forests))) == oracle(a, b, 10)


@pytest.mark.parametrize(
    ("edges", "endpoint", "reason"),
    [
        ([((leaf, 3), (leaf, 3), True) for leaf in range(3)], True, "dead tree at node 3"),
        ([((0, 3), (0, 3), True)], False, "only an endpoint forest"),
        ([((0, 3, 1), (0, 3, 1), True)], True, "exactly one edge"),
        ([((0, 1), (0, 1), False)], False, "share no edge"),
        ([((0, 3, 1), (0, 3, 2), False)], False, "trees disagree"),
        ([((0, 3, 1), (0, 3, 1), False)] * 2, False, "twice"),
        ([((0, 3), (0, 3), False)], False, "not 3"),
        ([((0, -1), (0, 3), False)], False, "not a route"),
        ([(None, "ab", False)], False, "not a route"),
    ],
)
def test_bad_forests_give_the_reason(edges, endpoint, reason):
    with pytest.raises(VerificationError, match=reason):
        Forest(STAR, STAR, tuple(ForestEdge(*edge) for edge in edges), endpoint).verify()


def test_a_forest_is_checked_against_both_trees():
    forest = mafs(*counterexample("star"))[0]
    assert not accepts(replace(forest, t2=forest.t1))
    with pytest.raises(VerificationError, match="same taxa"):
        replace(forest, t2=STAR).verify()


@pytest.mark.parametrize("metric", ["spr", "tbr"])
def test_one_move_reaches_exactly_the_neighbours(metric):
    text = brute.random_pair(6, 0)[0]
    t1, reached = Tree(text), set()
    start = Graph.of(t1)

    def shifts(state, stems):
        for stem, target in product(stems, range(len(state.mate))):
            shift = Shift(stem, stem - stem % 3 + (stem + 1) % 3, target)
            try:
                yield shift, state.shifted(shift)
            except MoveError:
                assert not accepts(Path("replug", t1, t1, ((shift,),))) or state is not start

    for first, middle in shifts(start, range(len(start.mate))):
        seconds = shifts(middle, [middle.mate[first.stem]]) if metric == "tbr" else ()
        for step, end in [((first,), middle), *(((first, s), end) for s, end in seconds)]:
            t2 = end.tree() if end.is_tree else t1
            path = Path(metric, t1, t2, (step,))
            assert accepts(path) == (middle.is_tree and end.is_tree)
            assert t2 == t1 or not accepts(replace(path, t2=t1))
            reached.add(brute.parse(t2.newick()))
    oracle = brute.spr_neighbours if metric == "spr" else brute.tbr_neighbours
    assert reached == oracle(brute.parse(text)) | {brute.parse(text)}


def test_bad_paths_give_the_reason():
    cyclic = replug(*counterexample("replug-shortcut")).path
    both_ends = tbr(*counterexample("both-ends")).path
    two_edges = Path.from_trees(random_walk(random_tree(30, seed=0), 2, seed=0))
    for path, reason in [
        (replace(cyclic, metric="spr"), "Move 1 .* leaves no tree"),
        (replace(cyclic, steps=cyclic.steps[:1]), "do not end at T2"),
        (replace(cyclic, metric="nni"), "not a kind of move"),
        (replace(both_ends, metric="spr"), "must shift one edge end"),
        (replace(two_edges, metric="tbr", steps=(sum(two_edges.steps, ()),)), "ends of one edge"),
    ]:
        with pytest.raises(VerificationError, match=reason):
            path.verify()


def test_corrupt_shifts_raise_nothing_else():
    rng, path = random.Random(0), replug(*counterexample("replug-shortcut")).path
    for junk in [-1, 1, 10**30, 2.0, None, True, "7", (), [[]]] * 6:
        shift = list(path.steps[0][0])
        shift[rng.randrange(3)] = junk
        for steps in (junk, (junk,), ((junk,),), ((shift,), path.steps[1])):
            assert not accepts(replace(path, steps=steps))
