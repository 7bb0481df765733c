"""Ready sets of criteria, made from the fields that a class has, or from the teacher's earlier builds."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import median, pstdev
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from teambuilder.accounts.models import Cohort, User
from teambuilder.attributes.fields import FieldInfo, Origin
from teambuilder.collection.fields.names import name_key
from teambuilder.collection.models import Activity, FieldType
from teambuilder.teams.asking import Asked
from teambuilder.teams.kinds.groups.catalogue import ANSWERED, MARKS, RATHER_NOT, Catalogue
from teambuilder.teams.kinds.groups.settings import (
    MOST_CRITERIA,
    MOST_TEAMS,
    MOST_TOPICS,
    CriterionName,
    CriterionSetting,
    Level,
    Settings,
    Topic,
    criteria_for,
    parameters_of,
)
from teambuilder.teams.models import Build

EARLIER_BUILDS = 3
# A category with more values than this is a remark or an identifier, and spreading it means nothing.
MOST_VALUES_TO_MIX = 12
HOURS_TO_SHARE = 4
MOST_CHOICES_TO_COVER = 6
NAMES_OF_MARKS = re.compile(r"\b(c?gpa|grades?|marks?|scores?|average)\b|成绩|绩点")
NAMES_OF_SECTIONS = re.compile(r"sections?|(lab|tutorial) (section|group)|班级|教学班")
NAMES_OF_REFUSALS = re.compile(r"\b(not?|non|avoid\w*|never|exclu\w*|apart)\b|n[’']t\b|不")
NO_ANSWER = re.compile(r"(prefer|rather) not|not to (say|answer)|^(none|n/?a|other)\b|不愿|保密")
# How much a question's criterion matters at first, where it is not merely important.
LEVELS = {**dict.fromkeys(("meet", "avoid", "choices"), Level.VERY_IMPORTANT), "mix": Level.NICE}

# A survey's questions, each with the field that holds its answers.
Questions = Sequence[tuple[Asked, FieldInfo]]


@dataclass(frozen=True)
class StartingPoint:
    """A button that fills in the form. `changes` are to a build's settings."""

    key: str
    label: str
    changes: dict[str, Any]


def default_settings(catalogue: Catalogue, survey: int | None = None) -> Settings:
    """The settings that a new form starts with.

    What students asked for, in one `survey` or in all, and even teams. With no data at all, random ones.
    """
    questions = _questions(catalogue, survey)
    section = next((field.key for asked, field in questions if asked.aim == "section"), _section_field(catalogue))
    chosen = [*_asked(catalogue, questions), *_even(catalogue)]
    return Settings.model_validate({"section_field": section} | _changes(catalogue, chosen))


def surveyed_project(activities: QuerySet[Activity], cohorts: Sequence[Cohort]) -> Activity | None:
    """The newest project of just these cohorts whose students have answered a survey, and still wait for teams."""
    waiting = activities.filter(kind=Activity.Kind.PROJECT, cohorts__in=cohorts, teams=None).distinct().order_by("-pk")
    own = (project for project in waiting if set(project.cohorts.all()) == set(cohorts))
    return next((project for project in own if Catalogue(cohorts, project).surveys), None)


def starting_points(catalogue: Catalogue, user: User, build: Build) -> list[StartingPoint]:
    """The starting points that this class's fields and the teacher's earlier builds allow."""
    questions = _questions(catalogue)
    even, mixed, asked = _even(catalogue), _mixed(catalogue), _asked(catalogue, questions)
    offered = [
        ("asked", _("What students asked for"), asked and asked + even),
        ("even", _("Even teams"), even),
        ("mixed", _("Mixed teams"), mixed and mixed + even),
    ]
    points = [StartingPoint(key, label, _changes(catalogue, chosen)) for key, label, chosen in offered if chosen]
    for survey in catalogue.surveys if len(catalogue.surveys) > 1 else []:
        own = _questions(catalogue, survey.pk)
        changes = _changes(catalogue, _asked(catalogue, own) + even)
        points.append(StartingPoint(f"survey-{survey.pk}", _("Only “%s”") % survey.name, changes))
    points.append(StartingPoint("random", _("Random teams"), _changes(catalogue, [])))
    earlier = Build.objects.visible_to(user).filter(kind="groups").exclude(pk=build.pk)
    for other in earlier.filter(owner=user)[:EARLIER_BUILDS]:
        points.append(StartingPoint(str(other.pk), _("As in “%s”") % other, reused(other, catalogue)))
    return points


