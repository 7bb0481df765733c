from django.urls import include, path, re_path
from rest_framework.routers import SimpleRouter

from teambuilder.api.resources import (
    builds,
    cohorts,
    competitions,
    evaluations,
    fields,
    imports,
    plans,
    profiles,
    publications,
    rules,
    runs,
    staff,
    started_teams,
    students,
    surveys,
    teams,
)
from teambuilder.api.views import reference, tokens

router = SimpleRouter(use_regex_path=False)
router.register("staff", staff.Staff, "colleague")
router.register("cohorts", cohorts.Cohorts, "cohort")
router.register("students", students.Students, "student")
router.register("fields", fields.Fields, "field")
router.register("values", fields.Values, "value")
router.register("profiles", profiles.Profiles, "profile")
router.register("imports", imports.Imports, "import")
router.register("competitions", competitions.Competitions, "competition")
router.register("surveys", surveys.Surveys, "survey")
router.register("questions", surveys.Questions, "question")
router.register("responses", surveys.Responses, "response")
router.register("teams", teams.Teams, "team")
router.register("starting-terms", started_teams.StartingTerms, "starting_terms")
router.register("started-teams", started_teams.StartedTeams, "started_team")
router.register("builds", builds.Builds, "build")
router.register("rules", rules.Rules, "rule")
router.register("runs", runs.Runs, "run")
router.register("plans", plans.Plans, "plan")
router.register("publications", publications.Publications, "publication")
router.register("evaluations", evaluations.Evaluations, "evaluation")

app_name = "api"
urlpatterns = [
    path("accounts/tokens/", tokens.tokens, name="tokens"),
    path("accounts/tokens/new/", tokens.token_new, name="token_new"),
    path("accounts/tokens/<int:pk>/revoke/", tokens.token_revoke, name="token_revoke"),
    path("api/v1/docs/", reference.docs, name="docs"),
    path("api/v1/schema/", reference.Schema.as_view(), name="schema"),
    path("api/v1/", include(router.urls)),
    re_path(r"^api/", reference.NoSuchAddress.as_view(), name="no_such_address"),
]
