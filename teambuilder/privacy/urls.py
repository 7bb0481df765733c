from django.urls import path

from teambuilder.privacy import pages

app_name = "privacy"
urlpatterns = [
    path("audit/", pages.audit, name="audit"),
    path("audit/students/<int:pk>/", pages.student, name="student"),
    path("audit/students/<int:pk>/export/", pages.export, name="export"),
]
