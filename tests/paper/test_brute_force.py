"""The oracles agree with one another and with the reference tables."""

import pytest

from tests import brute_force as brute
from tests.reference import table


@pytest.mark.parametrize("size", [4, 5, 6, 7])
def test_forests_count_real_moves(size):
    for seed in range(6):
        a, b = brute.random_pair(size, seed)
        assert brute.tbr_distance(a, b) == brute.tbr_distance_by_moves(a, b)
        assert brute.replug_distance(a, b) == brute.replug_distance_by_moves(a, b)


def test_small_reference_pairs():
    rows = [row for row in table("small.tsv") if row["t1"].count(",") < 7][::4]
    assert len(rows) > 10
    for row in rows:
        oracles = brute.tbr_distance, brute.replug_distance, brute.spr_distance
        found = [str(oracle(row["t1"], row["t2"])) for oracle in oracles]
        assert found == [row["tbr"], row["replug"], row["spr"]]


def test_the_star_needs_a_component_of_phi_alone():
    star = next(row for row in table("counterexamples.tsv") if row["name"] == "star")
    forests = brute.endpoint_forests(star["t1"], star["t2"], 3)
    assert {len(forest) - 1 for forest in forests} == {3}
    assert any(brute.parse("(*,*,*);") in forest for forest in forests)


def test_generators_follow_their_seed():
    assert brute.structured_pair(4, 1) == brute.structured_pair(4, 1) != brute.structured_pair(4, 2)
    assert brute.spr_distance(*brute.random_pair(9, 3, moves=2)) <= 2
