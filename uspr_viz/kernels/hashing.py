"""Digests and seeded random numbers."""

from __future__ import annotations

from uspr_viz.kernels.compile import Longs, step


@step
def scramble(value: int) -> int:
    """A 64-bit hash."""
    value = (value + 0x632BE59BD9B4E019) * 0x2545F4914F6CDD1D
    value = (value ^ (value >> 31) & 0x1FFFFFFFF) * 0x4CF5AD432745937F
    return value ^ (value >> 29) & 0x7FFFFFFFF


@step
def random_below(random: Longs, count: int) -> int:
    """The next number from the generator whose state is `random[0]`; `count` is below 2³¹."""
    random[0] += 1
    return (scramble(random[0]) & 0x7FFFFFFF) * count >> 31
