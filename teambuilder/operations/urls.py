from django.urls import path

from teambuilder.operations.views import mail, status

app_name = "operations"
urlpatterns = [
    path("health/", status.health, name="health"),
    path("mail/", mail.failed_mail, name="mail"),
    path("mail/retry/", mail.retry_mail, name="retry_mail"),
    path("workers/", status.workers, name="workers"),
    path("workers/jobs/<uuid:job_id>/stop/", status.stop_job, name="stop_job"),
]
