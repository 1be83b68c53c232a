"""Every exercise takes a right answer, explains a wrong one, and survives any other."""

import re

import pandas as pd
import pytest

import uspr_viz
from tests.pictures.helpers import THREE_SOCKETS
from tests.reference import ROOT
from uspr_viz import Path, Tree, gallery
from uspr_viz.course import animal_pair, check, write_study
from uspr_viz.course.exercises import EXERCISES

LADDER = Tree("((((a,b),c),d),(e,(f,(g,h))));")
TARGET = Tree("((c,d),e,(f,(g,(h,(a,b)))));")
SEVEN = Tree("((a,b),c,(d,(e,(f,g))));"), Tree("((a,c),(d,g),((e,b),f));")
TABLE = pd.DataFrame(
    {"tbr": [1, 2, 2, 4], "replug": [1, 2, 3, 4], "spr": [1, 4, 3, None], "name": list("wxyz")}
).assign(distance=lambda table: table["spr"])
QUEUE = {"P": (2, 4, "replug"), "Q": (1, 4, "one"), "R": (3, 5, "one"), "S": (2, 4, "one")}


def trees(name):
    return gallery[name].t1, gallery[name].t2


def renamed(name):
    return [tree.relabel({"a1": "z"}) for tree in trees(name)]


# For each exercise: a right answer, a wrong one, and what the notebook gives with it.
CASES = {
    "one-move": lambda: (TARGET.newick(), LADDER, LADDER),
    "tbr-below-spr": lambda: ("both-ends", "break-cluster"),
    "reaches": lambda: (uspr_viz.spr_move(LADDER, {"a", "b"}, "h"), LADDER, TARGET),
    "neighbours": lambda: (2 * 17 * 33, 1000),
    "one-tbr-two-spr": lambda: (uspr_viz.tbr_move(LADDER, set("abcd"), "a", "h"), TARGET, LADDER),
    "maximum-forest": lambda: (["acdef", "b", "g"], ["acd", "b", "ef", "g"], *SEVEN),
    "maximal-forest": lambda: (["abe", "c", "d"], ["acde", "b"], *trees("maximal-not-maximum")),
    "shortest-path": lambda: (
        Path.from_trees([LADDER, TARGET]),
        Path.from_trees([LADDER, TARGET, LADDER, TARGET]),
        LADDER,
        TARGET,
    ),
    "cluster-cost": lambda: (1, 0, *trees("break-cluster")),
    "replug-below-spr": lambda: (renamed("replug-shortcut"), renamed("both-ends")),
    "star-weight": lambda: (3, 4),
    "most-phis": lambda: (
        {2, 3, 4, 5},
        {0, 3, 4},
        uspr_viz.Decoration.of(uspr_viz.meafs(*THREE_SOCKETS)[0]).saf,
    ),
    "edge-cover": lambda: (4, 3, [(0, 3), (0, 4), (0, 5), (1, 3), (2, 3)]),
    "first-out": lambda: ("S", "Q", QUEUE),
    "expansions": lambda: (1, 2, LADDER, TARGET),
    "tight-share": lambda: (0.67, 0.5, TABLE),
    "widest-gap": lambda: (2, 1, TABLE),
    "common-taxa": lambda: (2, 1, "((a,b),(c,d),(e,f,g));", "((a,c),(b,d),(e,f,(g,h)));"),
    "farthest": lambda: ("x", "z", TABLE),
}


@pytest.mark.parametrize("name", EXERCISES)
def test_an_exercise_marks_every_answer(name):
    right, wrong, *given = CASES[name]()
    assert check(name, right, *given).outcome == "right"
    assert check(name, ..., *given).outcome == "unanswered"
    for answer in (wrong, "<b>(", -7, [], [[None]], object()):
        verdict = check(name, answer, *given)
        assert verdict.outcome == "wrong" and not verdict
        assert "Hint 2" in verdict._repr_html_() and "<b>(" not in verdict._repr_html_()


def test_the_notebooks_set_every_exercise_once():
    text = "".join(path.read_text("utf-8") for path in (ROOT / "notebooks").glob("*.ipynb"))
    assert sorted(re.findall(r'check\(\\"([\w-]+)', text)) == sorted(EXERCISES)


def test_an_unknown_exercise_lists_the_known_ones():
    with pytest.raises(KeyError, match="one-move"):
        check("two-moves", 1)


def test_the_stand_in_pair_is_three_moves_apart():
    assert uspr_viz.spr(*animal_pair()).distance == 3


def test_the_study_is_as_messy_as_it_says_and_replaces_nothing(tmp_path):
    write_study(tmp_path)
    reference, genes = tmp_path / "species.tre", tmp_path / "genes"
    table = uspr_viz.compare_to(reference, genes, polytomies="resolve", workers=1)
    assert list(table["status"]).count("error") == 1 and table["resolved"].sum() == 1
    counts = uspr_viz.moved_taxa(table).counts
    assert max(counts.keys(), key=counts.get) == "Horse"
    reference.write_text("mine")
    with pytest.raises(FileExistsError, match="empty folder"):
        write_study(tmp_path)
    assert reference.read_text() == "mine"
