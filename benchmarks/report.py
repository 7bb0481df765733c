"""Prints a benchmark's figures as Markdown and, on request, puts them in their places in the docs."""

import argparse
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parent.parent


def add_update_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--update-docs", action="store_true", help="also write the figures into the docs and README")


@dataclass(frozen=True)
class Report:
    """`page` is in docs/benchmarks. A table's place there is between `<!-- NAME -->` and `<!-- /NAME -->`."""

    page: str
    updates_docs: bool

    def table(self, name: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        lines = [_row(header), _row(["---"] * len(header))]
        print(f"\n<!-- {name} -->\n", *lines, sep="\n", flush=True)
        for row in rows:
            lines.append(_row(row))
            print(lines[-1], flush=True)
        block = "\n".join([f"<!-- {name} -->", "", *lines, "", f"<!-- /{name} -->"])
        self._replace(ROOT / "docs/benchmarks" / self.page, f"(?s)<!-- {name} -->.*?<!-- /{name} -->", block)

    def headline(self, subject: str, result: str) -> None:
        """A row of the README's figures, known by the words before the first comma."""
        print(f"\nREADME:\n{_row([subject, result])}", flush=True)
        self._replace(ROOT / "README.md", rf"(?m)^\| {re.escape(subject.split(',')[0])},.*$", _row([subject, result]))

    def _replace(self, path: Path, pattern: str, text: str) -> None:
        if self.updates_docs:
            changed, count = re.subn(pattern, lambda _found: text, path.read_text())
            if count != 1:
                print(f"Not written: {path.name} has {count} places for this.")
                return
            path.write_text(changed)


def _row(cells: Sequence[object]) -> str:
    return f"| {' | '.join(map(str, cells))} |"
