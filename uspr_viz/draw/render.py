"""Turn a scene into SVG. toytree draws the branches and tip labels, and our marks go round them."""

from __future__ import annotations

import copy
import html
import math
from collections.abc import Sequence
from typing import Any
from xml.etree.ElementTree import Element, tostring

import numpy as np
import toyplot
import toyplot.mark
import toyplot.svg
from toytree.drawing import ToyTreeMark
from toytree.style import TreeStyle, tree_style_to_css_dict

from uspr_viz.draw.glyphs import legend
from uspr_viz.draw.scene import Scene, TreeDrawing, box, element, group, stroke_attributes, tag
from uspr_viz.draw.style import DARK, FONT_FAMILY, MUTED, PAPER, printable

MARGIN = 8.0
_BASE_STYLE = tree_style_to_css_dict(TreeStyle())


class _PlacedTree(ToyTreeMark):
    """A toytree mark in pixels. Measuring it for the axes would be most of the drawing time."""

    def domain(self, axis: str) -> tuple[float, float]:
        return 0.0, 1.0

    def extents(self, axis: Any) -> Any:
        return toyplot.mark.Mark.extents(self, axis)


def to_svg(
    scene: Scene, *, standalone: bool = True, dark: bool = False, heading_height: float = 0
) -> Element:
    """The scene with its legend. A standalone one also has its sentences and a background."""
    heading = Scene()
    if standalone and scene.caption:
        below = heading.paragraph(0j, scene.caption, scene.width, 15, bold=True)
        heading.height = heading.paragraph(1j * below, scene.note, scene.width, colour=MUTED) + 6
        heading.reach(1j * heading_height)
    key, key_height = legend(scene.legend, scene.width)
    width = math.ceil(scene.width + 2 * MARGIN)
    height = math.ceil(heading.height + scene.height + key_height + 2 * MARGIN + 6)
    root = element(
        "svg",
        xmlns="http://www.w3.org/2000/svg",
        width=width,
        height=height,
        viewBox=f"{-MARGIN:g} {-MARGIN:g} {width} {height}",
        font_family=FONT_FAMILY,
        stroke_linecap="round",
        stroke_linejoin="round",
        role="img" if standalone else "group",
        aria_label=printable(scene.caption),
    )
    root.set("xml:space", "preserve")
    if standalone:
        root.append(box(-MARGIN * (1 + 1j), complex(width, height), PAPER, 0))
    body = [*scene.under, *_toytree_groups(scene.trees), *scene.over]
    body.append(group([key], 1j * (scene.height + 6)))
    root.extend([*heading.over, group(body, 1j * heading.height, class_="scene")])
    return _darkened(root) if dark else root


def svg_text(root: Element) -> str:
    """An SVG element as text."""
    return tostring(root, encoding="unicode")


def _darkened(root: Element) -> Element:
    root = copy.deepcopy(root)
    for node in root.iter():
        for name in ("fill", "stroke"):
            if (colour := node.get(name, "")) in DARK:
                node.set(name, DARK[colour])
    return root


def _toytree_groups(drawings: Sequence[TreeDrawing]) -> list[Element]:
    drawings = [drawing for drawing in drawings if drawing.branches or drawing.labels]
    if not drawings:
        return []
    # Axes on which a unit is a pixel. Toyplot's y runs upwards.
    canvas = toyplot.Canvas(100, 100)
    axes = canvas.cartesian(
        show=False, bounds=(0, 100, 0, 100), padding=0, xmin=0, xmax=100, ymin=-100, ymax=0
    )
    for drawing in drawings:
        axes.add_mark(_mark(drawing))
    groups = toyplot.svg.render(canvas).findall(".//g[@class='toytree-mark-Toytree']")
    for drawn, drawing in zip(groups, drawings, strict=True):
        _restyle(drawn, drawing)
    return groups


def _mark(drawing: TreeDrawing) -> ToyTreeMark:
    tips = len(drawing.labels)
    spare = [0j] * max(1, len(drawing.branches) + 1 - tips - len(drawing.points))
    points = np.array([*(label.at for label in drawing.labels), *drawing.points, *spare])
    edges = np.array([(tips + b.end, tips + b.start) for b in drawing.branches] or [(0, 0)])
    table = np.column_stack([points.real, -points.imag])
    style = copy.deepcopy(_BASE_STYLE)
    style["tip_labels_style"] |= {"font-size": f"{drawing.font}px", "-toyplot-anchor-shift": 0}
    style |= {
        "layout": "unrooted",
        "edge_type": "c",
        "node_sizes": np.zeros(1),
        "node_labels": None,
        "admixture_edges": None,
        "tip_labels_align": False,
        # Toyplot reads labels as markup.
        "tip_labels": [html.escape(printable(label.text)) or " " for label in drawing.labels],
        "tip_labels_angles": [label.angle % 360 for label in drawing.labels],
    }
    # Toytree draws one edge fewer than it has nodes; the repeats that pad the table are dropped.
    padded = np.resize(edges, (len(table) - 1, 2))
    return _PlacedTree(ntable=table, ttable=table[:tips], etable=padded, **style)


def _restyle(drawn: Element, drawing: TreeDrawing) -> None:
    """Swap toytree's inline styles for attributes that a theme can override, and add our tags."""
    del drawn.attrib["id"]
    edges, labels = drawn[0], drawn[-1]
    drawn[:] = [edges, labels]
    edges.attrib = {"class": "toytree-Edges", "fill": "none"}
    edges[:] = edges[: len(drawing.branches)]
    for path, branch in zip(edges, drawing.branches, strict=True):
        path.attrib = {"d": path.attrib["d"]}
        tag(path, key=branch.key, **stroke_attributes(branch.stroke))
    labels.attrib = {"class": "toytree-TipLabels", "font-size": f"{drawing.font:g}"}
    for holder, label in zip(labels, drawing.labels, strict=True):
        # Anchoring at the tip keeps a label in place in a font that toyplot did not measure.
        flipped = 90 < label.angle % 360 < 270
        words = element("text", y=0.35 * drawing.font, text_anchor="end" if flipped else None)
        words.text = printable(label.text)
        holder[:] = [words]
        if "rotate" not in holder.get("transform", ""):
            holder.set("transform", holder.get("transform", "") + "rotate(0)")
        tag(holder, fill=label.colour, **label.tags)
