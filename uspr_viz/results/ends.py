"""Follow edge ends along a path, and find the endpoint forest that the path leaves whole."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from uspr_viz.results.forest import Forest, ForestEdge
from uspr_viz.trees.graph import Graph, Shift, apply_shift, match_nodes, mates_of, third_port
from uspr_viz.trees.tree import Tree


class EndTracker:
    """Replays shifts, numbering edge ends from 1 in the order in which they first move."""

    def __init__(self, start: Tree, shifts: Iterable[Shift]) -> None:
        self.start = start
        self.mate = mates_of(start)
        self.stem: dict[int, int] = {}
        """At each node that holds a moved end, the port of that end."""
        self.first_stem: dict[int, int] = {}
        """The same for the nodes of the first tree, before anything moved."""
        self._number: dict[int, int] = {}
        self.ends = [self._shift(shift) for shift in shifts]

    def _shift(self, shift: Shift) -> int:
        joint = shift.joint
        if joint not in self.stem:
            self._unplug(shift.stem)
        elif self.stem[joint] != shift.stem:
            # The edge under a moved end leaves, and that end takes over its place further on.
            away = third_port(self.stem[joint], shift.stem)
            last = follow(self.mate, self.stem, away)[-1]
            if last // 3 not in self.stem:
                self._unplug(last)
            number = self._number
            number[joint], number[last // 3] = number[last // 3], number[joint]
            self.stem[joint] = shift.stem
        apply_shift(self.mate, shift)
        return self._number[joint]

    def _unplug(self, port: int) -> None:
        self.stem[port // 3] = self.first_stem[port // 3] = port
        self._number[port // 3] = len(self.stem)

    def forest(self, end: Tree) -> Forest:
        """The endpoint agreement forest with one φ for each end that moved."""
        start_mate = mates_of(self.start)
        in_t2 = match_nodes(Graph(end.labels, tuple(self.mate)), end)
        edges = []
        for port, other in enumerate(start_mate):
            if other < 0 or port // 3 in self.stem:
                continue
            before = follow(start_mate, self.first_stem, port)
            after = follow(self.mate, self.stem, port)
            phi = before[-1] // 3 in self.stem
            if phi or port < before[-1]:
                length = 2 if phi else None
                route1 = tuple(p // 3 for p in (port, *before)[:length])
                route2 = tuple(in_t2[p // 3] for p in (port, *after)[:length])
                edges.append(ForestEdge(route1, route2, phi))
        return Forest(self.start, end, tuple(edges), endpoint=True)


def follow(mate: Sequence[int], stem: dict[int, int], port: int) -> list[int]:
    """The ports entered on leaving through `port`, passing by the ends plugged in on the way."""
    entered = [mate[port]]
    while stem.get(entered[-1] // 3, entered[-1]) != entered[-1]:
        entered.append(mate[third_port(stem[entered[-1] // 3], entered[-1])])
    return entered
