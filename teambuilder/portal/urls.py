from django.urls import path

from teambuilder.portal.views import home, students

app_name = "portal"
urlpatterns = [
    path("", home.home, name="home"),
    path("my/", students.overview, name="my"),
    path("my/profile/", students.profile, name="profile"),
    path("my/sign-up/<int:competition_pk>/<int:student_pk>/", students.sign_up, name="sign_up"),
]
