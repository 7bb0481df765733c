from django.urls import path

from teambuilder.lti.views import courses, launching, platforms

app_name = "lti"
urlpatterns = [
    path("lti/keys/", launching.keys, name="keys"),
    path("lti/login/", launching.login, name="login"),
    path("lti/launch/", launching.launch, name="launch"),
    path("lti/arrive/", launching.arrive, name="arrive"),
    path("lti/welcome/", launching.welcome, name="welcome"),
    path("lti/platforms/", platforms.overview, name="platforms"),
    path("lti/platforms/new/", platforms.edit, name="platform_new"),
    path("lti/platforms/<int:pk>/", platforms.edit, name="platform"),
    path("lti/courses/", courses.courses, name="courses"),
    path("lti/courses/<int:pk>/", courses.course_page, name="course"),
    path("lti/courses/<int:pk>/roster/", courses.fetch_roster, name="fetch_roster"),
    path("lti/courses/<int:pk>/unlink/", courses.unlink, name="unlink"),
    path("lti/courses/<int:pk>/marks/<int:round_pk>/", courses.marks, name="marks"),
]
