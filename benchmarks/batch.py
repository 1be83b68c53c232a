"""Time compare_to and distance_matrix on one core and on several, and measure their memory.

    python benchmarks/batch.py --data ../shared/data

Reading and compiling are left out. One core means this process alone, with no pool to pay for.
Workers stay between runs, so the first run, which starts them, is shown apart from the rest.
"""

from __future__ import annotations

import argparse
import math
import statistics
import sys
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import psutil

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))

import uspr_viz  # noqa: E402
from uspr_viz.batch.pools import LocalPool  # noqa: E402

CENTRAL_MAMMAL = 143


def timed(run: Callable[..., Any], workers: int) -> tuple[float, float, Any]:
    """Wall seconds, this process's CPU seconds, and the result."""
    wall, cpu = time.perf_counter(), time.process_time()
    result = run(workers=workers, progress=False)
    return time.perf_counter() - wall, time.process_time() - cpu, result


def scaling(title: str, run: Callable[..., Any], workers: int, repeats: int) -> None:
    """Print the median times of alternating runs, and check that their answers agree."""
    LocalPool.abandon()
    first, _, _ = timed(run, workers)
    alone, together, parent = [], [], []
    for _ in range(repeats):
        seconds, _, expected = timed(run, 1)
        alone.append(seconds)
        seconds, cpu, found = timed(run, workers)
        together.append(seconds)
        parent.append(cpu)
    rows, wanted = (r if hasattr(r, "columns") else r.to_frame() for r in (found, expected))
    both = (rows.status == "proven") & (wanted.status == "proven")
    if not rows.distance[both].equals(wanted.distance[both]):
        sys.exit(f"{title}: the distances depend on the number of workers.")
    one, many = statistics.median(alone), statistics.median(together)
    print(
        f"| {title} | {both.sum():,} of {len(rows):,} | {one:.2f} | {many:.2f} | {one / many:.2f}× "
        f"| {statistics.median(parent):.2f} | {first:.2f} |",
        flush=True,
    )


def memory(count: int, workers: int) -> None:
    """Print what a matrix of `count` simulated trees allocates, at its peak and for good."""
    start = uspr_viz.random_tree(20, seed=0)
    trees = [uspr_viz.random_walk(start, 3, seed)[-1] for seed in range(count)]
    tracemalloc.start()
    matrix = uspr_viz.distance_matrix(trees, workers=workers, progress=False)
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    largest = max((child.memory_info().rss for child in psutil.Process().children()), default=0)
    print(
        f"| {math.comb(len(matrix), 2):,} | {kept / 1e6:.2f} | {(peak - kept) / 1e6:.2f} "
        f"| {psutil.Process().memory_info().rss / 1e6:.0f} | {largest / 1e6:.0f} |",
        flush=True,
    )


def main() -> None:
    """Print both tables as Markdown."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared" / "data")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", choices=("mammals", "pythons", "memory"))
    parser.add_argument("--memory-trees", type=int, default=100, help="in the smaller matrix")
    options = parser.parse_args()
    workers, files = options.workers, options.data / "files"
    uspr_viz.compile_kernels()
    uspr_viz.compare_to("(a,b);", ["(a,b);"])

    if options.only != "memory":
        print(f"| Run | Proven | 1 core (s) | {workers} cores (s) | Speed-up ", end="")
        print("| Parent's CPU (s) | First run (s) |\n" + "| --- " * 7 + "|")
    if options.only in (None, "mammals"):
        mammals = uspr_viz.read_trees(files / "song_mammals.424.gene.tre")
        run = partial(uspr_viz.compare_to, mammals[CENTRAL_MAMMAL], mammals)
        scaling("compare_to, 424 mammal trees", run, workers, 3 * options.repeats)
    if options.only in (None, "pythons"):
        pythons = uspr_viz.read_trees(files / "pythonidae.mb.run1.t")
        matrix = partial(uspr_viz.distance_matrix, pythons)
        scaling("distance_matrix, 101 python trees", matrix, workers, options.repeats)
    if options.only in (None, "memory"):
        walk = uspr_viz.random_walk(uspr_viz.random_tree(9, seed=0), 90, seed=0)
        uspr_viz.distance_matrix(walk, workers=workers, progress=False)  # Starts the workers.
        print("\n| Pairs | Result (MB) | Peak beyond it (MB) | Parent RSS (MB) | Worker RSS (MB) |")
        print("| --- " * 5 + "|")
        for count in (options.memory_trees, math.ceil(options.memory_trees * math.sqrt(10))):
            memory(count, workers)


if __name__ == "__main__":
    main()
