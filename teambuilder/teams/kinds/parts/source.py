"""The part of a kind of build that asks the question: from records to a problem."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from teambuilder.teams.models import Build, Inputs, Run


def lost_lock(name: str) -> ValidationError:
    """The error for someone who is locked in a team that the build no longer has."""
    message = _("%s is locked in a team that this build no longer has. Unlock them, or change the settings.")
    return ValidationError(message % name)


class Source(ABC):
    """Makes a build's problems. Students come from `people.people_of`, whatever the kind."""

    @abstractmethod
    def freeze(self, build: Build, pins: dict[str, Any] | None = None) -> Inputs:
        """Unsaved inputs from today's records. Raises ValidationError where the build is incomplete."""

    def variations(self, build: Build) -> list[dict[str, Any]]:
        """Changes to the problem to try as well, for the overview."""
        return []

    def follow_up(self, run: Run, asked: Mapping[str, Any]) -> tuple[str, dict[str, Any]]:
        """The solver and problem of the further question that this kind's result page offers."""
        raise ValidationError(_("There is nothing more to ask of this run."))
