from django.urls import path

from teambuilder.collection.views import activities, awards, competitions, fields, projects, rosters, teaching, teams

app_name = "collection"
urlpatterns = [
    path("cohorts/new/", rosters.cohort_new, name="cohort_new"),
    path("cohorts/<int:pk>/edit/", rosters.cohort_edit, name="cohort_edit"),
    path("cohorts/<int:pk>/delete/", rosters.cohort_delete, name="cohort_delete"),
    path("cohorts/<int:pk>/students/new/", rosters.student_new, name="student_new"),
    path("students/<int:pk>/edit/", rosters.student_edit, name="student_edit"),
    path("cohorts/<int:pk>/fields/", fields.fields, name="fields"),
    path("cohorts/<int:pk>/fields/new/", fields.field_new, name="field_new"),
    path("fields/<int:pk>/edit/", fields.field_edit, name="field_edit"),
    path("fields/<int:pk>/delete/", fields.field_delete, name="field_delete"),
    path("students/<int:pk>/fields/", fields.student_values, name="student_values"),
    path("cohorts/<int:pk>/courses/new/", teaching.course_new, name="course_new"),
    path("courses/<int:pk>/", teaching.course, name="course"),
    path("courses/<int:pk>/edit/", teaching.course_edit, name="course_edit"),
    path("courses/<int:pk>/delete/", teaching.course_delete, name="course_delete"),
    path("competitions/<int:pk>/edit/", competitions.competition_edit, name="competition_edit"),
    path("competitions/<int:pk>/next/", competitions.competition_next, name="competition_next"),
    path("competitions/<int:pk>/delete/", activities.activity_delete, name="competition_delete"),
    path("competitions/<int:pk>/awards/", awards.awards, name="awards"),
    path("settings/awards/", awards.lists, name="award_lists"),
    path("competitions/<int:pk>/sign-ups/", activities.sign_ups, name="sign_ups"),
    path("competitions/<int:pk>/sign-ups/switch/", activities.sign_up_switch, name="sign_up_switch"),
    path("competitions/<int:pk>/teams/new/", teams.team_new, name="team_new"),
    path("projects/new/", projects.project_new, name="project_new"),
    path("projects/<int:pk>/edit/", projects.project_edit, name="project_edit"),
    path("projects/<int:pk>/delete/", activities.activity_delete, name="project_delete"),
    path("projects/<int:pk>/sign-ups/", activities.sign_ups, name="project_sign_ups"),
    path("projects/<int:pk>/teams/new/", teams.team_new, name="project_team_new"),
    path("teams/<int:pk>/", teams.team, name="team"),
    path("teams/<int:pk>/edit/", teams.team_edit, name="team_edit"),
    path("teams/<int:pk>/members/", teams.team_members, name="team_members"),
    path("teams/<int:pk>/delete/", teams.team_delete, name="team_delete"),
]
