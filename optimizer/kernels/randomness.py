"""Random numbers for kernels, by SplitMix64 (Steele, Lea and Flood 2014).

The generator's state is in a board's header, so threads share nothing. A move needs several small random numbers, and
takes them as fields of one draw of 63 bits.
"""

from typing import Any, NamedTuple

import numpy as np

from optimizer.arrays import Floats
from optimizer.kernels.compiling import inlined


class BitField(NamedTuple):
    """So many bits of one draw, starting from bit `first`, where 0 is the lowest."""

    first: int
    width: int


def exponential_quantiles(count: int) -> Floats:
    """A table from which a random entry is exponentially distributed, which spares each move a logarithm."""
    return -np.log((np.arange(count) + 0.5) / count)


@inlined
def read_field(bits: int, field: BitField) -> int:
    return (bits >> field.first) & ((1 << field.width) - 1)


@inlined
def pick_below(bits: int, field: BitField, count: int) -> int:
    """A number below `count`, from one field of the bits."""
    return (read_field(bits, field) * count) >> field.width


@inlined
def happens(bits: int, field: BitField, odds: int) -> bool:
    """True for `odds` of the values that the field can have: so many times in 256, for a field of 8 bits."""
    return read_field(bits, field) < odds


@inlined
def random_bits(header: Any) -> int:
    """63 random bits."""
    header.random += np.uint64(0x9E3779B97F4A7C15)
    bits = header.random
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(1))  # type: ignore[return-value]


@inlined
def random_below(header: Any, count: int) -> int:
    """A number below `count`, from the top 31 bits of a new draw."""
    return ((random_bits(header) >> 32) * count) >> 31


@inlined
def random_fraction(header: Any) -> float:
    """A number above 0 and at most 1, from the top 53 bits of a new draw."""
    return ((random_bits(header) >> 10) + 1) * 2.0**-53