def reused(earlier: Build, catalogue: Catalogue) -> dict[str, Any]:
    """An earlier build's settings for these students. A field of another class is known by its name and type."""
    settings, cohorts = Settings.of(earlier), list(earlier.cohorts.all())
    theirs = catalogue if set(cohorts) == set(catalogue.cohorts) else Catalogue(cohorts)
    ours = {(name_key(field.label), field.type): field.key for field in catalogue.fields}

    def own_key(key: str) -> str:
        field = theirs.find(key)
        return ours.get((name_key(field.label), field.type), "") if field else ""

    chosen = [setting.model_copy(update={"field": own_key(setting.field)}) for setting in settings.criteria]
    topics = [
        topic.model_copy(update={"only": {own_key(key): values for key, values in topic.only.items() if own_key(key)}})
        for topic in settings.topics
    ]
    own = {"criteria": [setting for setting in chosen if setting.field], "topics": topics}
    return settings.model_copy(update=own | {"section_field": own_key(settings.section_field)}).model_dump(mode="json")


def new_criterion(
    criterion: CriterionName, field: FieldInfo, catalogue: Catalogue, level: Level = Level.IMPORTANT
) -> CriterionSetting:
    """A new criterion, with values that suit the class, so that it makes sense before the teacher changes any."""
    taken, given = parameters_of(criterion, field.type), {}
    if "values" in taken:
        counts = catalogue.counts(field.key)
        given["values"] = [min(sorted(counts), key=counts.__getitem__)]
    if "at_least" in taken or "within" in taken:
        numbers = list(catalogue.values(field.key).values())
        given |= {"at_least": float(f"{median(numbers):.3g}"), "within": float(f"{pstdev(numbers):.2g}")}  # type: ignore[dict-item]
    defaults = {"min": 1, "slots": HOURS_TO_SHARE, "tolerance": 0.25, **given}
    parameters = {name: defaults.get(name) for name in taken}
    return CriterionSetting.model_validate({"criterion": criterion, "field": field.key, "level": level, **parameters})


