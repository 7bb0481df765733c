"""Compiles the default searches ahead of the first build. Run as a module, by workers and by the image's build."""

import os
import sys
import zlib
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from optimizer.registry import load_kernels
from teambuilder import folders

OPTIMIZER = folders.PACKAGE_DIR.parent / "optimizer"
KERNELS = OPTIMIZER / "kernels"


class CacheFolder(NamedTuple):
    """Where compiled code is kept."""

    path: Path
    # What makes numba use it.
    environment: dict[str, str]


def cache_folder() -> CacheFolder:
    """Chooses the folder for compiled code: beside the source if that can be written to, else in the data folder."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        path = Path(chosen).resolve()
    elif os.access(beside := KERNELS / "__pycache__", os.W_OK) or (not beside.exists() and os.access(KERNELS, os.W_OK)):
        return CacheFolder(beside, {})
    else:
        path = folders.data_dir() / "compiled"
    return CacheFolder(path, {"NUMBA_CACHE_DIR": str(path)})


def _marker() -> Path:
    """The file that says all is compiled. Its name holds what makes numba compile afresh, so numba need not load."""
    stamps = [(str(file), int(file.stat().st_mtime)) for file in sorted(OPTIMIZER.glob("**/kernels/*.py"))]
    causes = (stamps, sys.version, version("numba"), _processor())
    return cache_folder().path / f"warm-{zlib.crc32(repr(causes).encode()):08x}"


def _processor() -> tuple[str, ...]:
    """This processor's name and features. numba's code is for one only, and a folder may have come from another."""
    from llvmlite import binding

    try:
        features = binding.get_host_cpu_features().flatten()
    except RuntimeError:
        features = ""
    name = os.environ.get("NUMBA_CPU_NAME") or binding.get_host_cpu_name()
    return name, os.environ.get("NUMBA_CPU_FEATURES", "" if name == "generic" else features)


def is_warm() -> bool:
    """Whether the searches are already compiled for this source, Python and processor."""
    return _marker().exists()


def warm() -> None:
    """Compiles the searches at the lowest priority, and leaves the marker."""
    os.nice(19)
    os.environ |= cache_folder().environment
    load_kernels()
    _marker().parent.mkdir(parents=True, exist_ok=True)
    _marker().touch()


if __name__ == "__main__":
    warm()
