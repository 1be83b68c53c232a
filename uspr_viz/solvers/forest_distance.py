"""The TBR and replug distances: the least cost of a forest."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from uspr_viz.kernels.diagram import EXHAUSTED, FOUND, next_forest
from uspr_viz.kernels.embedding import embed_forest, empty_embedding
from uspr_viz.kernels.planner import Effort, empty_planner, find_plan
from uspr_viz.results.forest import Forest
from uspr_viz.results.path import Path
from uspr_viz.solvers.bounds import Bounds
from uspr_viz.solvers.budget import Budget, OutOfBudget
from uspr_viz.solvers.forest_search import Diagram, ForestSearch
from uspr_viz.solvers.reduce import Reducer
from uspr_viz.solvers.shifts import shifts_for
from uspr_viz.solvers.tbr_path import path_from_forest
from uspr_viz.trees.graph import Shift

_MOST_GUESSED_SLACK = 3


def is_time_to_guess(steps: int) -> bool:
    """Whether a proof that has taken this many steps should pause to look for a better path.

    Counting steps, not seconds, lets a seed fix the path.
    """
    return steps > 1 and steps & (steps - 1) == 0


class ForestSolver:
    """Closes the bounds on a TBR or replug distance."""

    def __init__(self, bounds: Bounds, budget: Budget, seed: int, threads: int) -> None:
        self.bounds, self.budget, self.seed = bounds, budget, seed
        self.reducer = Reducer(bounds.t1, bounds.t2)
        pair = self.reducer.pair
        self.search = ForestSearch(pair, bounds.metric != "tbr", budget, threads)
        self.forest = empty_embedding(self.search.grammar, pair.mate1, pair.mate2)

    def solve(self) -> None:
        """Run until the bounds meet, or `OutOfBudget`."""
        bounds = self.bounds
        for lower in self.search.ascend():
            bounds.raise_to(lower)
        while not bounds.closed:
            for steps, diagram in enumerate(self.search.diagrams(bounds.lower), 1):
                self._offer(diagram)
                if not bounds.closed and is_time_to_guess(steps):
                    for guess in self.guesses(bounds.lower + 1, 64 * steps):
                        self._offer(guess)
                if bounds.closed:
                    return
            bounds.raise_to(bounds.lower + 1)

    def guesses(self, cost: int, width: int) -> Iterator[Diagram]:
        """Diagrams from quick sweeps at rising limits, from `cost` up to below the best path."""
        for limit in range(cost, cost + _MOST_GUESSED_SLACK):
            if limit >= self.bounds.upper:
                return
            try:
                diagram = self.search.guess(limit, min(width, 8192))
            except OutOfBudget as stop:
                if stop.status == "memory":
                    return
                raise
            if diagram is not None:
                yield diagram

    def lifted(self, shifts: list[Shift]) -> Path:
        """Shifts of the reduced pair as a path from the user's T1 to T2."""
        steps = tuple((self.reducer.lift_shift(shift),) for shift in shifts)
        return Path(self.bounds.metric, self.bounds.t1, self.bounds.t2, steps)

    def _offer(self, diagram: Diagram | None) -> None:
        if diagram is not None and diagram.least_cost < self.bounds.upper:
            path = self.tbr_path(diagram) if self.bounds.metric == "tbr" else self._replug(diagram)
            if path is not None:
                self.bounds.offer(path)

    def tbr_path(self, diagram: Diagram) -> Path:
        """The path that rejoins the components of the diagram's cheapest forest one by one."""
        cursor = diagram.cursor(diagram.least_cost)
        while next_forest(cursor) != FOUND:
            self.budget.check()
        embed_forest(self.search.grammar, cursor.rule_of_row, self.forest)
        groups = defaultdict(list)
        for leaf, component in enumerate(self.forest.component[: self.search.pair.leaves].tolist()):
            groups[component].append(leaf)
        labels = self.reducer.lift_groups(groups.values())
        forest = Forest.from_partition(self.bounds.t1, self.bounds.t2, labels)
        return path_from_forest(forest, self.bounds.metric)

    def _replug(self, diagram: Diagram) -> Path | None:
        """A replug path that keeps to trees as far as it easily can."""
        nodes = len(self.search.grammar.rows)
        cursor, planner = diagram.cursor(diagram.least_cost, self.seed), empty_planner(nodes)
        effort = Effort(leave=nodes, detour=False, at_random=False, patience=2000, work=100_000)
        while True:
            progress = find_plan(self.search.grammar, cursor, self.forest, planner, effort)
            if progress == EXHAUSTED:
                return None
            shifts = shifts_for(self.forest, planner, finish=True) if progress == FOUND else None
            if shifts is not None:
                return self.lifted(shifts)
            self.budget.check()
