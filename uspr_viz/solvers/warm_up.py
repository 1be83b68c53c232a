"""Compile every kernel ahead of need."""

from __future__ import annotations

from uspr_viz.solvers.distances import spr, tbr
from uspr_viz.trees.generate import random_tree


def compile_kernels() -> None:
    """Compile the solvers now and cache them, so that no later call has to wait."""
    t1, t2 = random_tree(40, seed=0), random_tree(40, seed=1)
    tbr(t1, t2, progress=False)
    spr(t1, t2, progress=False)
