"""Reads and validates problem files."""

import json
from collections.abc import Mapping
from gettext import gettext as _
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from optimizer.messages import TEXT, Message, Value, joined
from optimizer.registry import MODELS, Problem, ProblemSchema, problem_class
from optimizer.schema import ProblemError

MAX_FILE_MEGABYTES = 100
ERRORS_SHOWN = 10

SomeProblem = TypeVar("SomeProblem", bound=ProblemSchema)


def load_problem(path: str | PathLike[str]) -> Problem:
    """Reads a problem file. Raises ProblemError, naming the file, the place and the cause."""
    file = Path(path)
    try:
        if file.stat().st_size > MAX_FILE_MEGABYTES * 2**20:
            raise ProblemError(_("the file is over the limit of %d MB") % MAX_FILE_MEGABYTES)
        return parse_problem(json.loads(file.read_bytes(), object_pairs_hook=_without_repeated_keys))
    except OSError as error:
        raise ProblemError(f"{file}: {error.strerror}") from error
    except json.JSONDecodeError as error:
        place = {"file": file, "line": error.lineno, "column": error.colno, "cause": error.msg}
        raise ProblemError(_("%(file)s, line %(line)d, column %(column)d: not JSON (%(cause)s)") % place) from error
    except (UnicodeDecodeError, RecursionError) as error:
        raise ProblemError(_("%s: not a JSON file in UTF-8") % file) from error
    except ValueError as error:
        raise ProblemError(f"{file}: {error}") from error


def parse_problem(data: Mapping[str, Any]) -> Problem:
    """Validates a problem file's data. Raises ProblemError, naming the place and the cause."""
    if not isinstance(data, Mapping):
        raise ProblemError(_("a problem is a JSON object with the keys “format” and “model”"))
    if data.get("model") not in MODELS:
        raise ProblemError(_("model: must be one of %s") % ", ".join(MODELS))
    return parse_as(problem_class(data["model"]), data)


def parse_as(schema: type[SomeProblem], data: Mapping[str, Any]) -> SomeProblem:
    """`parse_problem` for a caller who knows the model, and wants its real type."""
    try:
        return schema.model_validate(data)
    except ValidationError as error:
        raise ProblemError(describe_errors(error)) from error


def describe_errors(error: ValidationError) -> Message:
    """Pydantic's first few errors as one message, with a line for each."""
    lines: list[Value] = [_describe_error(detail) for detail in error.errors()[:ERRORS_SHOWN]]
    if error.error_count() > ERRORS_SHOWN:
        lines.append(_("… and %d more") % (error.error_count() - ERRORS_SHOWN))
    return TEXT(text=joined(lines, "\n"))


def _describe_error(detail: ErrorDetails) -> Value:
    place = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in detail["loc"]).lstrip(".")
    cause = detail["msg"].removeprefix("Value error, ")
    if detail["type"] == "extra_forbidden":
        cause = _("unknown key")
    elif isinstance(detail["input"], str | int | float):
        cause = _("%(cause)s, not %(value).60r") % {"cause": cause, "value": detail["input"]}
    elif isinstance(own := detail.get("ctx", {}).get("error"), ProblemError):
        return joined([place, own.message], ": ") if place else own.message
    return f"{place}: {cause}" if place else cause


def _without_repeated_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        keys = [key for key, _value in pairs]
        raise ProblemError(_("the key “%s” is repeated") % next(key for key in keys if keys.count(key) > 1))
    return fields
