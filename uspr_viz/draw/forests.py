"""A forest embedded in both trees, with its components set out below."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count, pairwise

from uspr_viz.draw import glyphs
from uspr_viz.draw.layout import LETTERINGS, Layout, Lettering, lay_out
from uspr_viz.draw.panels import Paint, Panel, draw_tree, heading, leading, length_of, pair_panels
from uspr_viz.draw.scene import Point, Scene, Stroke, box, line
from uspr_viz.draw.skeleton import Rings, Skeleton, fold_rings
from uspr_viz.draw.style import MUTED, PANEL, hue, letter, plural
from uspr_viz.results.forest import Component, Forest, Side

SIDES: tuple[Side, Side] = (0, 1)
_MOST_CARDS = 48
_CARD_LETTERINGS = (Lettering(12, True), Lettering(11, True), LETTERINGS[-2])


class Colouring:
    """A colour and a letter for each component, the largest first.

    They depend only on the leaves, so a forest keeps them when it gains φ nodes.
    """

    def __init__(self, forest: Forest) -> None:
        self.forest = forest
        self.components = sorted(forest, key=lambda c: (-len(c.labels), c.labels))
        self.rank_of_leaf = {
            forest.t1.leaf(label): rank
            for rank, component in enumerate(self.components)
            for label in component.labels
        }

    @staticmethod
    def paint(rank: int) -> Paint:
        """The paint of a component."""
        return Paint(hue(rank), f"c{rank}")

    @staticmethod
    def stroke(rank: int) -> Stroke:
        """The stroke of a component's edges."""
        return Stroke(hue(rank), glyphs.COMPONENT_WIDTH, link=f"c{rank}")

    def leaf(self, leaf: int) -> Paint:
        """The paint of a leaf."""
        return self.paint(self.rank_of_leaf[leaf])

    def edge_ranks(self, side: Side) -> dict[tuple[int, int], int]:
        """The component on each edge of one tree, both ways round, φ edges left out."""
        return {
            step: rank
            for rank, component in enumerate(self.components)
            for edge in component.edges
            if not edge.phi
            for u, v in pairwise(edge.route(side))
            for step in ((u, v), (v, u))
        }


def glyph_radius(layout: Layout) -> float:
    """The size of φ nodes and sockets, smaller where the tree is crowded."""
    return 9.5 if len(layout.outward) <= 20 else 8.0 if len(layout.outward) <= 45 else 6.5


def draw_embedded(
    scene: Scene, panel: Panel, colouring: Colouring, side: Side, *, letters: bool = True
) -> None:
    """One tree coloured by component, with cut edges dotted and φ nodes marked."""
    ranks = colouring.edge_ranks(side)
    draw_tree(
        scene,
        panel,
        lambda u, v: colouring.stroke(ranks[u, v]) if (u, v) in ranks else glyphs.CUT,
        colouring.leaf,
    )
    scene.explain("component", *(["cut"] if len(colouring.components) > 1 else []))
    draw_phis(scene, panel, colouring, side)
    if letters:
        edges = [
            (ranks[edge], panel.route(*edge)) for edge in panel.skeleton.edges() if edge in ranks
        ]
        draw_letters(scene, panel, colouring, edges)


def draw_phis(scene: Scene, panel: Panel, colouring: Colouring, side: Side) -> None:
    """Run each φ edge part of the way along its tree edge, and cap it."""
    radius = glyph_radius(panel.layout)
    for rank, component in enumerate(colouring.components):
        for edge in component.edges:
            u, v = edge.route(side)[:2]
            if edge.phi and panel.shows(u, v):
                stalk = leading(panel.route(u, v), 0.6)
                link = f"p{edge.in_t1[0]}-{edge.in_t1[1]} c{rank}"
                scene.over.append(line(stalk, colouring.stroke(rank)))
                scene.over.append(glyphs.phi(stalk[-1], hue(rank), radius, link=link))
                scene.explain("phi")


def draw_letters(
    scene: Scene, panel: Panel, colouring: Colouring, edges: Sequence[tuple[int, list[Point]]]
) -> None:
    """Put each component's letter on its longest edge, or on its one tip."""
    places = {}
    for tip, leaves in panel.skeleton.tips.items():
        inset = 3 * panel.layout.outward[tip] if len(leaves) > 1 else 0
        places[colouring.rank_of_leaf[leaves[0]]] = panel.layout.points[tip] - inset
    for rank, route in sorted(edges, key=lambda edge: length_of(edge[1])):
        places[rank] = leading(route, 0.5)[-1]
    size = min(15, panel.layout.lettering.font + 2)
    for rank, at in places.items():
        tags = {"link": f"c{rank}", "key": f"{panel.name}c{rank}"}
        scene.over.append(glyphs.badge(at, letter(rank), hue(rank), size, **tags))


def forest_panels(
    scene: Scene, colouring: Colouring, fold: bool | None = None, height: float = 400
) -> list[Panel]:
    """Place both trees below what the scene holds, with room on the edges between components."""
    forest = colouring.forest
    first, second = (
        frozenset(
            map(frozenset, set(forest.tree(side).edges()) - colouring.edge_ranks(side).keys())
        )
        for side in SIDES
    )
    room = complex(scene.width, height)
    return pair_panels(
        scene,
        forest.t1,
        forest.t2,
        apart=forest.partition,
        roomy=(first, second),
        fold=fold,
        room=room,
    )


