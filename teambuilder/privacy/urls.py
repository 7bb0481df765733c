from django.urls import path

from teambuilder.privacy.views import audit_log, students

app_name = "privacy"
urlpatterns = [
    path("audit/", audit_log.audit, name="audit"),
    path("audit/students/<int:pk>/", students.student, name="student"),
    path("audit/students/<int:pk>/export/", students.export, name="export"),
]
