"""Walk the paths of a finished sweep: each is one forest, given as the rule of every row.

A cursor skips forests that match an earlier one in everything it is told to *watch*. A search
that watches only what made its forests fail thus never repeats a failure for the sake of choices
elsewhere in the trees.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from uspr_viz.kernels.compile import Ints, Longs, kernel, step
from uspr_viz.kernels.grammar import APEX, COST, DEAD, KIND, Grammar
from uspr_viz.kernels.hashing import random_below, scramble
from uspr_viz.kernels.sweep import (
    ADDED,
    BELOW_PHI,
    CLAIMANT,
    EXCESS,
    FIRST_LINK,
    LAYER_ROW,
    LAYERS,
    LINK_RULE,
    NEXT_LINK,
    NODES,
    NONE,
    SOURCE,
    Sweep,
)

# How closely a row is watched: not, whether a component runs along the edge above it, or fully.
UNWATCHED, COVERAGE, FULLY = range(3)
COMPONENT_COUNT = -1
"""The entry of a watch list for the number of components. Rows come first, then resources."""
# Columns of Cursor.path, which has a row for each layer and one above the last.
TAKEN, SPARE, DIGEST = range(3)
# Entries of Cursor.counts.
RANDOM, LAYER, SALT, STEPS = range(4)

FOUND, EXHAUSTED, PAUSED = range(3)
_STEPS_PER_CALL = 200_000


class Cursor(NamedTuple):
    """A place in the list of a diagram's paths, which are walked from the last layer back."""

    counts: Longs
    rules: Ints
    layers: Ints
    nodes: Ints
    links: Ints
    path: Longs
    """The link taken into each layer, the excess left for earlier ones, and what was watched."""
    watch: Ints
    seen: Longs
    rule_of_row: Ints


def watch_list(grammar: Grammar, level: int) -> Ints:
    """A list that watches every row, every node of T2 and the number of components alike."""
    return np.full(len(grammar.rows) + len(grammar.edges_at) + 1, level, np.int32)


def new_cursor(
    grammar: Grammar, sweep: Sweep, excess: int, seed: int, watch: Ints | None = None
) -> Cursor:
    """A cursor before the first path whose excess is at most `excess`."""
    layers, nodes = sweep.status[LAYERS], int(sweep.status[NODES])
    path = np.full((layers + 1, 3), NONE, np.int64)
    path[layers, SPARE] = excess
    return Cursor(
        np.array([seed % 2**30 << 32, layers - 1, 0, 0], np.int64),
        grammar.rules,
        sweep.layers[:layers],
        sweep.nodes[:nodes],
        sweep.links,
        path,
        watch_list(grammar, FULLY) if watch is None else watch,
        np.zeros(1 << min(nodes.bit_length() + 5, 22), np.int64),
        np.empty(len(grammar.rows), np.int32),
    )


@step
def _next_link(cursor: Cursor, layer: int, link: int) -> int:
    """The next link into this layer's node, after `link`, that leads to a whole path."""
    links, above = cursor.links, cursor.path[layer + 1]
    if link != NONE:
        link = links[link, NEXT_LINK]
    else:
        node = len(cursor.nodes) - 1 if above[TAKEN] == NONE else links[above[TAKEN], SOURCE]
        link = cursor.nodes[node, FIRST_LINK]
    while link != NONE:
        if links[link, ADDED] + cursor.nodes[links[link, SOURCE], EXCESS] <= above[SPARE]:
            break
        link = links[link, NEXT_LINK]
    return link


@step
def _take(cursor: Cursor, layer: int, link: int) -> int:
    """Take a link, and return a digest of all that the layers before it can tell of the path."""
    path, watch, row = cursor.path, cursor.watch, cursor.layers[layer, LAYER_ROW]
    shown = cursor.links[link, LINK_RULE]
    digest = path[layer + 1, DIGEST]
    if row == NONE:
        level = watch[len(cursor.rule_of_row) + cursor.layers[layer, CLAIMANT]]
    else:
        level, rule = watch[row], shown % BELOW_PHI
        cursor.rule_of_row[row] = rule
        kind, is_top = cursor.rules[rule, KIND], shown != rule or cursor.rules[rule, COST] > 0
        if level == COVERAGE:
            shown = is_top or kind == DEAD
        elif kind == APEX:
            shown = NONE
        digest += is_top and watch[COMPONENT_COUNT] != UNWATCHED
    if level != UNWATCHED:
        digest += scramble((layer << 32) + shown)
    spare = path[layer + 1, SPARE] - cursor.links[link, ADDED]
    path[layer, TAKEN], path[layer, SPARE], path[layer, DIGEST] = link, spare, digest
    place = (cursor.links[link, SOURCE] << 32) + spare
    return scramble(digest + scramble(place + scramble(cursor.counts[SALT])))


@step
def rewatch(cursor: Cursor) -> None:
    """Take note that the watch list has grown."""
    cursor.counts[SALT] += 1
    for layer in range(len(cursor.layers) - 1, -1, -1):
        _take(cursor, layer, cursor.path[layer, TAKEN])


@step
def jump_at_random(cursor: Cursor) -> None:
    """Go to a random path."""
    for layer in range(len(cursor.layers) - 1, -1, -1):
        link = chosen = _next_link(cursor, layer, NONE)
        seen = 0
        while link != NONE:
            seen += 1
            if random_below(cursor.counts, seen) == 0:
                chosen = link
            link = _next_link(cursor, layer, link)
        _take(cursor, layer, chosen)


@step
def advance(cursor: Cursor) -> int:
    """Go on to the next path that differs from all earlier ones in something watched."""
    path, seen, counts = cursor.path, cursor.seen, cursor.counts
    for _ in range(_STEPS_PER_CALL):
        layer = counts[LAYER]
        if layer == len(cursor.layers):
            return EXHAUSTED
        counts[STEPS] += 1
        link = _next_link(cursor, layer, path[layer, TAKEN])
        if link == NONE:
            path[layer, TAKEN] = NONE
            counts[LAYER] += 1
            continue
        digest = _take(cursor, layer, link)
        if seen[digest & (len(seen) - 1)] != digest:
            seen[digest & (len(seen) - 1)] = digest
            if layer == 0:
                return FOUND
            counts[LAYER] -= 1
    return PAUSED


@kernel
def next_forest(cursor: Cursor) -> int:
    """Put the next forest in `cursor.rule_of_row`: FOUND, EXHAUSTED, or PAUSED to call again."""
    return advance(cursor)
