from django.urls import path

from teambuilder.operations.views import status

app_name = "operations"
urlpatterns = [
    path("health/", status.health, name="health"),
    path("workers/", status.workers, name="workers"),
    path("workers/jobs/<uuid:job_id>/stop/", status.stop_job, name="stop_job"),
]
