from django.db.models import Count, Max, Min, Prefetch, Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.accounts.models import Cohort, School, Student
from teambuilder.analysis.level import LevelScale
from teambuilder.collection.activities import set_requirements
from teambuilder.collection.forms.competitions import REQUIREMENT_HINTS
from teambuilder.collection.models import REQUIREMENTS, Activity, Attribute, Membership
from teambuilder.collection.models.activities import YEAR_DAY
from teambuilder.collection.views.competitions import own_competition
from teambuilder.collection.views.editing import attempt, row_id
from teambuilder.collection.years import first_day, year_label
from teambuilder.web.listing import listing

SIMILAR_SHOWN = 5
SIGN_UPS_SHOWN = 8
TEAMS_PER_PAGE = 25


@staff_required
def competitions(request: UserRequest) -> HttpResponse:
    school = School.current()
    own = Activity.objects.visible_to(request.user).annotate(year_day=YEAR_DAY)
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
        "has_any": span["first"] is not None,
        "cohorts": cohorts,
        "cohort": cohort,
        "years": [(each, year_label(each, school)) for each in years],
        "year": year,
    }
    return render(request, "attributes/competitions.html", context)


@staff_required
def competition(request: UserRequest, pk: int) -> HttpResponse:
    competition, school = own_competition(request, pk), School.current()
    scale = LevelScale(school)
    seats = Prefetch("memberships", Membership.objects.select_related("student"))
    teams = competition.teams.select_related("coach").prefetch_related(seats).distinct()
    search = [
        "name",
        "award",
        "coach__name",
        "coach_name",
        "memberships__student__name",
        "memberships__student__number",
    ]
    answers = competition.sign_ups
    context = {
        "competition": competition,
        "academic_year": year_label(competition.academic_year(school), school),
        "level": scale.level(competition),
        "level_range": scale.bounds(),
        "requirements": [
            (Attribute(name).label, getattr(competition, name), REQUIREMENT_HINTS[name]) for name in REQUIREMENTS
        ],
        "similar": scale.most_similar(competition, Activity.objects.visible_to(request.user), SIMILAR_SHOWN),
        "rows": listing(
            request, teams, search=search, sorts={"name": "name", "award": "award"}, per_page=TEAMS_PER_PAGE
        ),
        "panel": competition.panels.first(),
        "team_count": competition.teams.count(),
        "student_count": Student.objects.filter(cohort__activities=competition).count(),
        "answers": answers.aggregate(
            total=Count("pk"), yes=Count("pk", filter=Q(wants_in=True)), no=Count("pk", filter=Q(wants_in=False))
        ),
        "latest_answers": answers.select_related("student", "would_avoid").order_by("-answered_at")[:SIGN_UPS_SHOWN],
    }
    return render(request, "attributes/competition.html", context)


@require_POST
@staff_required
def copy_requirements(request: UserRequest, pk: int) -> HttpResponse:
    competition = own_competition(request, pk)
    source = own_competition(request, row_id(request.POST.get("source")))
    values = {name: getattr(source, name) for name in REQUIREMENTS}
    done = _("Copied the requirements of “%s”.") % source
    attempt(request, lambda: set_requirements(competition, values, by=request.user), done)
    return redirect(competition)
