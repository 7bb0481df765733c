"""How kernels are compiled and cached."""

import zlib
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Annotated, Any, get_args, get_origin, get_type_hints

import numba
import numpy as np

Function = Callable[..., Any]

# Without numba's runtime there is no reference counting, which would otherwise cost more than a move does.
_compile: Any = partial(numba.njit, _nrt=False, error_model="numpy", no_cfunc_wrapper=True)


def kernel(function: Function) -> Function:
    """A function that Python calls. It is compiled on import, and cached where there is a folder to write to."""
    hints = get_type_hints(function, include_extras=True)
    signature = tuple(_compiled_type(hint) for name, hint in hints.items() if name != "return")
    # numba notices changes to a function's own file only, so the cache is named after all the files.
    function.__qualname__ += f"_{_checksum(Path(function.__code__.co_filename).parent):08x}"
    try:
        return _compile(signature, cache=True, nogil=True)(function)
    except RuntimeError:
        return _compile(signature, nogil=True)(function)


def routine(function: Function) -> Function:
    """A function that only compiled code may call."""
    return _compile(no_cpython_wrapper=True)(function)


def inlined(function: Function) -> Function:
    """A routine on the hot path, where passing the arrays would cost more than the work."""
    return _compile(no_cpython_wrapper=True, forceinline=True)(function)


def fused(function: Function) -> Function:
    """An inlined routine that may multiply and add in one step, and so rounds differently on some processors."""
    return _compile(no_cpython_wrapper=True, forceinline=True, fastmath={"contract"})(function)


@cache
def _checksum(folder: Path) -> int:
    """Of a model's kernels, and of the shared ones beside this file."""
    files = sorted(folder.glob("*.py")) + sorted(Path(__file__).parent.glob("*.py"))
    return zlib.crc32(b"".join(file.read_bytes() for file in files))


def _compiled_type(hint: Any) -> Any:
    """A number, an array annotated with its element type and dimensions, or a named tuple of those."""
    if get_origin(hint) is Annotated:
        _array, element, dimensions = get_args(hint)
        return numba.types.Array(numba.from_dtype(np.dtype(element)), dimensions, "C")
    if issubclass(hint, tuple):
        fields = get_type_hints(hint, include_extras=True).values()
        return numba.types.BaseTuple.from_types([_compiled_type(field) for field in fields], hint)
    return numba.typeof(hint())
