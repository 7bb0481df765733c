"""Declares the rows of the arrays that kernels work on."""

from typing import Any

import numpy as np


def record(**fields: str) -> np.dtype[Any]:
    """A NumPy record type. Each keyword is a type, and its value names the fields of that type: `f8="low high"`."""
    return np.dtype([(name, kind) for kind, names in fields.items() for name in names.split()], align=True)
