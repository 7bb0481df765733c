"""Prints a benchmark's figures as Markdown and, on request, puts them in their places in the docs."""

import argparse
import os
import platform
import re
import resource
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

ROOT = Path(__file__).parent.parent


def add_update_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--update-docs", action="store_true", help="also write the figures into the docs and README")


def hardware() -> str:
    """This machine in words, such as "AMD EPYC 7B13, 2 cores, Linux, Python 3.11"."""
    cpuinfo = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.+)", cpuinfo.read_text()) if cpuinfo.exists() else None
    processor = named[1] if named else platform.processor() or platform.machine()
    return (
        f"{processor}, {os.cpu_count()} cores, {platform.system()}, Python {sys.version_info[0]}.{sys.version_info[1]}"
    )


def peak_megabytes() -> float:
    """The most memory that this process has used."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def median_and_range(values: Sequence[float], digits: int) -> str:
    """The median, with the least and the greatest in brackets where they differ."""
    low, middle, high = (f"{value:.{digits}f}" for value in (min(values), median(values), max(values)))
    return middle if low == high else f"{middle} ({low}–{high})"


@dataclass(frozen=True)
class Report:
    """The figures of one `page` in docs/benchmarks.

    A table's place there is between `<!-- NAME -->` and `<!-- /NAME -->`.
    """

    page: str
    updates_docs: bool

    def table(self, name: str, header: Sequence[str], rows: Iterable[Sequence[object]], seeds: int = 0) -> None:
        """Prints each row as it comes. A line below names the hardware, and the number of `seeds` if given."""
        lines = [_row(header), _row(["---"] * len(header))]
        print(f"\n<!-- {name} -->\n", *lines, sep="\n", flush=True)
        for row in rows:
            lines.append(_row(row))
            print(lines[-1], flush=True)
        caption = f"Measured on {hardware()}." + (f" Seeds: {seeds}." if seeds else "")
        print(f"\n{caption}", flush=True)
        block = "\n".join([f"<!-- {name} -->", "", *lines, "", caption, "", f"<!-- /{name} -->"])
        self._replace(ROOT / "docs/benchmarks" / self.page, f"(?s)<!-- {name} -->.*?<!-- /{name} -->", block)

    def headline(self, subject: str, result: str) -> None:
        """A row of the README's figures, known by the words before the first comma."""
        print(f"\nREADME:\n{_row([subject, result])}", flush=True)
        self._replace(ROOT / "README.md", rf"(?m)^\| {re.escape(subject.split(',')[0])},.*$", _row([subject, result]))

    def _replace(self, path: Path, pattern: str, text: str) -> None:
        if self.updates_docs:
            changed, count = re.subn(pattern, lambda _found: text, path.read_text(encoding="utf-8"))
            if count != 1:
                print(f"Not written: {path.name} has {count} places for this.")
                return
            path.write_text(changed, encoding="utf-8")


def _row(cells: Sequence[object]) -> str:
    return f"| {' | '.join(map(str, cells))} |"
