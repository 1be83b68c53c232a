"""Seeded random trees and random walks."""

from __future__ import annotations

import random
from collections.abc import Iterable

from uspr_viz.errors import TreeError
from uspr_viz.trees.graph import Graph, Shift, other_ports
from uspr_viz.trees.tree import Tree

Seed = int | random.Random | None


def as_random(seed: Seed) -> random.Random:
    """A generator from a seed; one passed in is used as it is."""
    return seed if isinstance(seed, random.Random) else random.Random(seed)


def random_tree(taxa: int | Iterable[str], seed: Seed = None) -> Tree:
    """A uniformly random tree on these labels, or on t1, t2, … if `taxa` is a count."""
    labels = [f"t{i + 1}" for i in range(taxa)] if isinstance(taxa, int) else sorted(taxa)
    rng, n = as_random(seed), len(labels)
    edges = [(0, 1)] if n > 1 else []
    for leaf in range(2, n):
        joint, index = n + leaf - 2, rng.randrange(len(edges))
        u, v = edges[index]
        edges[index] = (u, joint)
        edges += [(joint, v), (joint, leaf)]
    adjacency: list[list[int]] = [[] for _ in range(len(edges) + 1)]
    for u, v in edges:
        adjacency[u].append(v)
        adjacency[v].append(u)
    return Tree.from_adjacency(dict(enumerate(labels)), adjacency)


def random_walk(tree: Tree, moves: int, seed: Seed = None) -> list[Tree]:
    """`tree` and the trees after each of `moves` random SPR moves, each of which changes it."""
    if moves < 0:
        raise ValueError(f"moves is {moves}. Give a count of 0 or more.")
    if moves and len(tree) < 4:
        raise TreeError("No move changes a tree of fewer than four leaves. Use a larger tree.")
    rng, state, trees = as_random(seed), Graph.of(tree), [tree]
    while len(trees) <= moves:
        stem = rng.randrange(3 * len(tree), len(state.mate))
        rest = state.beyond(state.mate[stem]) - {stem // 3}
        targets = [p for p, q in enumerate(state.mate) if p < q and {p // 3, q // 3} <= rest]
        if targets:
            state = state.shifted(Shift(stem, other_ports(stem)[0], rng.choice(targets)))
            trees.append(state.tree())
    return trees
