"""The list of competitions, and a competition's page."""

from django.db.models import Count, Max, Min
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.accounts.models import Cohort, School
from teambuilder.analysis.level import LevelScale
from teambuilder.collection.activities import set_requirements
from teambuilder.collection.forms.competitions import REQUIREMENT_HINTS
from teambuilder.collection.models import REQUIREMENTS, Activity, Attribute
from teambuilder.collection.models.activities import YEAR_DAY
from teambuilder.collection.views.activities import own_activity, teams_and_sign_ups
from teambuilder.collection.views.competitions import own_competition
from teambuilder.collection.views.editing import attempt, row_id
from teambuilder.collection.years import first_day, year_label
from teambuilder.web.listing import listing

SIMILAR_SHOWN = 5


@staff_required
def competitions(request: UserRequest) -> HttpResponse:
    school = School.current()
    own = Activity.objects.visible_to(request.user).competitions().annotate(year_day=YEAR_DAY)
    span = own.aggregate(first=Min("year_day"), last=Max("year_day"))
    years = range(school.academic_year(span["last"]), school.academic_year(span["first"]) - 1, -1)
    cohorts = Cohort.objects.visible_to(request.user)
    cohort = cohorts.filter(pk=row_id(request.GET.get("cohort"))).first()
    year = row_id(request.GET.get("year"))
    if cohort:
        own = own.filter(cohorts=cohort)
    if year in years:
        own = own.filter(year_day__gte=first_day(year, school), year_day__lt=first_day(year + 1, school))
    counted = own.annotate(team_count=Count("teams")).prefetch_related("cohorts").order_by("-year_day", "-pk")
    context = {
        "rows": listing(
            request, counted, search=["name"], sorts={"name": "name", "when": "year_day", "teams": "team_count"}
        ),
        "needs_teams": own.unfinished().filter(teams=None).exists(),
        "has_any": span["first"] is not None,
        "cohorts": cohorts,
        "cohort": cohort,
        "years": [(each, year_label(each, school)) for each in years],
        "year": year,
    }
    return render(request, "attributes/competitions.html", context)


@staff_required
def competition(request: UserRequest, pk: int) -> HttpResponse:
    competition, school = own_activity(request, pk), School.current()
    if competition.is_project:
        return redirect(competition)
    scale, others = LevelScale(school), Activity.objects.visible_to(request.user).competitions()
    context = {
        "competition": competition,
        "academic_year": year_label(competition.academic_year(school), school),
        "level": scale.level(competition),
        "level_range": scale.bounds(),
        "requirements": [
            (Attribute(name).label, getattr(competition, name), REQUIREMENT_HINTS[name]) for name in REQUIREMENTS
        ],
        "similar": scale.most_similar(competition, others, SIMILAR_SHOWN),
        "panel": competition.panels.first(),
    }
    return render(request, "attributes/competition.html", context | teams_and_sign_ups(request, competition))


@require_POST
@staff_required
def copy_requirements(request: UserRequest, pk: int) -> HttpResponse:
    competition = own_competition(request, pk)
    source = own_competition(request, row_id(request.POST.get("source")))
    values = {name: getattr(source, name) for name in REQUIREMENTS}
    done = _("Copied the requirements of “%s”.") % source
    attempt(request, lambda: set_requirements(competition, values, by=request.user), done)
    return redirect(competition)
