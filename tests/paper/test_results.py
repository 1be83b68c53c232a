"""Forests and paths, against brute force."""

import random
from itertools import groupby

import pytest

from tests import brute_force as brute
from tests.paper.pairs import plain
from tests.reference import data_file
from uspr_viz import (
    Forest,
    Graph,
    MoveError,
    Path,
    Tree,
    VerificationError,
    random_tree,
    random_walk,
    read_trees,
    spr_move,
)


def partitions(labels):
    if not labels:
        yield frozenset()
        return
    for rest in partitions(labels[1:]):
        for group in (frozenset(), *rest):
            yield rest - {group} | {group | {labels[0]}}


@pytest.mark.parametrize("size", range(1, 8))
def test_a_partition_is_accepted_exactly_when_it_is_an_agreement_forest(size):
    a, b = brute.random_pair(size, 0)
    t1, t2 = Tree(a), Tree(b)
    expected = {brute.partition(forest): forest for forest in brute.agreement_forests(a, b, size)}
    for groups in partitions(t1.labels):
        if groups in expected:
            forest = Forest.from_partition(t1, t2, groups)
            assert forest.verify() and plain(forest) == expected[groups]
            assert forest.partition == groups and forest.weight == 2 * (len(groups) - 1)
        else:
            with pytest.raises(VerificationError):
                Forest.from_partition(t1, t2, groups)


def replug_walk(tree, moves, rng):
    """Random replug moves, through cycles or not, that end at a tree."""
    while True:
        state, steps = Graph.of(tree), []
        while len(steps) < moves:
            try:
                pruned = rng.choice(state.edges())[:: rng.choice([1, -1])]
                shift = state.shift_for(pruned, rng.choice(state.edges()))
                state = state.shifted(shift)
            except MoveError:
                continue
            steps.append((shift,))
        if state.is_tree:
            return Path("replug", tree, state.tree(), tuple(steps))


def test_the_forest_under_any_path_is_an_eaf_with_a_phi_for_each_moved_end():
    rng, repeats, cycles = random.Random(0), 0, 0
    for seed in range(250):
        path = replug_walk(random_tree(4 + seed % 5, seed), 1 + seed % 4, rng)
        assert path.verify() and path.forest.verify() and repr(path)
        extra = sum(len(moves) - 1 for moves in path.ends_moved_twice.values())
        assert path.forest.weight == len(path) - extra
        if seed < 14:
            a, b = path.t1.newick(), path.t2.newick()
            assert plain(path.forest) in brute.endpoint_forests(a, b, path.forest.weight)
        repeats += extra
        cycles += not all(state.is_tree for state in path.states)
    assert repeats > 10 and cycles > 10


@pytest.mark.parametrize("size", [6, 10, 80])
def test_broken_clusters_are_the_common_splits_that_go_missing(size):
    broken = 0
    for seed in range(8):
        out = random_walk(random_tree(size, seed), 3, seed)
        trees = out + out[-2:0:-1]
        path, expected = Path.from_trees(trees), set()
        assert list(path.trees) == trees and path.forest.verify()
        splits = [tree.splits() for tree in trees]
        for split in splits[0] & splits[-1]:
            present = [split in there for there in splits]
            runs = (list(run) for there, run in groupby(range(6), present.__getitem__) if not there)
            expected |= {(split, run[0], run[-1] + 1) for run in runs}
        found = {
            (next(s for s in b.sides if trees[0].labels[0] not in s), b.broken_by, b.reformed_by)
            for b in path.broken_clusters
        }
        assert found == expected
        broken += len(found)
    assert broken


def test_an_end_that_moves_twice():
    trees = [Tree("((a,b),(c,d),((e,f),(g,h)));")]
    for prune, onto in [("a", "e"), ("c", "b"), ("a", "h")]:
        trees.append(spr_move(trees[-1], prune, onto))
    path = Path.from_trees(trees)
    assert path.ends_moved_twice == {1: (1, 3)} and path.forest.weight == 2
    assert path.describe(1) == "Move 1 of 3: prune a and regraft it beside e."


def test_the_reference_path_breaks_a_common_path():
    path = Path.from_trees(read_trees(data_file("break-common-path.path.tre")))
    joined = [{label[0] for side in b.sides for label in side} for b in path.broken_paths]
    assert path.verify() and len(path) == 7 and {"a", "g"} in joined


def test_bad_paths():
    tree = random_tree(12, seed=0)
    for trees in (
        [],
        [tree, tree],
        [tree, random_tree(12, seed=1)],
        [tree, random_tree(5, seed=1)],
    ):
        with pytest.raises(MoveError):
            Path.from_trees(trees)
    with pytest.raises(IndexError, match="numbered 1 to 0"):
        Path.from_trees([tree]).describe(1)
