"""What an import is of, and what a person can correct about how it is read."""

from typing import Annotated, Literal

from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from pydantic import BaseModel, ConfigDict, Field

from teambuilder.collection.models import FieldType


class Kind(models.TextChoices):
    GRADES = "grades", _("Grades")
    LABORATORY = "laboratory", _("Laboratory grades only")
    ROSTER = "roster", _("Roster")
    COMPETITIONS = "competitions", _("Past competitions")
    ATTRIBUTES = "attributes", _("Estimates of attributes")

    @property
    def roles(self) -> list["Role"]:
        """What the columns of this kind of file can hold."""
        if self == Kind.COMPETITIONS:
            return [Role.SKIP, *KEY_ROLES, *_between(Role.COMPETITION, Role.ORGANISER), *REQUIREMENT_ROLES]
        of_grades = [*_between(Role.MARKS, Role.REMARK), Role.TEAM]
        own = {Kind.ROSTER: [Role.TEAM], Kind.ATTRIBUTES: ATTRIBUTE_ROLES}.get(self, of_grades)
        return [Role.SKIP, *PERSON_ROLES, *own, *TYPE_OF_ROLE]


class Layout(models.TextChoices):
    LONG = "long", _("A row for each student and course")
    WIDE = "wide", _("A column for each course")
    GRADEBOOK = "gradebook", _("One course’s gradebook")


class Role(models.TextChoices):
    """What a column holds."""

    SKIP = "skip", _("Not used")
    STUDENT = "student", _("Student number")
    LOGIN = "login", _("User name")
    EMAIL = "email", _("E-mail")
    NAME = "name", pgettext_lazy("of a person", "Name")
    FIRST_NAME = "first_name", _("First name")
    LAST_NAME = "last_name", _("Last name")
    MAJOR = "major", _("Major")
    YEAR = "year", _("Year")
    TAGS = "tags", _("Tags")

    MARKS = "marks", _("A course’s grades")
    COURSE = "course", _("Course code")
    COURSE_NAME = "course_name", _("Course name")
    DEPARTMENT = "department", _("Start of the course code")
    KIND = "kind", _("Theory or laboratory")
    CREDITS = "credits", _("Credits")
    GRADE = "grade", _("Grade, or gradebook total")
    OUT_OF = "out_of", _("What the grade is out of")
    RESIT = "resit", _("Resit grade")
    EVALUATION = "evaluation", _("Classroom evaluation")
    LABORATORY = "laboratory", _("Laboratory grade")
    ITEM = "item", _("Points for one piece of work")
    PART = "part", _("Name of a piece of work")
    WEIGHT = "weight", _("Weight of a piece of work")
    TERM = "term", _("Term, date or attempt")
    VOIDED = "voided", _("Voided, yes or no")
    REMARK = "remark", _("Remark, such as absent")

    COMPETITION = "competition", _("Competition")
    TEAM = "team", _("Team")
    MEMBERS = "members", _("Members’ numbers or names")
    CAPTAIN = "captain", _("Captain")
    COACH = "coach", _("Coach")
    AWARD = "award", _("Award")
    AWARD_LEVEL = "award_level", _("Award’s level")
    AWARD_GRADE = "award_grade", _("Award’s grade")
    STARTS_ON = "starts_on", _("First day, or year")
    ENDS_ON = "ends_on", _("Last day")
    FIELD = "field", _("Field")
    ORGANISER = "organiser", _("Organiser")

    THEORY = "theory", _("Theory")
    PRACTICE = "practice", _("Practice")
    EXPERIENCE = "experience", _("Experience")
    LEADERSHIP = "leadership", _("Leadership")
    COOPERATION = "cooperation", _("Cooperation")
    ENERGY = "energy", _("Energy")

    CATEGORY_FIELD = "category_field", _("Field: category")
    NUMBER_FIELD = "number_field", _("Field: number")
    CHOICES_FIELD = "choices_field", _("Field: several choices")
    TIMES_FIELD = "times_field", _("Field: weekly times")
    CLASSMATES_FIELD = "classmates_field", _("Field: classmates")
    RANKING_FIELD = "ranking_field", _("Field: ranked projects")


def _between(first: Role, last: Role) -> list[Role]:
    roles = list(Role)
    return roles[roles.index(first) : roles.index(last) + 1]


KEY_ROLES = _between(Role.STUDENT, Role.LAST_NAME)
COURSE_ROLES = [Role.COURSE, Role.COURSE_NAME]
MARK_ROLES = [Role.MARKS, Role.GRADE, Role.ITEM, Role.LABORATORY, Role.RESIT]
PERSON_ROLES = _between(Role.STUDENT, Role.TAGS)
ATTRIBUTE_ROLES = _between(Role.THEORY, Role.ENERGY)
REQUIREMENT_ROLES = [Role.THEORY, Role.PRACTICE, Role.EXPERIENCE, Role.ENERGY]
FIELD_ROLES = {type_: Role(f"{type_.value}_field") for type_ in FieldType}
TYPE_OF_ROLE = {role: type_ for type_, role in FIELD_ROLES.items()}
MAX_OUT_OF = 1_000_000
MAX_CREDITS = 1_000
OutOf = Annotated[float, Field(gt=0, le=MAX_OUT_OF)]
Text = Annotated[str, Field(max_length=500, pattern=r"^[^\x00]*$")]


class Choices(BaseModel):
    """A person's corrections and answers, keyed by the titles and labels in the preview. The rest is detected."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    layout: Layout | None = None
    columns: dict[Text, Role] = {}
    course: Text = ""
    out_of: OutOf | None = None
    scales: dict[Text, OutOf] = {}
    kinds: dict[Text, Literal["theory", "laboratory"]] = {}
    credits: dict[Text, Annotated[float, Field(ge=0, le=MAX_CREDITS)]] = {}
    skipped_sheets: list[Text] = []
    keep_better: bool = False
    make_project: bool = False
    project_name: Text = ""
    competition: Text = ""
    words: dict[Text, Annotated[float, Field(ge=0, le=100)] | None] = {}
    lowest_is_best: bool = False
    lost_zeros: Literal["same", "different"] | None = None
    rows_without_student: Literal["above", "skip"] | None = None
    commas: Literal["members", "names"] | None = None
