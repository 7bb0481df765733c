from django.urls import path

from teambuilder.attributes.views import cohorts, competitions, courses, roster, students
from teambuilder.collection.models import Course
from teambuilder.collection.views.competitions import competition_new

app_name = "attributes"
urlpatterns = [
    path("cohorts/", cohorts.cohorts, name="cohorts"),
    path("cohorts/<int:pk>/", cohorts.cohort, name="cohort"),
    path("cohorts/<int:pk>/profiles/", cohorts.profiles, name="profiles"),
    path("cohorts/<int:pk>/roster/", roster.roster, name="roster"),
    path("cohorts/<int:pk>/roster.csv", roster.roster_download, {"as_excel": False}, name="roster_csv"),
    path("cohorts/<int:pk>/roster.xlsx", roster.roster_download, {"as_excel": True}, name="roster_excel"),
    path("cohorts/<int:pk>/overview/", cohorts.cohort_overview, name="cohort_overview"),
    path("cohorts/<int:pk>/profiles.csv", cohorts.cohort_download, name="cohort_download"),
    path("cohorts/<int:pk>/teaching/", courses.courses, {"kind": Course.Kind.THEORY}, name="teaching"),
    path("cohorts/<int:pk>/laboratory/", courses.courses, {"kind": Course.Kind.LABORATORY}, name="laboratory"),
    path("students/<int:pk>/", students.student, name="student"),
    path("students/<int:pk>/overrides/<slug:attribute>/", students.override, name="override"),
    path("students/<int:pk>/overrides/<slug:attribute>/remove/", students.override_remove, name="override_remove"),
    path("competitions/", competitions.competitions, name="competitions"),
    path("competitions/new/", competition_new, name="competition_new"),
    path("competitions/<int:pk>/", competitions.competition, name="competition"),
    path("competitions/<int:pk>/copy-requirements/", competitions.copy_requirements, name="copy_requirements"),
]
