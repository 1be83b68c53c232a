"""Seeded pairs that exercise the rare parts of the solvers."""

import random
from functools import cache
from itertools import count, islice

import uspr_viz
from tests import brute_force
from uspr_viz import Tree
from uspr_viz.trees.moves import spr_shifts


def small_pairs(how_many, sizes=(6, 7)):
    """Random and structured pairs as Newick, small enough for brute force."""
    for seed in range(how_many):
        yield brute_force.random_pair(sizes[seed % len(sizes)], seed)
        yield brute_force.structured_pair(3, seed, sizes=(1, 3))


def all_structured(pieces=(3, 4), sizes=(2, 5)):
    for seed in count():
        yield uspr_viz.structured_pair(pieces[seed % len(pieces)], seed, sizes=sizes)


@cache
def deadlocked(how_many, pieces=(3, 4), sizes=(2, 5)):
    """Pairs whose SPR distance is above their replug distance."""
    pairs = (uspr_viz.compare(*pair, progress=False) for pair in all_structured(pieces, sizes))
    stuck = (pair for pair in pairs if pair.spr.distance > pair.replug.distance)
    return [(pair.t1, pair.t2) for pair in islice(stuck, how_many)]


def with_chains(t1, t2, seed, chains=2, length=5):
    """The pair with some leaves drawn out into common chains, each either way round."""
    rng, texts = random.Random(seed), [t1.newick(), t2.newick()]
    for number in range(chains):
        links = [f"chain{number}_{i}" for i in range(length)]
        for side, text in enumerate(texts):
            tree = Tree(text)
            u, v = rng.choice(tree.edges())
            adjacency = [list(neighbours) for neighbours in tree.neighbours]
            leaves = dict(enumerate(tree.labels))
            for label in links[:: rng.choice((1, -1))]:
                joint = len(adjacency)
                adjacency[u][adjacency[u].index(v)] = adjacency[v][adjacency[v].index(u)] = joint
                adjacency += [[u, v, joint + 1], [joint]]
                leaves[joint + 1], u = label, joint
            texts[side] = Tree.from_adjacency(leaves, adjacency).newick()
    return Tree(texts[0]), Tree(texts[1])


def hidden_walk(t1, moves, seed):
    """A walk that mostly moves ends beside its earlier moves, where they hinder each other."""
    rng, state, touched = random.Random(seed), uspr_viz.Graph.of(t1), set()
    trees = [t1]
    for _ in range(moves):
        shifts = list(spr_shifts(state))
        for _ in range(2):
            near = [s for s in shifts if rng.choice((s.joint, s.target // 3)) in touched]
            shifts = near if near and rng.random() < 0.6 else shifts
        shift = rng.choice(shifts)
        state = state.shifted(shift)
        touched |= {shift.joint, state.mate[shift.stem] // 3}
        trees.append(state.tree())
    return trees
