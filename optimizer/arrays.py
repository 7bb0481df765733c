"""Short names for NumPy's array types, and a selection that several models make."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]


def smallest(values: Floats, count: int) -> Ints:
    """Where the `count` smallest values are, in no order."""
    return np.argpartition(values, count - 1)[:count] if count < len(values) else np.arange(len(values))
