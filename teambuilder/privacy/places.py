"""Every column in which someone may have typed a student's name. A test fails for a text column that is not known."""

from dataclasses import dataclass

from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _


@dataclass(frozen=True)
class Place:
    """Columns of one model. The other attributes are paths from it, as in a query.

    `cohorts` leads to where the text was written, and `within` to names that tell an admin which record it is. A row
    that `goes_with` the student is deleted anyway. Rows with the same `copies` must change together, or not at all.
    `is_derived` text is only a record of other text, so nobody is asked about it.
    """

    model: str
    fields: tuple[str, ...]
    title: str | Promise
    cohorts: str = ""
    within: tuple[str, ...] = ()
    goes_with: tuple[str, ...] = ()
    copies: tuple[str, ...] = ()
    is_derived: bool = False


def _in_build(model: str, fields: tuple[str, ...], path: str) -> Place:
    """A place within a build, where a team's or a column's name is an id throughout settings, runs and plans."""
    copies = (f"{path}table", f"{path}pk")
    return Place(model, fields, _("A build"), f"{path}cohorts", (f"{path}name",), copies=copies)


def _in_round(model: str, fields: tuple[str, ...], title: str | Promise, team: str, *goes_with: str) -> Place:
    within = (f"{team}__round__name", f"{team}__name")
    return Place(model, fields, title, f"{team}__round__activity__cohorts", within, goes_with)


PLACES = [
    _in_round(
        "evaluations.Answer",
        ("comment", "replies", "released_words"),
        _("A comment"),
        "rater__team",
        "rater__student",
        "rated__student",
    ),
    _in_round(
        "evaluations.Answer", ("set_aside_because",), _("Why a rating was set aside"), "rater__team", "rated__student"
    ),
    _in_round("evaluations.Participant", ("private_note", "replies"), _("A note to the teacher"), "team", "student"),
    _in_round("evaluations.Participant", ("draft",), _("An unsent evaluation"), "team", "student"),
    _in_round(
        "evaluations.Mark", ("reason",), _("Why a mark was overridden"), "participant__team", "participant__student"
    ),
    Place("evaluations.Round", ("name",), _("A round’s name"), "activity__cohorts"),
    Place("evaluations.Round", ("instructions", "questions"), _("A round’s form"), "activity__cohorts", ("name",)),
    Place("evaluations.QuestionSet", ("name", "questions"), _("A set of questions"), "", ("name",)),
    Place("evaluations.RoundTeam", ("name",), _("A team’s name"), "round__activity__cohorts", ("round__name",)),
    Place(
        "collection.Team",
        ("name", "coach_name", "award", "topic"),
        _("A team"),
        "activity__cohorts",
        ("activity__name",),
    ),
    Place("collection.AwardSettings", ("levels", "grades"), _("Award lists")),
    Place(
        "starters.Group",
        ("name", "reason"),
        _("A team that students started"),
        "activity__cohorts",
        ("activity__name",),
    ),
    Place("collection.Activity", ("name", "field"), _("A project or competition"), "cohorts"),
    Place("collection.Course", ("code", "name"), _("A course"), "cohort", ("cohort__name",)),
    Place(
        "collection.StatedValue",
        ("reason",),
        _("The reason for an override"),
        "student__cohort",
        ("student__name",),
        ("student",),
    ),
    Place("collection.Field", ("name",), _("A field’s name"), "cohort", ("cohort__name",)),
    Place(
        "collection.FieldValue",
        ("value",),
        _("Another student’s details"),
        "field__cohort",
        ("student__name", "field__name"),
        ("student",),
    ),
    Place("accounts.Student", ("tags", "major", "year"), _("Another student’s details"), "cohort", ("name",), ("pk",)),
    Place("surveys.Survey", ("name", "introduction"), _("A survey"), "activity__cohorts", ("activity__name",)),
    Place(
        "surveys.Question", ("text", "name", "options"), _("A survey"), "survey__activity__cohorts", ("survey__name",)
    ),
    Place("surveys.Response", ("draft",), _("A survey"), "student__cohort", goes_with=("student",), is_derived=True),
    Place("surveys.Upload", ("class_name", "file_name", "table"), _("An import"), "activity__cohorts", is_derived=True),
    Place("accounts.Cohort", ("name",), _("A cohort’s name"), "pk"),
    Place("accounts.AuditEntry", ("summary",), _("The audit log")),
    Place("analysis.Panel", ("note",), _("A panel"), "competition__cohorts", ("competition__name",)),
    Place(
        "analysis.PanelAnswer", ("reason",), _("A panel"), "panel__competition__cohorts", ("panel__competition__name",)
    ),
    Place("importing.Import", ("file_name", "cohort_name"), _("An import"), "cohort"),
    Place("importing.Draft", ("choices", "preview"), _("An import"), "of__cohort", is_derived=True),
    Place("importing.Journal", ("entries",), _("An import"), "cohort", is_derived=True),
    Place("importing.RememberedChoices", ("choices",), _("An import"), is_derived=True),
    Place(
        "teams.CandidateTable", ("file_name", "columns", "numeric"), _("A build"), "", ("file_name",), copies=("pk",)
    ),
    _in_build("teams.Build", ("name", "options"), ""),
    _in_build("teams.Rule", ("values",), "build__"),
    _in_build("teams.Inputs", ("problem", "labels", "pins", "notes", "facts"), "build__"),
    _in_build("teams.Run", ("reason", "notes", "details"), "build__"),
    _in_build("teams.Search", ("result", "points", "remark"), "run__build__"),
    _in_build("teams.Plan", ("objectives", "teams", "pins", "history"), "run__build__"),
    _in_build("teams.Simulation", ("competitions",), "build__"),
    Place("lti.Course", ("title", "link_title"), _("A course"), "cohort"),
    Place("lti.Launch", ("details",), _("A launch from a learning platform"), is_derived=True),
    Place("jobs.Job", ("error", "detail"), _("The worker’s records"), is_derived=True),
    Place("mail.OutgoingMail", ("error", "values"), _("Mail waiting to be sent"), is_derived=True),
    Place("api.Token", ("name",), _("An API token’s name")),
]
