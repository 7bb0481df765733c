"""What the skills and squad benchmarks share: their command line and their clock."""

import argparse
import json
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

from benchmarks.report import Report, add_update_option
from optimizer import ProblemError, load_problem

Value = TypeVar("Value")


def read_arguments(
    model: str, page: str, description: str | None, parts: Sequence[str]
) -> tuple[dict[str, Any], dict[str, Any], list[str], Report]:
    """The problems on the command line, their entries in any reference.json beside them, the parts, and the report."""
    parser = argparse.ArgumentParser(prog=f"python -m benchmarks.{model}", description=description)
    parser.add_argument(
        "problems", nargs="*", type=Path, metavar="PROBLEM.json", help="used in place of generated ones"
    )
    parser.add_argument("--part", action="append", choices=parts, help="run only this part; may be repeated")
    add_update_option(parser)
    arguments = parser.parse_args()
    if arguments.update_docs and arguments.problems:
        parser.error("the docs hold figures for the generated problems only")
    problems, references = {}, {}
    for path in arguments.problems:
        try:
            problems[path.stem] = load_problem(path)
        except ProblemError as error:
            parser.error(str(error))
        if problems[path.stem].model != model:
            parser.error(f"{path}: not a {model} problem")
        beside = path.with_name("reference.json")
        references[path.stem] = json.loads(beside.read_text()).get(path.stem) if beside.exists() else None
    return problems, references, arguments.part or list(parts), Report(page, arguments.update_docs)


def timed(function: Callable[..., Value], *arguments: Any, **options: Any) -> tuple[Value, float]:
    """The result and its CPU seconds, which other work on the machine hardly affects."""
    started = time.process_time()
    return function(*arguments, **options), time.process_time() - started