def topics_from(catalogue: Catalogue, key: str, team_size: int) -> list[Topic]:
    """The projects that a survey listed, or else that anybody ranked.

    Each has room for twice an even share of the class, unless the survey gave its number of teams.
    """
    listed = (asked.projects for survey in catalogue.surveys for asked in survey.questions if key in asked.keys)
    ranked = [(name, max(1, team_size - 1), team_size, None) for name in sorted(catalogue.counts(key))[:MOST_TOPICS]]
    projects = next(listed, None) or ranked
    share = 2 * len(catalogue.values(ANSWERED)) / max(1, len(projects))
    return [
        Topic(name=name, min=least, max=most, teams=teams or min(math.ceil(share / most), MOST_TEAMS // len(projects)))
        for name, least, most, teams in projects
    ]


def first_choices(catalogue: Catalogue, key: str) -> Counter[str]:
    return Counter(ranking[0] for ranking in catalogue.values(key).values())


def _changes(catalogue: Catalogue, chosen: list[CriterionSetting]) -> dict[str, Any]:
    ranking = next((setting.field for setting in chosen if setting.criterion == "choices"), None)
    topics = topics_from(catalogue, ranking, Settings().team_size) if ranking else []
    chosen = list({setting.model_dump_json(): setting for setting in chosen}.values())
    return Settings(criteria=chosen[:MOST_CRITERIA], topics=topics).model_dump(
        mode="json", include={"criteria", "topics"}
    )


def _section_field(catalogue: Catalogue) -> str:
    named = (
        f for f in catalogue.fields if f.type == FieldType.CATEGORY and NAMES_OF_SECTIONS.fullmatch(name_key(f.label))
    )
    return next((field.key for field in named if len(catalogue.counts(field.key)) > 1), "")


def _even(catalogue: Catalogue) -> list[CriterionSetting]:
    """Criteria that even out the class's main mark, and leadership and cooperation once they are rated."""
    numbers = [field for field in catalogue.fields if field.type == FieldType.NUMBER]
    marks = [
        *(field for field in numbers if field.key == MARKS or field.origin == Origin.COURSE),
        *(field for field in numbers if NAMES_OF_MARKS.search(name_key(field.label))),
        *(field for field in numbers if field.key == "attribute:theory"),
    ]
    rated = [field for field in numbers if field.key in ("attribute:leadership", "attribute:cooperation")]
    return [new_criterion("balance", field, catalogue) for field in [*marks[:1], *rated]]


def _mixed(catalogue: Catalogue) -> list[CriterionSetting]:
    """Criteria that spread each category.

    Sensitive fields are left to the teacher: spreading a minority thinly leaves its members alone.
    """
    skipped = (ANSWERED, _section_field(catalogue))
    fields = [
        f for f in catalogue.fields if f.type == FieldType.CATEGORY and not f.is_sensitive and f.key not in skipped
    ]
    catalogue.load(field.key for field in fields)
    useful = [field for field in fields if 1 < len(catalogue.counts(field.key)) <= MOST_VALUES_TO_MIX]
    return [new_criterion("mix", field, catalogue) for field in useful]


def _questions(catalogue: Catalogue, only: int | None = None) -> Questions:
    """The questions of one survey, or else of all. What a newer survey asked again comes from that one alone."""
    found: list[tuple[Asked, FieldInfo]] = []
    for survey in [each for each in catalogue.surveys if each.pk == only] or catalogue.surveys:
        settled = {asked.aim for asked, _field in found} & {"meet", "wishes", "avoid", "choices", "section"}
        for asked in survey.questions:
            fields = [field for field in catalogue.fields if field.key in asked.keys]
            found += [(asked, field) for field in fields if asked.aim not in settled]
    return found


def _criteria_from_question(aim: Any, field: FieldInfo, catalogue: Catalogue) -> list[CriterionSetting]:
    if aim not in criteria_for(field):
        return []
    setting = new_criterion(aim, field, catalogue, LEVELS.get(aim, Level.IMPORTANT))
    if aim not in ("count", "not_alone"):
        return [setting]
    counts = catalogue.counts(field.key)
    values = [value for value, _count in counts.most_common() if not NO_ANSWER.search(name_key(value))]
    has_majority = len(values) > 1 and counts[values[0]] >= counts.total() / 2
    if aim == "not_alone" and has_majority:
        # Beside a majority the others count together, so that few are still enough.
        return [setting.model_copy(update={"values": values[1:MOST_VALUES_TO_MIX]})]
    each = [value for value in values if aim == "count" or 1 < counts[value] < counts.total()]
    return [
        setting.model_copy(update={"values": [value], "level": Level.NICE}) for value in each[:MOST_CHOICES_TO_COVER]
    ]


def _asked(catalogue: Catalogue, questions: Questions) -> list[CriterionSetting]:
    """Criteria from what the students have answered."""
    chosen = [setting for asked, field in questions for setting in _criteria_from_question(asked.aim, field, catalogue)]
    # A survey says what its own fields are for. Other fields add only what it did not ask.
    surveyed = {key for survey in catalogue.surveys for asked in survey.questions for key in asked.keys}
    skipped, covered = surveyed | catalogue.surveyed_elsewhere, {setting.criterion for setting in chosen}
    for setting in _criteria_from_answers(catalogue, skipped):
        if setting.field == RATHER_NOT or setting.criterion not in covered:
            chosen.append(setting)
    answered = catalogue.find(ANSWERED)
    if answered and answered in catalogue.fields and "no" in catalogue.counts(ANSWERED):
        chosen.append(new_criterion("mix", answered, catalogue, Level.NICE))
    return chosen


def _criteria_from_answers(catalogue: Catalogue, skipped: set[str]) -> Iterator[CriterionSetting]:
    has_ranking = False
    for field in catalogue.fields:
        if field.key in skipped or (field.origin != Origin.FIELD and field.key != RATHER_NOT):
            continue
        if field.type == FieldType.CLASSMATES:
            is_refusal = field.key == RATHER_NOT or NAMES_OF_REFUSALS.search(name_key(field.label))
            # A sensitive list may well be of those whom they want to avoid, so it is left to the teacher.
            if field.is_sensitive and not is_refusal:
                continue
            level = Level.VERY_IMPORTANT if is_refusal else Level.IMPORTANT
            yield new_criterion("avoid" if is_refusal else "wishes", field, catalogue, level)
        elif field.type == FieldType.TIMES or (field.type == FieldType.RANKING and not has_ranking):
            has_ranking |= field.type == FieldType.RANKING
            yield new_criterion(criteria_for(field)[0], field, catalogue, Level.VERY_IMPORTANT)
