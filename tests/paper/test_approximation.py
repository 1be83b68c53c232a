import pytest

from tests import brute_force as brute
from tests.reference import known_range, table
from uspr_viz import TaxaError, random_tree, random_walk, tbr_approximation


def check(a, b, distances):
    found = tbr_approximation(a, b)
    assert found.verify()
    assert found.lower <= max(distances) and min(distances) <= found.upper <= 3 * found.lower


@pytest.mark.parametrize("size", range(1, 9))
def test_bounds_hold_on_random_pairs(size):
    for seed in range(15):
        a, b = brute.random_pair(size, seed)
        check(a, b, [brute.tbr_distance(a, b)])


@pytest.mark.parametrize("name", ["small.tsv", "structured.tsv", "mammals.tsv"])
def test_bounds_hold_on_reference_pairs(name):
    for row in table(name):
        check(row["t1"], row["t2"], known_range(row["tbr"]))


def test_large_trees():
    first, *_, last = random_walk(random_tree(5000, seed=1), 3, seed=1)
    check(first, last, range(1, 4))


def test_pair_options():
    a, b = "((a,b),(c,d),(e,x));", "((a,c),(b,d),e);"
    with pytest.raises(TaxaError):
        tbr_approximation(a, b)
    assert repr(tbr_approximation(a, b, taxa="common")).startswith("<Approximation: 1 <= TBR")
