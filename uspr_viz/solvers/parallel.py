"""A depth-first search that uses every core and still gives its results in a fixed order."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Generic, TypeVar

Node = TypeVar("Node")
Result = TypeVar("Result")

_VISITS_ALONE = 2
"""Easy searches end before threads would pay for themselves."""
LOOKAHEAD_PER_THREAD = 3


def usable_cores() -> int:
    """How many cores this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass
class _Entry(Generic[Node, Result]):
    node: Node
    visit: Future[tuple[Result, Sequence[Node]]] | None = None
    unfolded: bool = False


def depth_first(
    root: Node, visit: Callable[[Node], tuple[Result, Sequence[Node]]], threads: int
) -> Iterator[Result]:
    """Yield the result of `visit` for every node in preorder; `visit` also gives the children.

    Spare threads visit the nodes that come next, so the order never depends on their number.
    """
    stack, visits = [root], 0
    while stack and (threads == 1 or visits < _VISITS_ALONE or len(stack) == 1):
        result, children = visit(stack.pop())
        visits += 1
        yield result
        stack += reversed(children)
    if stack:
        pool = ThreadPoolExecutor(threads, thread_name_prefix="uspr-viz")
        try:
            yield from _with_lookahead([_Entry(node) for node in stack], visit, pool, threads)
        finally:
            pool.shutdown(wait=False, cancel_futures=True)


def _with_lookahead(
    stack: list[_Entry[Node, Result]],
    visit: Callable[[Node], tuple[Result, Sequence[Node]]],
    pool: ThreadPoolExecutor,
    threads: int,
) -> Iterator[Result]:
    while stack:
        for index in reversed(range(len(stack))):
            entry = stack[index]
            if entry.visit and not entry.unfolded and entry.visit.done():
                entry.unfolded = True
                stack[index:index] = map(_Entry, reversed(entry.visit.result()[1]))
        if stack[-1].visit and stack[-1].unfolded:
            yield stack[-1].visit.result()[0]
            stack.pop()
            continue
        running = [entry.visit for entry in stack if entry.visit and not entry.unfolded]
        ahead = sum(entry.unfolded for entry in stack)
        for entry in reversed(stack):
            room = len(running) < threads and ahead < LOOKAHEAD_PER_THREAD * threads
            if entry.visit is None and (room or entry is stack[-1]):
                entry.visit = pool.submit(visit, entry.node)
                running.append(entry.visit)
        wait(running, timeout=0.1, return_when=FIRST_COMPLETED)
