"""The command line of the class benchmarks."""

import argparse
from pathlib import Path

from benchmarks.groups.cases import Case, find_rival
from benchmarks.groups.parts import PARTS, Settings, warm_up
from benchmarks.groups.problems import STANDARD, VARIED
from benchmarks.report import Report, add_update_option
from optimizer import ProblemError
from optimizer.groups.problem import GroupsProblem
from optimizer.problems import parse_as


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.groups", description="Times the class solver beside CP-SAT.")
    generated = STANDARD | VARIED
    parser.add_argument("problems", nargs="*", help=f"problem files, or some of: {', '.join(generated)}")
    parser.add_argument("--reference", type=Path, help="best known values (default: reference.json beside each file)")
    parser.add_argument("--part", action="append", choices=PARTS, help="run only this part; may be repeated")
    parser.add_argument("--seeds", type=int, default=2, help="runs of each of our measurements (default: 2)")
    parser.add_argument(
        "--rival-python", metavar="PATH", help="a Python with OR-Tools (default: .venv/rival/bin/python)"
    )
    parser.add_argument("--rival-seconds", type=float, default=60, metavar="S", help="default: 60; 0 leaves CP-SAT out")
    add_update_option(parser)
    options = parser.parse_args()
    if options.seeds < 1 or options.rival_seconds < 0:
        parser.error("--seeds must be at least 1, and --rival-seconds at least 0")
    if options.update_docs and not options.rival_seconds:
        parser.error("the docs hold figures beside the rival's only")
    if options.reference and not options.reference.is_file():
        parser.error(f"{options.reference}: no such file")
    rival = find_rival(options.rival_python) if options.rival_seconds else None
    if options.rival_seconds and not rival:
        parser.error("OR-Tools was not found. Run `make .venv/rival/.installed`, or pass --rival-seconds 0.")
    try:
        cases = [
            Case(name, parse_as(GroupsProblem, generated[name]()), is_generated=True)
            if name in generated
            else Case.from_file(Path(name), options.reference)
            for name in options.problems or STANDARD
        ]
        report = Report("groups.md", options.update_docs)
        settings = Settings(cases, range(options.seeds), rival, options.rival_seconds or 60, report)
        warm_up()
        for name in options.part or PARTS:
            print(f"\n== {name}. {PARTS[name].__doc__}", flush=True)
            PARTS[name](settings)
    except ProblemError as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