def draw_pair(scene: Scene, forest: Forest, fold: bool | None = None, height: float = 400) -> None:
    """Both trees with the forest embedded, below what the scene holds."""
    colouring = Colouring(forest)
    for side, panel in zip(SIDES, forest_panels(scene, colouring, fold, height), strict=True):
        draw_embedded(scene, panel, colouring, side)


def size_in_words(forest: Forest) -> str:
    """What a forest costs, worked out."""
    components = plural(len(forest), "component")
    if not forest.endpoint:
        return f"{components}, so {plural(forest.cuts, 'cut')}"
    return (
        f"{components} and {plural(forest.phi_count, 'φ node')}, so its weight is "
        f"2 × ({len(forest)} − 1) − {forest.phi_count} = {forest.weight}"
    )


def forest_scene(forest: Forest, fold: bool | None = None, title: str = "") -> Scene:
    """The forest in both trees and on its own."""
    title = title or ("Endpoint agreement forest" if forest.endpoint else "Agreement forest")
    note = "Cut the dotted edges of either tree, and the same components are left."
    if forest.endpoint:
        note = (
            "A cut edge costs two moves, one for each end. A φ node marks an edge that hangs from "
            "the same place in both trees: only its φ end has to move, which saves one."
        )
    scene = Scene(f"{title}: {size_in_words(forest)}.", note)
    draw_pair(scene, forest, fold, 310 if len(forest.t1) <= 16 else 390)
    draw_components(scene, Colouring(forest))
    return scene


def draw_components(scene: Scene, colouring: Colouring, title: str = "Forest") -> None:
    """Each component as a small tree on a card, in rows below what the scene holds."""
    shapes = [_ComponentShape(component) for component in colouring.components[:_MOST_CARDS]]
    layouts = [card_layout(shape.skeleton) for shape in shapes]
    for rank, layout in enumerate(place_cards(scene, layouts, title)):
        paint, panel = colouring.paint(rank), Panel(shapes[rank].skeleton, layout)
        stroke = colouring.stroke(rank)._replace(width=2.4)
        draw_tree(scene, panel, lambda u, v, s=stroke: s, lambda leaf, p=paint: p)  # type: ignore[misc]
        for node, link in shapes[rank].phis.items():
            scene.over.append(glyphs.phi(layout.points[node], paint.colour, link=f"{link} c{rank}"))
            scene.explain("phi")
    if hidden := len(colouring.components) - len(shapes):
        scene.paragraph(1j * scene.height, f"and {hidden} more", scene.width, colour=MUTED)


def card_layout(skeleton: Skeleton) -> Layout:
    """A component at card size."""
    tips = len(skeleton.tips)
    room = complex(420, 96 if tips <= 4 else 150 if tips <= 12 else 230)
    return lay_out(skeleton, room, _CARD_LETTERINGS, spacing=52 if tips <= 3 else 40)


def place_cards(scene: Scene, layouts: Sequence[Layout], title: str) -> list[Layout]:
    """Draw a lettered card for each layout, stacking low ones, and return the layouts on them."""
    heading(scene, 1j * (scene.height + 4), title)
    gap, padding = 6.0, 30 + 8j
    row_top = scene.height + 4
    x, y, column, row = 0.0, 0.0, 0.0, 0.0
    placed = []
    for rank, layout in enumerate(layouts):
        size = layout.size + padding
        if y and (y + size.imag > row or x + size.real > scene.width):
            x, y, column = x + column + gap, 0.0, 0.0
        if x and x + size.real > scene.width:
            x, row_top, row = 0.0, row_top + row + gap, 0.0
        corner = complex(x, row_top + y)
        link = f"c{rank}"
        scene.under.append(box(corner, size, PANEL, 6, link=link, class_="card"))
        scene.over.append(glyphs.badge(corner + 13 + 13j, letter(rank), hue(rank), link=link))
        scene.reach(corner + size)
        placed.append(layout.at(corner + 24 + 4j))
        y, column, row = y + size.imag + gap, max(column, size.real), max(row, size.imag)
    return placed


class _ComponentShape:
    """A component as a tree of its own, with the subtrees that hold no φ folded."""

    def __init__(self, component: Component) -> None:
        leaves = [code for code in component.shape if code >= 0]
        rings: Rings = {leaf: [] for leaf in leaves}
        self.phis: dict[int, str] = {}
        fresh = count(-2, -1)
        links = []
        for edge in component.edges:
            end = next(fresh) if edge.phi else edge.in_t1[-1]
            links.append((edge.in_t1[0], end))
            if edge.phi:
                self.phis[end] = f"p{edge.in_t1[0]}-{edge.in_t1[1]}"
        if not leaves and not links:
            links.append((next(fresh), next(fresh)))
            self.phis = dict.fromkeys(links[0], "")
        for u, v in links:
            rings.setdefault(u, []).append(v)
            rings.setdefault(v, []).append(u)
        tips: dict[int, tuple[int, ...]] = {leaf: (leaf,) for leaf in leaves}
        tips |= dict.fromkeys(self.phis, ())
        self.skeleton = fold_rings(
            component.taxa, rings, tips, 8, lambda node, a, b: bool(tips[a] and tips[b])
        )
