"""A cohort's tabs of theory courses and of laboratory courses."""

from typing import Any

from django.db.models import FloatField, QuerySet
from django.db.models.functions import Coalesce
from django.http import HttpResponse
from django.shortcuts import render

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.accounts.models import School
from teambuilder.attributes.overview import COURSE_FIGURES
from teambuilder.attributes.profiles import current_summary
from teambuilder.collection.views.rosters import own_cohort
from teambuilder.web.listing import listing


@staff_required
def courses(request: UserRequest, pk: int, kind: str) -> HttpResponse:
    cohort = own_cohort(request, pk)
    own: QuerySet[Any] = cohort.courses.filter(kind=kind).annotate(weight=Coalesce("credits", 1.0)).order_by("code")
    sorts = {"code": "code", "name": "name", "credits": "weight"}
    if (figure := request.GET.get("sort", "").removeprefix("-")) in COURSE_FIGURES:
        own = own.annotate(rank=Coalesce(COURSE_FIGURES[figure], -1.0, output_field=FloatField()))
        sorts[figure] = "rank"
    rows = listing(request, own, search=["code", "name"], sorts=sorts)
    shown, figures = list(rows.page), current_summary(cohort).courses
    for course in shown:
        vars(course).update(figures.get(str(course.pk), {}))
    context = {"cohort": cohort, "tab": kind, "rows": rows, "grade_weight": School.current().grade_weight}
    return render(request, "attributes/courses.html", context)
