"""Finds a model's problem class and solvers. A solver's module is imported only when it runs."""

from collections.abc import Callable
from gettext import gettext as _
from importlib import import_module
from pkgutil import resolve_name
from typing import Any, Protocol, Self

from optimizer.results import Outcome
from optimizer.schema import ProblemError
from optimizer.search import Search

MODELS = ("competition", "skills", "squad", "groups")
# Importing these compiles kernels. The ones that most builds need come first.
COMPILING_MODULES = ("competition.auto", "groups.auto", "competition.annealing", "competition.kernels.enumerating")


class Problem(Protocol):
    """A validated, frozen problem of any model."""

    @property
    def model(self) -> str: ...


class ProblemSchema(Problem, Protocol):
    """A model's problem class, which reads the JSON of a problem file."""

    @classmethod
    def model_validate(cls, data: Any, /) -> Self: ...


def _solvers(model: str) -> dict[str, str]:
    return import_module(f"optimizer.{model}").SOLVERS


def problem_class(model: str) -> type[ProblemSchema]:
    return resolve_name(f"optimizer.{model}.problem:{model.title()}Problem")


def solver_names(model: str) -> list[str]:
    """The solvers of "competition", "skills", "squad" or "groups"."""
    return list(_solvers(model))


def load_solver(model: str, name: str) -> Callable[[Problem, Search], Outcome]:
    """Imports a solver, which may compile its kernels."""
    solvers = _solvers(model)
    if name not in solvers:
        message = _("There is no solver “%(name)s” for %(model)s problems. Choose from: %(names)s.")
        raise ProblemError(message % {"name": name, "model": model, "names": ", ".join(solvers)})
    return resolve_name(f"optimizer.{model}.{solvers[name]}")


def load_kernels() -> None:
    """Compiles all that the default solvers may need, or loads it from the cache."""
    for module in COMPILING_MODULES:
        import_module(f"optimizer.{module}")
