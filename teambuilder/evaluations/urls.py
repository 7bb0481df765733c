from django.urls import path

from teambuilder.evaluations.views import participants, rounds, teams

app_name = "evaluations"
urlpatterns = [
    path("evaluations/", rounds.round_list, name="rounds"),
    path("evaluations/new/", rounds.round_new, name="round_new"),
    path("evaluations/<int:pk>/", rounds.round_detail, name="round"),
    path("evaluations/<int:pk>/deadline/", rounds.deadline, name="deadline"),
    path("evaluations/<int:pk>/export/", rounds.export, name="export"),
    path("evaluations/<int:pk>/<slug:step>/", rounds.take_step, name="step"),
    path("evaluations/teams/<int:pk>/", teams.team, name="team"),
    path("evaluations/people/<int:pk>/extend/", teams.extend, name="extend"),
    path("evaluations/ratings/<int:pk>/set-aside/", teams.set_aside, name="set_aside"),
    path("evaluations/ratings/<int:pk>/count/", teams.count_again, name="count_again"),
    path("evaluations/ratings/<int:pk>/comment/", teams.hold_back, name="hold_back"),
    path("my/rate/<int:pk>/", participants.rate, name="rate"),
    path("my/rate/<int:pk>/draft/", participants.keep_draft, name="draft"),
    path("my/feedback/<int:pk>/", participants.result, name="result"),
]
