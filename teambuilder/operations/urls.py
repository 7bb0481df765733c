from django.urls import path

from teambuilder.operations import views

app_name = "operations"
urlpatterns = [
    path("health/", views.health, name="health"),
    path("workers/", views.workers, name="workers"),
    path("workers/jobs/<uuid:job_id>/stop/", views.stop_job, name="stop_job"),
]
