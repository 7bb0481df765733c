"""A kind of build, made of its parts."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from teambuilder.teams.forms import BuildForm
from teambuilder.teams.kinds.parts.adviser import Adviser
from teambuilder.teams.kinds.parts.model import Model
from teambuilder.teams.kinds.parts.presenter import Presenter
from teambuilder.teams.kinds.parts.publisher import Publisher
from teambuilder.teams.kinds.parts.rulebook import Rulebook
from teambuilder.teams.kinds.parts.source import Source

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


@dataclass(frozen=True)
class Kind:
    """A kind of build. `key` is the optimizer's model, and the folder of its templates under templates/teams/.

    `task` heads its form, with `purpose` under it. A kind that `is_for_classes` places everyone, so its pages and
    files do not speak of competitions.
    """

    key: str
    title: "StrOrPromise"
    task: "StrOrPromise"
    purpose: "StrOrPromise"
    form: type[BuildForm]
    source: Source
    model: Model
    adviser: Adviser
    presenter: Presenter
    publisher: Publisher
    compared_by_default: tuple[str, ...]
    rulebook: Rulebook = field(default_factory=Rulebook)
    needs_cohorts: bool = False
    is_for_classes: bool = False
    can_simulate: bool = False
