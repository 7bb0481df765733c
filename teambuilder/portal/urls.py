from django.urls import path

from teambuilder.collection.models import Activity
from teambuilder.portal.views import home, leavers, new, projects, students

app_name = "portal"
urlpatterns = [
    path("", home.home, name="home"),
    path("new/class-teams/", new.class_teams, name="new_class_teams"),
    path("new/competition-teams/", new.competition_teams, name="new_competition_teams"),
    path("new/evaluation/", new.evaluation, name="new_evaluation"),
    path("new/evaluation/imported/", new.imported_teams, name="imported_teams"),
    path("students/<int:pk>/remove/", leavers.student_remove, name="student_remove"),
    path("projects/", projects.projects, name="projects"),
    path("projects/<int:pk>/", projects.project, name="project"),
    path(
        "projects/<int:pk>/to-competition/",
        projects.turn_into,
        {"kind": Activity.Kind.COMPETITION},
        name="to_competition",
    ),
    path("competitions/<int:pk>/to-project/", projects.turn_into, {"kind": Activity.Kind.PROJECT}, name="to_project"),
    path("my/", students.overview, name="my"),
    path("my/profile/", students.profile, name="profile"),
    path("my/sign-up/<int:activity_pk>/<int:student_pk>/", students.sign_up, name="sign_up"),
]
