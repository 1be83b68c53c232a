"""The seeded pairs that these tests share."""

from tests import brute_force as brute
from tests.reference import table


def small_pairs(seeds):
    """Random pairs of 1 to 8 leaves, and structured pairs of up to 10."""
    for seed in range(seeds):
        yield brute.random_pair(1 + seed % 8, seed)
        yield brute.structured_pair(3 + seed % 2, seed, sizes=(1, 3) if seed % 2 == 0 else (2, 2))


def counterexample(name):
    row = next(row for row in table("counterexamples.tsv") if row["name"] == name)
    return row["t1"], row["t2"]


def plain(forest):
    """A forest of the package in the oracles' form."""
    return brute.parse_forest(forest.newick())


def pieces(tree, cuts):
    """The sets of labels left when these edges are removed."""
    group = list(range(len(tree.neighbours)))
    for parent, child in tree.walk(0):
        if parent >= 0 and (parent, child) not in cuts:
            group[child] = group[parent]
    owners = set(group[: len(tree)])
    return {frozenset(x for n, x in enumerate(tree.labels) if group[n] == g) for g in owners}
