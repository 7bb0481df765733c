"""The `solve` command: a problem file in, a result file out."""

import json
import os
import signal
import threading
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.utils.translation import gettext as _

from optimizer import ProblemError, Result, load_problem, solve
from teambuilder.commands import BadInput

NO_PLAN = 3


class Command(BaseCommand):
    help = "Solve a problem file, with no database or worker. Ctrl-C stops early and keeps the best plans so far."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("problem", type=Path, metavar="PROBLEM.json")
        parser.add_argument("--solver", default="auto")
        parser.add_argument("--seed", type=int, default=0, metavar="N")
        parser.add_argument("--time-limit", type=float, metavar="S")
        parser.add_argument("--iterations", type=int, metavar="N")
        parser.add_argument("--population", type=int, metavar="N")
        parser.add_argument("--threads", type=int, default=1, metavar="N")
        parser.add_argument("--out", type=Path, metavar="RESULT.json", help="default: standard output")

    def handle(self, *args: Any, **options: Any) -> None:
        out = options["out"]
        if out and (out.is_dir() or not os.access(out if out.exists() else out.parent, os.W_OK)):
            raise BadInput(_("%s: cannot write there") % out)
        result = self._solve(options)
        if out:
            out.write_text(result.model_dump_json(exclude_none=True) + "\n", encoding="utf-8")
        else:
            # As ASCII, since redirected output may have an encoding that lacks the ids' characters.
            self.stdout.write(json.dumps(json.loads(result.model_dump_json(exclude_none=True)), separators=(",", ":")))
        if not result.plans:
            reason = result.reason or _("The time ran out before a plan was found. Try a longer --time-limit.")
            raise CommandError(reason, returncode=NO_PLAN)
        summary = {"plans": len(result.plans), "status": result.status, "seconds": result.seconds}
        for line in [*result.notes, _("Plans: %(plans)d (%(status)s), in %(seconds).2f s.") % summary]:
            self.stderr.write(line, style_func=str)

    def _solve(self, options: dict[str, Any]) -> Result:
        interrupted = threading.Event()
        previous = signal.signal(signal.SIGINT, lambda *_signal: interrupted.set())
        limits = {name: options[name] for name in ("seed", "time_limit", "iterations", "population", "threads")}
        try:
            return solve(load_problem(options["problem"]), options["solver"], cancelled=interrupted.is_set, **limits)
        except ProblemError as error:
            raise BadInput(str(error)) from error
        finally:
            signal.signal(signal.SIGINT, previous)
