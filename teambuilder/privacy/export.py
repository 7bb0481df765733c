"""All that is held on a student, in a form that can be handed to them."""

from collections.abc import Sequence
from typing import Any

from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _

from teambuilder.accounts.matching import Person
from teambuilder.accounts.models import AuditEntry, PersonalLink, Student, User
from teambuilder.attributes.evidence import student_evidence
from teambuilder.collection.fields import export as fields
from teambuilder.evaluations import erasure as evaluations
from teambuilder.importing import erasure as importing
from teambuilder.lti import members as lti
from teambuilder.sso import people as sso
from teambuilder.starters import erasure as starters
from teambuilder.surveys import erasure as surveys
from teambuilder.surveys.imports import erasure as survey_files
from teambuilder.teams import erasure as teams

DETAILS = ["number", "name", "first_name", "last_name", "nickname", "login", "email", "major", "year", "tags"]


def export_student(admin: User | None, student: Student, *, also: Sequence[Student] = ()) -> dict[str, Any]:
    """Gathers all that is held on a student, and audits that. `also` are their rows on other rosters."""
    person = Person(student, *also)
    held = {
        "exported_at": timezone.now(),
        **_held_on_roster(student),
        "other_rosters": [_held_on_roster(other) for other in also],
        "builds": teams.held_on(person),
        "imports": importing.held_on(person),
        "waiting_surveys": survey_files.held_on(person),
    }
    for each in person.students:
        AuditEntry.log(admin, "export", _("Exported all that is held on a student of %s") % each.cohort, each)
    return held


def _held_on_roster(student: Student) -> dict[str, Any]:
    """All that is held on one roster row. Ratings are as the student sees them: more could give a rater away."""
    evidence = student_evidence(student, as_students_see=True)
    return {
        "cohort": student.cohort.name,
        "details": {name: getattr(student, name) for name in DETAILS},
        "language": student.language,
        "fields": fields.held_on(student),
        "account": User.objects.filter(students=student)
        .values("username", "email", "created_at", "last_login", "language", "browser_language")
        .first(),
        "single_sign_on": sso.held_on(student),
        "learning_platforms": lti.held_on(student),
        "personal_link": PersonalLink.objects.filter(student=student).values("expires_at", "used_at").first(),
        "profile": {each.name: {"value": each.value, "source": each.source} for each in evidence.attributes},
        "grades": list(
            student.grades.order_by("course__code").values(
                "value", "evaluation", code=F("course__code"), name=F("course__name"), kind=F("course__kind")
            )
        ),
        "stated_values": list(
            student.stated_values.values("attribute", "kind", "value", "academic_year", "reason", "stated_at")
        ),
        "teams": list(
            student.memberships.values(
                "is_captain",
                kind=F("team__activity__kind"),
                competition=F("team__activity__name"),
                name=F("team__name"),
                topic=F("team__topic"),
                award=F("team__award"),
                award_level=F("team__award_level"),
                award_grade=F("team__award_grade"),
            )
        ),
        "ratings": [
            {
                "team": str(first.team),
                "raters": first.raters,
                "leadership": first.rating,
                "cooperation": second.rating,
                "as_shown": [first.shown, second.shown],
            }
            for first, second in zip(evidence["leadership"].lines, evidence["cooperation"].lines, strict=True)
        ],
        "ratings_withheld_for_anonymity": max(
            0, student.ratings.count() - sum(line.raters for line in evidence["leadership"].lines)
        ),
        "sign_ups": list(
            student.sign_ups.values(
                "wants_in",
                "answered_at",
                kind=F("activity__kind"),
                name=F("activity__name"),
                rather_not_with=F("would_avoid__name"),
            )
        ),
        "started_teams": starters.held_on(student),
        "surveys": surveys.held_on(student),
        "evaluations": evaluations.held_on(student),
        "audit": list(AuditEntry.objects.filter(student=student).values("at", "action", "summary")),
    }
