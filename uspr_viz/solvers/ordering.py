"""Prove an SPR distance from both sides, by putting the ends of endpoint forests in order.

A path of d moves leaves a forest of weight d whose ends each move once, or else a lighter forest
and some detours. So a path as long as the replug distance exists only if some MEAF can be put in
order; one a move longer, only if a forest of that weight can, or a MEAF can with one detour.
Past that the forests still give paths, but a search over trees has to give the proof.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from uspr_viz.kernels.diagram import FOUND, PAUSED, Cursor, Nogoods, empty_nogoods
from uspr_viz.kernels.planner import GIVEN_UP, Effort, Planner, empty_planner, find_plan
from uspr_viz.solvers.forest_distance import ForestSolver
from uspr_viz.solvers.forest_search import Diagram
from uspr_viz.solvers.shifts import shifts_for

WORK_PER_STEP = 400_000
PATIENCE = (30_000, 1_000_000, 20_000_000)
"""The work for one block, in successive attempts at a proof. The last takes about 0.3 s."""
_NOGOODS = 4096


class OrderSearch(ForestSolver):
    """Raises the lower bound on an SPR distance one length at a time, until it finds a path."""

    detours = True
    """Whether an end may move twice."""
    lightest: Diagram | None = None
    """The first diagram with the lightest forests seen."""
    _undecided = False

    @cached_property
    def planner(self) -> Planner:
        return empty_planner(len(self.search.grammar.rows))

    def solve(self, longest: int | None = None) -> None:
        """Try every length up to `longest`, or up to that of the best path."""
        with self.guessing_if_out_of_memory():
            for _ in self.prove(longest):
                pass

    def guess(self, effort: int) -> None:
        """Forests alone give replug paths, so this class makes no guesses."""

    def prove(self, longest: int | None = None) -> Iterator[None]:
        """As `solve`, in steps of a few milliseconds or more."""
        bounds = self.bounds
        for lower in self.search.ascend(longest):
            bounds.raise_to(lower)
        length = max(1, self.search.lower)
        while length < bounds.upper and (longest is None or length <= longest):
            slack = 0 if self.lightest is None else length - self.lightest.least_cost
            is_provable = slack <= 1 or not self.detours
            for patience in PATIENCE if is_provable else PATIENCE[:1]:
                self._undecided = False
                yield from self._try_length(length, patience, slack > 0 and self.detours)
                if not self._undecided or length >= bounds.upper:
                    break
            if length < bounds.upper and is_provable and not self._undecided:
                bounds.raise_to(length + 1)
                self.on_refuted()
            length += 1
            yield

    def on_refuted(self) -> None:
        """Called when a length has been ruled out, before the next is tried."""

    def _try_length(self, length: int, patience: int, with_detour: bool) -> Iterator[None]:
        effort = Effort(0, False, False, patience, WORK_PER_STEP)
        yield from self._try_forests(length, effort, empty_nogoods(self.search.grammar, _NOGOODS))
        if with_detour and length < self.bounds.upper:
            effort = effort._replace(detour=True, patience=min(30 * patience, PATIENCE[-1]))
            yield from self._try_forests(length - 1, effort, None)

    def _try_forests(self, weight: int, effort: Effort, nogoods: Nogoods | None) -> Iterator[None]:
        length, counts = weight + effort.detour, self.planner.counts
        for diagram in self.search.diagrams(weight):
            if diagram is not None:
                if self.lightest is None or diagram.least_cost < self.lightest.least_cost:
                    self.lightest = diagram
                cursor = diagram.cursor(weight, self.seed, nogoods)
                while length < self.bounds.upper:
                    counts[GIVEN_UP] = 0
                    progress = self.plan(cursor, effort)
                    self._undecided |= bool(counts[GIVEN_UP])
                    # A truncated diagram's forests come up again, so it only gets a quick look.
                    if progress != PAUSED or not diagram.complete:
                        break
                    yield
            if length >= self.bounds.upper:
                return
            yield

    def plan(self, cursor: Cursor, effort: Effort) -> int:
        """Look for a plan for one step's work, and offer its path if it moves every end."""
        self.budget.check()
        progress = find_plan(self.search.grammar, cursor, self.forest, self.planner, effort)
        if progress == FOUND and not effort.leave:
            self.bounds.offer(self.lifted(shifts_for(self.forest, self.planner) or []))
        return progress
