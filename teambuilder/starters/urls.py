from django.urls import path

from teambuilder.starters.views import staff, students

app_name = "starters"
urlpatterns = [
    path("my/start/<int:pk>/", students.mine, name="mine"),
    path("my/start/<int:pk>/change/", students.change, name="change"),
    path("my/start/<int:pk>/leave/", students.leave, name="leave"),
    path("my/start/<int:pk>/act/", students.act, name="act"),
    path("started-teams/for/<int:pk>/", staff.overview, name="overview"),
    path("started-teams/for/<int:pk>/settings/", staff.terms, name="terms"),
    path("started-teams/for/<int:pk>/approve/", staff.approve_many, name="approve_many"),
    path("started-teams/for/<int:pk>/publish/", staff.publish, name="publish"),
    path("started-teams/<int:pk>/", staff.group, name="group"),
    path("started-teams/<int:pk>/dissolve/", staff.dissolve, name="dissolve"),
]
