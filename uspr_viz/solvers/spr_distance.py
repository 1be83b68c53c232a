"""The SPR distance, proven from both sides through endpoint forests.

A path of d moves leaves a forest of weight d whose ends each move once, or else a lighter forest
and some detours. So a path as long as the replug distance exists only if some MEAF can be put in
order; one a move longer, only if a forest of that weight can, or a MEAF can with one detour.
Past that the forests still give paths, and the A* search has to give the proof.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import chain, groupby, islice, pairwise

from uspr_viz.kernels.diagram import FOUND, PAUSED, Cursor, Nogoods, empty_nogoods
from uspr_viz.kernels.planner import GIVEN_UP, Effort, Planner, empty_planner, find_plan
from uspr_viz.results.path import Path
from uspr_viz.solvers.bounds import Bounds
from uspr_viz.solvers.budget import Budget
from uspr_viz.solvers.forest_distance import ForestSolver, is_time_to_guess
from uspr_viz.solvers.forest_search import Diagram
from uspr_viz.solvers.shifts import shifts_for
from uspr_viz.trees.tree import Tree

_WORK_PER_STEP = 400_000
_PATIENCE = (30_000, 1_000_000, 20_000_000)
"""The work for one block, in successive attempts at a proof. The last takes about 0.3 s."""
_NOGOODS = 4096
_STEPS_FOR_THE_REST = 12


class SprSolver(ForestSolver):
    """Closes the bounds on an SPR distance, as far as forests can."""

    def __init__(self, bounds: Bounds, budget: Budget, seed: int, threads: int) -> None:
        super().__init__(bounds, budget, seed, threads)
        self.lightest: Diagram | None = None
        """The first diagram with the lightest forests seen."""
        self._undecided = False

    @cached_property
    def planner(self) -> Planner:
        return empty_planner(len(self.search.grammar.rows))

    def solve(self) -> None:
        """Run until the bounds meet, the forests can prove no more, or `OutOfBudget`."""
        for _ in self._steps():
            pass

    def _steps(self) -> Iterator[None]:
        for steps, _ in enumerate(self._prove(), 1):
            if is_time_to_guess(steps) and not self.bounds.closed:
                self._guess(steps)
            if self.bounds.closed:
                return
            yield
        self._guess(64)

    def _prove(self) -> Iterator[None]:
        """The proof, in steps of a few milliseconds or more."""
        bounds = self.bounds
        for lower in self.search.ascend():
            bounds.raise_to(lower)
        length = bounds.lower
        while length < bounds.upper:
            is_provable = self.lightest is None or length <= self.lightest.least_cost + 1
            for patience in _PATIENCE if is_provable else _PATIENCE[:1]:
                self._undecided = False
                yield from self._try_length(length, patience)
                if not self._undecided or length >= bounds.upper:
                    break
            if length < bounds.upper and is_provable and not self._undecided:
                bounds.raise_to(length + 1)
                if self.lightest is not None:
                    self._finish_stuck_forests(self.lightest, tries=3)
            length += 1
            yield

    def _try_length(self, length: int, patience: int) -> Iterator[None]:
        """Look for a path of `length` moves with at most one detour."""
        has_lighter = self.lightest is not None and self.lightest.least_cost < length
        effort = Effort(0, False, False, patience, _WORK_PER_STEP)
        yield from self._try_forests(length, effort, empty_nogoods(self.search.grammar, _NOGOODS))
        if has_lighter and length < self.bounds.upper:
            effort = effort._replace(detour=True, patience=min(30 * patience, _PATIENCE[-1]))
            yield from self._try_forests(length - 1, effort, None)

    def _try_forests(self, weight: int, effort: Effort, nogoods: Nogoods | None) -> Iterator[None]:
        length, counts = weight + effort.detour, self.planner.counts
        for diagram in self.search.diagrams(weight):
            if diagram is not None:
                self._note(diagram)
                # A truncated diagram's forests come up again, so it only gets a quick look.
                cursor, counts[GIVEN_UP] = diagram.cursor(weight, self.seed, nogoods), 0
                while self._plan(cursor, effort) == PAUSED and diagram.complete:
                    self._undecided |= bool(counts[GIVEN_UP])
                    yield
                    counts[GIVEN_UP] = 0
                    if length >= self.bounds.upper:
                        return
                self._undecided |= bool(counts[GIVEN_UP])
            if length >= self.bounds.upper:
                return
            yield

    def _note(self, diagram: Diagram) -> None:
        if self.lightest is None or diagram.least_cost < self.lightest.least_cost:
            self.lightest = diagram

    def _plan(self, cursor: Cursor, effort: Effort) -> int:
        self.budget.check()
        progress = find_plan(self.search.grammar, cursor, self.forest, self.planner, effort)
        if progress == FOUND and not effort.leave:
            self.bounds.offer(self.lifted(shifts_for(self.forest, self.planner) or []))
        return progress

    def _guess(self, effort: int) -> None:
        """Look for a shorter path, with work in proportion to `effort`."""
        found = self.lightest or next(self.guesses(self.bounds.lower + 1, 64 * effort), None)
        if found is not None:
            self._finish_stuck_forests(found, tries=effort)

    def _finish_stuck_forests(self, diagram: Diagram, tries: int) -> None:
        """Make as many moves of a forest as will go, and solve the smaller pair that is left."""
        bounds, weight = self.bounds, diagram.least_cost
        cursor = diagram.cursor(weight, self.seed + tries)
        leave = 0 if bounds.lower <= weight else 2
        for _ in range(tries):
            while leave <= weight and max(weight, bounds.lower) < bounds.upper:
                if self._plan(cursor, Effort(leave, False, True, 5000, 20_000)) == FOUND:
                    break
                leave = max(2, leave + 1)
            else:
                return
            if leave:
                self._mend_plan(_STEPS_FOR_THE_REST + tries // 4)
                leave = max(2, leave - 1)

    def _mend_plan(self, steps: int) -> None:
        """Finish the plan with replug moves, then replace each stretch that is not trees."""
        shifts = shifts_for(self.forest, self.planner)
        if shifts is None:
            return
        states = self.lifted(shifts).states
        stops = [i for i, state in enumerate(states) if state.is_tree]
        if len(stops) < 3:
            return
        trees = [states[stop].tree() for stop in stops]
        length, ways = len(shifts), []
        for (start, one), (end, other) in pairwise(zip(stops, trees, strict=True)):
            moves = end - start
            if moves > 1:
                way = self._way_round(one, other, steps, self.bounds.upper - length + moves)
                if way is None:
                    return
                length += len(way) - moves
            ways.append(way.trees[1:] if moves > 1 else [other])
        self.bounds.offer(Path.from_trees(tree for tree, _ in groupby(chain([trees[0]], *ways))))

    def _way_round(self, t1: Tree, t2: Tree, steps: int, below: float) -> Path | None:
        """A path of under `below` moves for a smaller pair, if `steps` steps find one."""
        bounds = Bounds("spr", t1, t2)
        if not bounds.closed:
            for _ in islice(SprSolver(bounds, self.budget, self.seed, 1)._steps(), steps):
                if bounds.lower >= below:
                    break
        return bounds.path if bounds.upper < below else None
