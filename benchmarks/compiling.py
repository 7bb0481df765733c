"""How long the solvers' kernels take to compile, and then to load from the cache."""

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator

from benchmarks.report import ROOT, Report, add_update_option

# In this order, so that each compiles only what those before it have not.
PURPOSES = {
    "groups.auto": "class teams",
    "competition.auto": "one competition before anyone is rated",
    "competition.annealing": "other competition builds, on top of that",
    "competition.kernels.enumerating": "proofs of small competition builds, on top of that",
}


def seconds_to_import(module: str, cache: str) -> float:
    """Processor seconds, in a new process."""
    command = [sys.executable, "-c", f"import time, optimizer.{module}; print(time.process_time())"]
    return float(subprocess.check_output(command, cwd=ROOT, env=os.environ | {"NUMBA_CACHE_DIR": cache}))


def rows() -> Iterator[list[str]]:
    with tempfile.TemporaryDirectory() as cache:
        for module, purpose in PURPOSES.items():
            first, later = (seconds_to_import(module, cache) for _twice in range(2))
            yield [purpose, f"{first:.0f}", f"{later:.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.compiling", description=__doc__)
    add_update_option(parser)
    report = Report("../benchmarks.md", parser.parse_args().update_docs)
    report.table("compiling", ["the solver for", "first use, CPU s", "later, CPU s"], rows())


if __name__ == "__main__":
    main()
