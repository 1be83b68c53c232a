"""What both ends of a path share but its middle loses: common clusters and common paths."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, groupby
from typing import Literal

from uspr_viz.errors import VerificationError
from uspr_viz.results.forest import Forest
from uspr_viz.trees.graph import Graph
from uspr_viz.trees.tree import Tree


@dataclass(frozen=True)
class Break:
    """Something common to both trees that move `broken_by` breaks and `reformed_by` restores.

    Moves count from 1, so `states[broken_by:reformed_by]` lack it; one move can both cut a common
    path and re-form it. `sides` are the two halves of a cluster's split, the smaller first, or
    the two components that a common path joins.
    """

    kind: Literal["cluster", "path"]
    sides: tuple[frozenset[str], frozenset[str]]
    broken_by: int
    reformed_by: int


def broken_clusters(t1: Tree, t2: Tree, states: Sequence[Graph]) -> tuple[Break, ...]:
    """Every stretch of `states` that lacks a split of both trees."""
    taxa = frozenset(t1.labels)
    splits = [_splits(state) for state in states]
    breaks = []
    for split in sorted(t1.splits() & t2.splits(), key=sorted):
        small, large = sorted((split, taxa - split), key=len)
        gaps = _gaps([split in present for present in splits])
        breaks += [Break("cluster", (small, large), *gap) for gap in gaps]
    return tuple(sorted(breaks, key=lambda found: found.broken_by))


def broken_paths(
    forest: Forest, states: Sequence[Graph], pruned: Sequence[frozenset[str]]
) -> tuple[Break, ...]:
    """Every stretch of `states` that does not join two components the way both trees do.

    `pruned` has the leaves that each move cuts off. States with a cycle are passed over, since
    two components need not have one path there.
    """
    trees = [state.tree() if state.is_tree else None for state in states]
    breaks = []
    for one, other, joined in joinable_pairs(forest):
        whole = [tree is None or _agree(forest.t1, tree, joined) for tree in trees]
        gaps = list(_gaps(whole))
        for move, side in enumerate(pruned, 1):
            stays_whole = all(whole[i] and trees[i] is not None for i in (move - 1, move))
            if stays_whole and (one <= side) != (other <= side):
                gaps.append((move, move))
        breaks += [Break("path", (one, other), *gap) for gap in gaps]
    return tuple(sorted(breaks, key=lambda found: found.broken_by))


def joinable_pairs(
    forest: Forest,
) -> Iterator[tuple[frozenset[str], frozenset[str], list[frozenset[str]]]]:
    """The components that a common path joins, each pair with the partition that joins them."""
    groups = sorted(forest.partition, key=min)
    for one, other in combinations(groups, 2):
        joined = [one | other, *(group for group in groups if group not in (one, other))]
        if _agree(forest.t1, forest.t2, joined):
            yield one, other, joined


def _agree(t1: Tree, t2: Tree, groups: list[frozenset[str]]) -> bool:
    try:
        Forest.from_partition(t1, t2, groups)
    except VerificationError:
        return False
    return True


def _splits(state: Graph) -> frozenset[frozenset[str]]:
    """The sets of leaves that one edge cuts off, named by the side without the first label."""
    if state.is_tree:
        return state.tree().splits()
    taxa = frozenset(state.labels)
    ports = (port for port, mate in enumerate(state.mate) if mate >= 0)
    sides = (state.labels_beyond(port) for port in ports if port // 3 not in state.beyond(port))
    return frozenset(taxa - side if state.labels[0] in side else side for side in sides)


def _gaps(present: list[bool]) -> Iterator[tuple[int, int]]:
    for there, run in groupby(range(len(present)), present.__getitem__):
        if not there:
            indices = list(run)
            yield indices[0], indices[-1] + 1
