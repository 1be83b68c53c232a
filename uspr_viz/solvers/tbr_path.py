"""The TBR moves that an agreement forest stands for, one for each cut."""

from __future__ import annotations

from uspr_viz.results.forest import Forest
from uspr_viz.results.path import Metric, Path
from uspr_viz.trees.graph import Shift, mates_of, shift_beside, third_port


class _Rebuilder:
    """Grows T2 inside T1 from leaf 0 outwards, fetching one component with each move."""

    def __init__(self, forest: Forest) -> None:
        t1, t2 = forest.t1, forest.t2
        self.leaves, self.mate, self.mate2 = len(t1), mates_of(t1), mates_of(t2)
        self.twin = {3 * leaf: 3 * leaf for leaf in range(self.leaves)}
        """For each port of T2 that is already in place, the port that plays its part."""
        for in_t1, in_t2, _ in forest.edges:
            for end, inward in ((0, 1), (-1, -2)):
                port1 = 3 * in_t1[end] + t1.neighbours[in_t1[end]].index(in_t1[inward])
                self.twin[3 * in_t2[end] + t2.neighbours[in_t2[end]].index(in_t2[inward])] = port1
        self.top_in_t1 = {}
        """For the top node in T2 of each component still to be fetched, its top node in T1."""
        for component in forest.components[1:]:
            top1, top2 = (self._top(component.nodes(side)) for side in (0, 1))
            self.top_in_t1[top2] = top1
        self.grown = set(forest.components[0].nodes(1))
        self.members = {self._top(c.nodes(1)): c.nodes(1) for c in forest.components[1:]}
        self.steps: list[tuple[Shift, ...]] = []

    def _top(self, nodes: frozenset[int]) -> int:
        return min(nodes, key=lambda node: (node < self.leaves, node))

    def run(self) -> None:
        if self.mate2[0] // 3 not in self.grown:
            self._fetch(0, 0)
        for node in range(self.leaves, len(self.mate2) // 3):
            for port in (3 * node + 1, 3 * node + 2):
                if self.mate2[port] // 3 not in self.grown:
                    self._fetch(port, self.twin[self.mate2[3 * node]])

    def _fetch(self, port: int, target: int) -> None:
        """Attach the first component below `port` of T2, beside `target`."""
        top = self.mate2[port] // 3
        while top not in self.top_in_t1:
            self.grown.add(top)
            top = self.mate2[3 * top + 1] // 3
        self.grown |= self.members[top]
        step: list[Shift] = []
        lower = 3 * self.top_in_t1[top]
        upper = self.mate[lower]
        if top >= self.leaves:
            self._place(lower, 3 * top, 3 * top + 1, self._in_place_below(3 * top + 1), step)
        if port != 0:
            self._place(upper, port, port - port % 3, target, step)
        elif upper != 0:
            shift_beside(self.mate, upper, target, step)
        if step:
            self.steps.append(tuple(step))

    def _in_place_below(self, port: int) -> int:
        """Down the component's edge from `port` of T2, the first port that is in place."""
        while self.mate2[port] not in self.twin:
            first = self.mate2[port] + 1
            child = self.mate2[first] // 3
            port = first if child in self.grown else first + 1
        return self.twin[self.mate2[port]]

    def _place(self, stem: int, stem2: int, near2: int, target: int, step: list[Shift]) -> None:
        """Move an end to where T2 has port `stem2`, with its port `near2` towards `target`."""
        far2 = third_port(stem2, near2)
        self.twin[near2], self.twin[far2] = shift_beside(self.mate, stem, target, step)
        self.twin[stem2] = stem


def path_from_forest(forest: Forest, metric: Metric = "tbr") -> Path:
    """A path that keeps the forest whole: a TBR move for each cut, or up to two SPR moves."""
    steps: list[tuple[Shift, ...]] = []
    if forest.t1 != forest.t2:
        rebuilder = _Rebuilder(forest)
        rebuilder.run()
        steps = rebuilder.steps
    if metric != "tbr":
        steps = [(shift,) for step in steps for shift in step]
    return Path(metric, forest.t1, forest.t2, tuple(steps))
