from django.urls import path

from teambuilder.evaluations.views import drafts, marks, participants, results, rounds, teams

app_name = "evaluations"
urlpatterns = [
    path("evaluations/", rounds.round_list, name="rounds"),
    path("evaluations/new/", rounds.round_new, name="round_new"),
    path("evaluations/<int:pk>/", results.round_detail, name="round"),
    path("evaluations/<int:pk>/settings/", drafts.draft_settings, name="settings"),
    path("evaluations/<int:pk>/questions/new/", drafts.question, name="question_new"),
    path("evaluations/<int:pk>/questions/<int:number>/", drafts.question, name="question"),
    path("evaluations/<int:pk>/sets/", drafts.question_sets, name="sets"),
    path("evaluations/<int:pk>/preview/", drafts.preview, name="preview"),
    path("evaluations/<int:pk>/deadline/", rounds.deadline, name="deadline"),
    path("evaluations/<int:pk>/share/", rounds.release, name="release"),
    path("evaluations/<int:pk>/comments/", results.comments, name="comments"),
    path("evaluations/<int:pk>/trend/", results.trend, name="trend"),
    path("evaluations/<int:pk>/export/", results.export, name="export"),
    path("evaluations/<int:pk>/record/", results.record, name="record"),
    path("evaluations/<int:pk>/add/<int:student>/", teams.add_student, name="add_student"),
    path("evaluations/<int:pk>/marks/", marks.overview, name="marks"),
    path("evaluations/<int:pk>/marks/teams/", marks.team_marks, name="team_marks"),
    path("evaluations/<int:pk>/marks/confirm/", marks.confirm, name="confirm_marks"),
    path("evaluations/<int:pk>/marks/download/", marks.downloads, name="downloads"),
    path("evaluations/<int:pk>/<slug:step>/", rounds.take_step, name="step"),
    path("evaluations/teams/<int:pk>/", teams.team, name="team"),
    path("evaluations/teams/<int:pk>/record/", teams.record, name="team_record"),
    path("evaluations/people/<int:pk>/extend/", teams.extend, name="extend"),
    path("evaluations/people/<int:pk>/excuse/", teams.excuse, name="excuse"),
    path("evaluations/people/<int:pk>/mark/", marks.working, name="working"),
    path("evaluations/ratings/<int:pk>/set-aside/", teams.set_aside, name="set_aside"),
    path("evaluations/ratings/<int:pk>/count/", teams.count_again, name="count_again"),
    path("evaluations/ratings/<int:pk>/comment/", teams.hold_back, name="hold_back"),
    path("my/rate/<int:pk>/", participants.rate, name="rate"),
    path("my/rate/<int:pk>/draft/", participants.keep_draft, name="draft"),
    path("my/feedback/<int:pk>/", participants.result, name="result"),
]
