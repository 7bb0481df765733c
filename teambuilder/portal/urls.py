from django.urls import path

from teambuilder.portal import home, student_pages

app_name = "portal"
urlpatterns = [
    path("", home.home, name="home"),
    path("my/", student_pages.overview, name="my"),
    path("my/profile/", student_pages.profile, name="profile"),
    path("my/sign-up/<int:competition_pk>/<int:student_pk>/", student_pages.sign_up, name="sign_up"),
]
