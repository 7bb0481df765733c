"""A class build's settings, checked in the same way whether they come from the page or the API."""

from collections.abc import Collection, Iterator, Mapping
from typing import Annotated, Any, Literal

import pydantic
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from pydantic import BaseModel, ConfigDict, Field

from optimizer import solver_names
from optimizer.groups.problem import MAX_LENGTHS
from teambuilder.accounts.models import Cohort, User
from teambuilder.attributes.fields import FieldInfo
from teambuilder.collection.models import Activity, FieldType
from teambuilder.teams.building import save_build
from teambuilder.teams.kinds.groups.catalogue import ANSWERED, RATHER_NOT, TEAMMATES, Catalogue
from teambuilder.teams.models import Build

LARGEST_TEAM = 200
MOST_TEAMS = 5_000
MOST_TOPICS = 300
# One place is kept for "new teammates", and one for sections.
MOST_CRITERIA = MAX_LENGTHS["criteria"] - 2
HOURS_IN_A_WEEK = 168

CriterionName = Literal["mix", "alike", "balance", "not_alone", "count", "meet", "wishes", "avoid", "choices"]
CRITERIA_OF_TYPE: dict[str, tuple[CriterionName, ...]] = {
    FieldType.CATEGORY: ("mix", "alike", "not_alone", "count"),
    FieldType.NUMBER: ("balance", "mix", "alike", "count", "not_alone"),
    FieldType.CHOICES: ("count", "not_alone"),
    FieldType.TIMES: ("meet",),
    FieldType.CLASSMATES: ("wishes", "avoid"),
    FieldType.RANKING: ("choices",),
}
CRITERIA_OF_KEY: dict[str, tuple[CriterionName, ...]] = {
    ANSWERED: ("mix",),
    TEAMMATES: ("avoid", "wishes"),
    RATHER_NOT: ("avoid",),
}


class Level(models.TextChoices):
    NICE = "nice", gettext_lazy("Nice")
    IMPORTANT = "important", gettext_lazy("Important")
    VERY_IMPORTANT = "very_important", gettext_lazy("Very important")
    MUST = "must", gettext_lazy("Must")


# Each level outweighs two criteria of the level below.
WEIGHTS = {Level.NICE: 1, Level.IMPORTANT: 3, Level.VERY_IMPORTANT: 9}

Text = Annotated[str, Field(min_length=1, max_length=200)]
Members = Annotated[int, Field(ge=1, le=LARGEST_TEAM)]
Headcount = Annotated[int, Field(ge=0, le=LARGEST_TEAM)]
Amount = Annotated[float, Field(ge=-1e12, le=1e12)]


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class CriterionSetting(Strict):
    """A criterion as the teacher set it. The keys after `level` are those of a problem file."""

    criterion: CriterionName
    field: Annotated[str, Field(min_length=1, max_length=300)]
    level: Level = Level.IMPORTANT
    values: Annotated[list[Text], Field(max_length=200)] | None = None
    at_least: Amount | None = None
    min: Headcount | None = None
    max: Headcount | None = None
    slots: Annotated[int, Field(ge=1, le=HOURS_IN_A_WEEK)] | None = None
    within: Annotated[Amount, Field(ge=0)] | None = None
    tolerance: Annotated[float, Field(ge=0, le=3)] | None = None

    @property
    def parameters(self) -> dict[str, Any]:
        return self.model_dump(exclude={"criterion", "field", "level"}, exclude_none=True)


class Topic(Strict):
    """Something to work on, for up to `teams` teams. `only` has, by field, the values of those who may join."""

    name: Text
    min: Members
    max: Members
    teams: Annotated[int, Field(ge=1, le=MOST_TEAMS)] = 1
    optional: bool = True
    only: dict[str, list[Text]] = {}


class Settings(Strict):
    """A class build's options.

    With `topics`, they give the teams and their sizes. Otherwise `team_count` does or, without it, `team_size`.
    """

    team_size: Members = 4
    team_count: Annotated[int, Field(ge=1, le=MOST_TEAMS)] | None = None
    section_field: str = ""
    topics: Annotated[list[Topic], Field(max_length=MOST_TOPICS)] = []
    criteria: Annotated[list[CriterionSetting], Field(max_length=MOST_CRITERIA)] = []
    new_teammates: bool = False
    signed_up_only: bool = False
    show_criteria: bool = False
    effort: Literal["quick", "thorough"] = "quick"
    solver: str = "auto"

    @classmethod
    def of(cls, build: Build) -> "Settings":
        return cls.model_validate(build.options)


