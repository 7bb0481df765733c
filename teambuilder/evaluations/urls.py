from django.urls import path

from teambuilder.evaluations import participant_pages, round_pages, team_pages

app_name = "evaluations"
urlpatterns = [
    path("evaluations/", round_pages.round_list, name="rounds"),
    path("evaluations/new/", round_pages.round_new, name="round_new"),
    path("evaluations/<int:pk>/", round_pages.round_detail, name="round"),
    path("evaluations/<int:pk>/deadline/", round_pages.deadline, name="deadline"),
    path("evaluations/<int:pk>/export/", round_pages.export, name="export"),
    path("evaluations/<int:pk>/<slug:step>/", round_pages.take_step, name="step"),
    path("evaluations/teams/<int:pk>/", team_pages.team, name="team"),
    path("evaluations/people/<int:pk>/extend/", team_pages.extend, name="extend"),
    path("evaluations/ratings/<int:pk>/set-aside/", team_pages.set_aside, name="set_aside"),
    path("evaluations/ratings/<int:pk>/count/", team_pages.count_again, name="count_again"),
    path("evaluations/ratings/<int:pk>/comment/", team_pages.hold_back, name="hold_back"),
    path("my/rate/<int:pk>/", participant_pages.rate, name="rate"),
    path("my/rate/<int:pk>/draft/", participant_pages.keep_draft, name="draft"),
    path("my/feedback/<int:pk>/", participant_pages.result, name="result"),
]
