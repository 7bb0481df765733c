"""The command line of the competition benchmarks."""

import argparse
from pathlib import Path

from benchmarks.competition.cases import Case
from benchmarks.competition.parts import PARTS
from benchmarks.competition.problems import standard_problems
from benchmarks.report import Report, add_update_option
from optimizer import ProblemError
from optimizer.competition.problem import CompetitionProblem


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.competition", description="Times the competition solvers.")
    generated = standard_problems()
    parser.add_argument("problems", nargs="*", help=f"problem files, or some of the default: {', '.join(generated)}")
    parser.add_argument("--part", action="append", choices=PARTS, help="run only this part; may be repeated")
    parser.add_argument("--seeds", type=int, default=3, help="runs of each measurement (default: 3)")
    add_update_option(parser)
    options = parser.parse_args()
    if options.seeds < 1:
        parser.error("--seeds must be at least 1")
    try:
        cases = [
            Case(name, CompetitionProblem.model_validate(generated[name]), is_generated=True)
            if name in generated
            else Case.from_file(Path(name))
            for name in options.problems or generated
        ]
        for name in options.part or PARTS:
            PARTS[name](cases, range(options.seeds), Report("competition.md", options.update_docs))
    except ProblemError as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
