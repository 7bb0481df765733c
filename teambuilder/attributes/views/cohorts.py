"""The list of cohorts, and a cohort's profiles: as a table, as an overview and as a download."""

from django.db.models import Count, Q
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext as _

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.accounts.models import AuditEntry, Cohort, School
from teambuilder.accounts.models.students import roster_size
from teambuilder.attributes.models import ESTIMATED, Source
from teambuilder.attributes.overview import BIN_LABELS
from teambuilder.attributes.profiles import cohort_means, current_profiles, distributions
from teambuilder.attributes.tag_search import ListAsText
from teambuilder.attributes.views.roster import roster
from teambuilder.collection.activities import enters_competitions
from teambuilder.collection.models import Attribute
from teambuilder.collection.views.rosters import own_cohort
from teambuilder.collection.years import year_label
from teambuilder.web.downloads import csv_download
from teambuilder.web.listing import listing

STUDENT_COLUMNS = ("number", "name", "email", "major", "year")


@staff_required
def cohorts(request: UserRequest) -> HttpResponse:
    own = Cohort.objects.visible_to(request.user).annotate(size=roster_size()).order_by("name")
    sorts = {"name": "name", "size": "size", "added": "created_at"}
    rows = listing(request, own.select_related("owner").prefetch_related("teachers"), search=["name"], sorts=sorts)
    return render(request, "attributes/cohorts.html", {"rows": rows})


def _filters() -> dict[str, tuple[str, Q]]:
    """The label and condition for each value of `show` in the query string."""
    filters = {
        name: (
            _("%s is estimated") % label,
            Q(*((f"sources__{name}", source.value) for source in ESTIMATED), _connector=Q.OR),
        )
        for name, label in Attribute.choices
    }
    overridden = Q(*((f"sources__{name}", Source.OVERRIDE.value) for name in Attribute.values), _connector=Q.OR)
    return filters | {
        "overridden": (_("A teacher set a value"), overridden),
        "no-email": (_("No e-mail address"), Q(student__email="")),
    }


@staff_required
def cohort(request: UserRequest, pk: int) -> HttpResponseBase:
    """A cohort's first page: its profiles if it enters competitions, and otherwise its roster."""
    return profiles(request, pk) if enters_competitions(own_cohort(request, pk)) else roster(request, pk)


@staff_required
def profiles(request: UserRequest, pk: int) -> HttpResponse:
    cohort = own_cohort(request, pk)
    shown, condition = _filters().get(request.GET.get("show", ""), ("", Q()))
    columns = {name: f"student__{name}" for name in STUDENT_COLUMNS}
    rows = listing(
        request,
        current_profiles([cohort]).filter(condition).alias(tag_text=ListAsText("student__tags")),
        search=[*columns.values(), "tag_text"],
        sorts=columns | {name: name for name in Attribute.values},
    )
    means, school = cohort_means(cohort), School.current()
    context = {
        "cohort": cohort,
        "tab": "profiles",
        "rows": rows,
        "shown": shown,
        "attributes": Attribute.choices,
        "means": [means[name] for name in Attribute.values] if means else [],
        "academic_year": year_label(school.academic_year(), school),
        "has_details": any(p.student.major or p.student.year or p.student.tags for p in rows.page),
    }
    return render(request, "attributes/cohort.html", context)


@staff_required
def cohort_overview(request: UserRequest, pk: int) -> HttpResponse:
    cohort = own_cohort(request, pk)
    of_each_attribute = distributions(cohort)
    context = {
        "cohort": cohort,
        "tab": "overview",
        "distributions": of_each_attribute,
        "estimated": [each for each in of_each_attribute if each.estimated],
        "bins": BIN_LABELS,
        "students": cohort.students.aggregate(total=Count("pk"), no_email=Count("pk", filter=Q(email=""))),
        "no_credits": cohort.courses.filter(credits=None).values("kind").annotate(count=Count("pk")).order_by("-kind"),
    }
    return render(request, "attributes/overview.html", context)


@staff_required
def cohort_download(request: UserRequest, pk: int) -> HttpResponse:
    cohort = own_cohort(request, pk)
    AuditEntry.log(request.user, "export", _("Downloaded the profiles of %s") % cohort)
    rows: list[list[object]] = [["student", *STUDENT_COLUMNS[1:], "tags", *Attribute.values, "estimated", "overridden"]]
    for profile in current_profiles([cohort]):
        rows.append(
            [
                *(getattr(profile.student, name) for name in STUDENT_COLUMNS),
                ", ".join(profile.student.tags),
                *(round(value, 6) for value in profile.values),
                ", ".join(profile.estimated),
                ", ".join(name for name in Attribute.values if profile.sources.get(name) == Source.OVERRIDE),
            ]
        )
    return csv_download(rows, _("%s profiles") % cohort)
