"""Distances, paths and forests against exhaustive search."""

import pytest

import uspr_viz
from tests import brute_force
from tests.solvers.pairs import deadlocked, small_pairs
from uspr_viz import Tree

ORACLES = {
    "tbr": brute_force.tbr_distance,
    "replug": brute_force.replug_distance,
    "spr": brute_force.spr_distance,
}


@pytest.mark.parametrize("metric", ORACLES)
def test_distances(metric):
    for a, b in small_pairs(25):
        result = getattr(uspr_viz, metric)(a, b, progress=False)
        assert result.distance == ORACLES[metric](a, b), (a, b)
        assert result.verify()


def test_spr_distance_above_the_replug_distance():
    pairs = [pair for pair in deadlocked(25, (3,), (2, 4)) if len(pair[0]) <= 9]
    pairs = [pair for pair in pairs if uspr_viz.spr(*pair).distance <= 4][:3]
    assert len(pairs) == 3
    for a, b in pairs:
        assert uspr_viz.spr(a, b).distance == brute_force.spr_distance(a.newick(), b.newick())


def as_oracle_forests(forests):
    found = [brute_force.parse_forest(forest.newick()) for forest in forests]
    assert forests.complete and forests.verify() and len(set(found)) == len(found)
    return set(found)


def test_meafs():
    for a, b in small_pairs(12):
        weight = brute_force.replug_distance(a, b)
        assert as_oracle_forests(uspr_viz.meafs(a, b)) == brute_force.endpoint_forests(a, b, weight)


def test_maximal_eafs():
    for a, b in small_pairs(6, sizes=(5, 6)):
        weight = brute_force.replug_distance(a, b) + 1
        found = uspr_viz.maximal_eafs(a, b, weight)
        assert as_oracle_forests(found) == brute_force.endpoint_forests(a, b, weight, maximal=True)
        assert [forest.weight for forest in found] == sorted(forest.weight for forest in found)


def test_a_limit_on_forests_is_reported():
    a, b = "(a,b,(c,d));", "(a,c,(b,d));"
    everything = uspr_viz.meafs(a, b)
    assert not uspr_viz.meafs(a, b, limit=2).complete
    assert len(uspr_viz.meafs(a, b, limit=2)) == 2
    assert uspr_viz.meafs(a, b, limit=len(everything)).complete
    assert not uspr_viz.meafs(a, b, timeout=0).complete


@pytest.mark.parametrize("newick", ["a;", "(a,b);", "(a,b,c);", "((a,b),(c,d),e);"])
def test_equal_trees(newick):
    for metric in ORACLES:
        result = getattr(uspr_viz, metric)(newick, newick)
        assert (result.distance, result.path.trees) == (0, (Tree(newick),))
        assert len(result.forest) == 1 and result.verify()
    assert [len(forest) for forest in uspr_viz.meafs(newick, newick)] == [1]
    assert [len(forest) for forest in uspr_viz.maximal_eafs(newick, newick, 0)] == [1]


def geodesic_moves(a, b):
    """Every move on an optimal path, by breadth-first search from both ends."""
    distance = brute_force.spr_distance(a, b)
    near_goal = [{brute_force.parse(b)}]
    for _ in range(distance - 1):
        near_goal.append(set().union(*map(brute_force.spr_neighbours, near_goal[-1])))
    layer, moves = {brute_force.parse(a)}, set()
    for ring in reversed(near_goal):
        made = {(x, y) for x in layer for y in brute_force.spr_neighbours(x) & ring}
        layer, moves = {y for _, y in made}, moves | made
    return moves


def test_the_graph_of_optimal_paths():
    stuck = [(a.newick(), b.newick()) for a, b in deadlocked(25, (3,), (2, 4))]
    stuck = sorted((pair for pair in stuck if uspr_viz.spr(*pair).distance == 3), key=len)[:1]
    assert stuck
    for a, b in [*small_pairs(5), *stuck]:
        graph = uspr_viz.optimal_paths(a, b)
        trees = [[brute_force.parse(tree.newick()) for tree in layer] for layer in graph.layers]
        moves = {
            (trees[step][i], trees[step + 1][j])
            for step, pairs in enumerate(graph.moves)
            for i, j in pairs
        }
        assert graph.complete and graph.verify()
        assert moves == (geodesic_moves(a, b) if graph.distance else set())
        assert len({path.trees for path in graph}) == graph.count
