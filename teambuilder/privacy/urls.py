from django.urls import path

from teambuilder.privacy.views import students

app_name = "privacy"
urlpatterns = [
    path("audit/", students.audit, name="audit"),
    path("audit/students/<int:pk>/", students.student, name="student"),
    path("audit/students/<int:pk>/export/", students.export, name="export"),
]
