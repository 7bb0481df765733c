"""SplitMix64 (Steele, Lea and Flood 2014), kept in the board so that threads share nothing."""

from typing import Any

import numpy as np

from optimizer.kernels.compiling import inlined


@inlined
def random_bits(head: Any) -> int:
    """63 random bits."""
    head.random += np.uint64(0x9E3779B97F4A7C15)
    bits = head.random
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(1))  # type: ignore[return-value]


@inlined
def random_below(head: Any, count: int) -> int:
    return ((random_bits(head) >> 32) * count) >> 31


@inlined
def random_fraction(head: Any) -> float:
    """Above 0, and at most 1."""
    return ((random_bits(head) >> 10) + 1) * 2.0**-53
