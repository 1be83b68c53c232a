"""The bounds of one search, as they close."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property

from uspr_viz.results.path import Metric, Path
from uspr_viz.solvers.approximation import tbr_approximation
from uspr_viz.solvers.tbr_path import path_from_forest
from uspr_viz.trees.tree import Tree


class Bounds:
    """A proven lower bound, and the shortest path found so far."""

    def __init__(self, metric: Metric, t1: Tree, t2: Tree) -> None:
        self.metric, self.t1, self.t2 = metric, t1, t2
        self.lower = int(t1 != t2)
        self.path = None if self.lower else Path(metric, t1, t2, ())
        self.on_change: Callable[[], None] = lambda: None

    @property
    def upper(self) -> float:
        return math.inf if self.path is None else len(self.path)

    @property
    def closed(self) -> bool:
        return self.lower >= self.upper

    def raise_to(self, lower: int) -> None:
        if lower > self.lower:
            self.lower = lower
            self.on_change()

    def offer(self, path: Path) -> None:
        assert len(path) >= self.lower, "a path shorter than a proven bound is a bug in uspr-viz"
        if len(path) < self.upper:
            self.path = path
            self.on_change()

    def so_far(self) -> tuple[int, Path]:
        """The best lower bound and path, with the approximation filling in for the search."""
        if self.path is not None and self.closed:
            return self.lower, self.path
        lower, path = self._approximation
        if self.path is not None and len(self.path) <= len(path):
            path = self.path
        return max(lower, self.lower), path

    @cached_property
    def _approximation(self) -> tuple[int, Path]:
        # Kept apart from the search, so that watching a search cannot change its path.
        rough = tbr_approximation(self.t1, self.t2)
        return rough.lower, path_from_forest(rough.forest, self.metric)