def criteria_for(field: FieldInfo) -> tuple[CriterionName, ...]:
    return CRITERIA_OF_KEY.get(field.key) or CRITERIA_OF_TYPE[field.type]


def parameters_of(criterion: str, field_type: str) -> tuple[str, ...]:
    """The keys that a criterion takes for a field of this type."""
    is_number = field_type == FieldType.NUMBER
    who = "at_least" if is_number else "values"
    return {
        "alike": ("within",) if is_number else (),
        "balance": ("tolerance",),
        "not_alone": (who,),
        "count": (who, "min", "max"),
        "meet": ("slots",),
    }.get(criterion, ())


def save_class_build(
    build: Build, changes: Mapping[str, Any], *, by: User, cohorts: Collection[Cohort], activities: Collection[Activity]
) -> Build:
    """Applies `changes` to a class build's settings, and saves it.

    Errors are keyed by their place in the settings, such as "criteria.0.field".
    """
    if not cohorts:
        raise ValidationError({"cohorts": _("Choose at least one cohort.")})
    if len(activities) != 1:
        raise ValidationError({"competitions": _("A class build is for exactly one project or competition.")})
    (activity,) = activities
    try:
        settings = Settings.model_validate(build.options | dict(changes))
    except pydantic.ValidationError as error:
        raise ValidationError({".".join(map(str, each["loc"])): each["msg"] for each in error.errors()}) from error
    if mistakes := dict(mistakes_in(settings, Catalogue(list(cohorts), activity))):
        raise ValidationError(mistakes)
    build.options, build.name = settings.model_dump(mode="json"), build.name or activity.name
    return save_build(build, by=by, cohorts=cohorts, activities=activities)


def mistakes_in(settings: Settings, catalogue: Catalogue) -> Iterator[tuple[str, str]]:
    """What is wrong with the settings, each with its place.

    Fields can be deleted or retyped, so this is asked again before every run.
    """
    if settings.solver not in solver_names("groups"):
        yield "solver", _("“%s” is not one of the choices.") % settings.solver
    if settings.section_field and not _is_category(catalogue.find(settings.section_field)):
        yield "section_field", _("Sections need a field that is a category, and has values.")
    for index, setting in enumerate(settings.criteria):
        for name, text in _mistakes_in_criterion(
            setting, catalogue.find(setting.field), has_topics=bool(settings.topics)
        ):
            yield (
                f"criteria.{index}.{name}",
                _("Criterion %(number)d: %(cause)s") % {"number": index + 1, "cause": text},
            )
    names = [topic.name for topic in settings.topics]
    for index, topic in enumerate(settings.topics):
        if topic.name in names[:index]:
            yield f"topics.{index}.name", _("“%s” is listed twice.") % topic.name
        if topic.min > topic.max:
            yield f"topics.{index}.max", _("The largest team of “%s” cannot be smaller than its smallest.") % topic.name
        if not all(_is_category(catalogue.find(key)) and values for key, values in topic.only.items()):
            yield f"topics.{index}.only", _("“%s” can be limited only by values of a category.") % topic.name
    if sum(topic.teams for topic in settings.topics) > MOST_TEAMS:
        yield "topics", _("The projects can have at most %d teams in all.") % MOST_TEAMS


def _is_category(field: FieldInfo | None) -> bool:
    return field is not None and field.type == FieldType.CATEGORY


def _mistakes_in_criterion(
    setting: CriterionSetting, field: FieldInfo | None, *, has_topics: bool
) -> Iterator[tuple[str, str]]:
    if field is None:
        yield "field", _("these students have no such field.")
        return
    if setting.criterion not in criteria_for(field):
        yield "criterion", _("it does not suit “%s”, whose type may have been changed.") % field.label
        return
    taken = parameters_of(setting.criterion, field.type)
    for name in setting.parameters.keys() - set(taken):
        yield name, _("“%s” does not apply to it.") % name
    if "values" in taken and not setting.values:
        yield "values", _("choose at least one value.")
    if "at_least" in taken and setting.at_least is None:
        yield "at_least", _("give the least value that counts.")
    if "min" in taken and setting.min is None and setting.max is None:
        yield "min", _("give the least or the most members.")
    if setting.max is not None and (setting.min or 0) > setting.max:
        yield "max", _("the most cannot be below the least.")
    if setting.criterion == "choices" and not has_topics:
        yield "criterion", _("list the projects that students can get.")
