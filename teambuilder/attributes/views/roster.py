"""A cohort's students with their fields, on a page and as a spreadsheet."""

from collections.abc import Iterable
from typing import Any

from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.accounts.models import AuditEntry, Student
from teambuilder.attributes.roster_filter import RosterFilter
from teambuilder.attributes.tag_search import ListAsText
from teambuilder.collection.fields.values import COMMAS, as_text, in_words
from teambuilder.collection.models import PERCENT, Field, FieldType, FieldValue
from teambuilder.collection.views.rosters import own_cohort
from teambuilder.web.downloads import csv_download, xlsx_download
from teambuilder.web.listing import listing

SORTS = ("name", "number", "email", "major", "year")


def values_in_words(students: Iterable[Student], fields: list[Field]) -> dict[int, list[str]]:
    """For each student's id, their value in each of the fields; empty where it is unknown."""
    ids, by_id = [student.pk for student in students], {field.pk: field for field in fields}
    rows = FieldValue.objects.filter(student__in=ids, field__in=fields).values_list("student", "field", "value")
    named = {pk for _student, field, value in rows if by_id[field].type == FieldType.CLASSMATES for pk in value}
    names = {pk: str(student) for pk, student in Student.objects.in_bulk(named).items()}
    texts = {(student, field): in_words(by_id[field], value, names) for student, field, value in rows}
    return {student: [texts.get((student, field.pk), "") for field in fields] for student in ids}


@staff_required
def roster(request: UserRequest, pk: int) -> HttpResponse:
    cohort = own_cohort(request, pk)
    fields = list(cohort.fields.all())
    chosen = RosterFilter.read(request.GET, fields)
    students = cohort.students.filter(chosen.condition if chosen else Q()).alias(tag_text=ListAsText("tags"))
    rows = listing(request, students, search=[*SORTS, "tag_text"], sorts={name: name for name in SORTS})
    texts = values_in_words(rows.page, fields)
    context = {
        "cohort": cohort,
        "tab": "roster",
        "rows": rows,
        "lines": [(student, zip(fields, texts[student.pk], strict=True)) for student in rows.page],
        "fields": fields,
        "filter": chosen,
        "size": cohort.students.count(),
        "has": {name: any(getattr(s, name) for s in rows.page) for name in ("email", "major", "year", "tags")},
        "latest_project": cohort.activities.projects().visible_to(request.user).order_by("pk").last(),
        "has_teams": cohort.students.filter(memberships__isnull=False).exists(),
    }
    return render(request, "attributes/roster.html", context)


@staff_required
def roster_download(request: UserRequest, pk: int, as_excel: bool) -> HttpResponse:
    """The whole roster as a spreadsheet, which can be edited and imported again."""
    cohort = own_cohort(request, pk)
    AuditEntry.log(request.user, "export", _("Downloaded the roster of %s") % cohort)
    fields, students = list(cohort.fields.all()), list(cohort.students.all())
    numbers = {student.pk: student.number for student in students}
    stored = FieldValue.objects.filter(field__in=fields).values_list("student", "field", "value")
    values = {(student, field): value for student, field, value in stored}

    def cell(student: Student, field: Field) -> Any:
        if (value := values.get((student.pk, field.pk))) is None:
            return ""
        if field.type == FieldType.NUMBER and field.unit != PERCENT:
            return int(value) if value == int(value) else value
        if field.type in (FieldType.CHOICES, FieldType.RANKING) and len(value) == 1 and COMMAS.search(value[0]):
            # Without a semicolon, an import would take it for several items.
            return f"{value[0]};"
        return as_text(field.type, value, numbers) + field.suffix

    # In English whatever the language, since an import knows these headings.
    headings = ["Student number", "Name", "E-mail", "User name", "Major", "Year", "Tags"]
    rows = [[*headings, *(field.name for field in fields)]] + [
        [s.number, s.name, s.email, s.login, s.major, s.year, "; ".join(s.tags), *(cell(s, field) for field in fields)]
        for s in students
    ]
    name = _("%s roster") % cohort
    return xlsx_download({"Roster": rows}, name) if as_excel else csv_download(rows, name)
