"""The picture of all optimal paths."""

from dataclasses import replace
from xml.etree.ElementTree import fromstring

import pytest

import uspr_viz

SVG = "{http://www.w3.org/2000/svg}"


def graph_of(name):
    return uspr_viz.optimal_paths(uspr_viz.gallery[name].t1, uspr_viz.gallery[name].t2)


def dots(figure):
    """The centre and radius of each tree's dot, by the tree's Newick."""
    found = {}
    for dot in fromstring(figure.svg).iter(f"{SVG}circle"):
        if title := dot.findtext(f"{SVG}title"):
            x, y = dot.get("transform").removeprefix("translate(").removesuffix(")").split()
            found[title] = float(x), float(y), float(dot.get("r"))
    return found


def test_each_layer_is_a_column_and_any_path_can_be_picked_out():
    graph = graph_of("move-twice")
    for number, path in enumerate(graph):
        drawn = dots(graph.draw(path=number))
        assert {t for t, dot in drawn.items() if dot[2] == 8} == {t.newick() for t in path.trees}
    columns = [{drawn[tree.newick()][0] for tree in layer} for layer in graph.layers]
    assert all(len(column) == 1 for column in columns)
    assert [min(column) for column in columns] == sorted({x for x, _, _ in drawn.values()})
    assert "7 optimal SPR paths of 5 moves" in graph.draw().svg
    assert "tree on an optimal path" in graph._repr_mimebundle_()["image/svg+xml"]
    with pytest.raises(IndexError, match="0 to 6"):
        graph.draw(path=7)


def test_each_of_many_trees_has_a_place_on_one_screen():
    graph = uspr_viz.optimal_paths(*(uspr_viz.random_tree(9, seed=seed) for seed in (2, 12)))
    drawn = dots(graph.draw())
    assert len(set(drawn.values())) == sum(map(len, graph.layers)) > 100
    assert max(y for _, y, _ in drawn.values()) < 700


def test_an_unfinished_graph_and_equal_trees_are_told_truly():
    assert "At least 2 optimal" in replace(graph_of("both-ends"), complete=False).draw().svg
    same = uspr_viz.optimal_paths("(a,b,(c,d));", "(a,b,(c,d));")
    assert "1 optimal SPR path of 0 moves" in same.draw().svg
