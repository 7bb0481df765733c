from teambuilder.jobs.models import Job
from tests.routes.expectations import ADMIN, PUBLIC, Route


def routes(world):
    job = Job.objects.create(kind="import", owner=world.teacher)
    return {
        "operations:health": Route(PUBLIC),
        "operations:mail": Route(ADMIN),
        "operations:retry_mail": Route(ADMIN, [], "post"),
        "operations:workers": Route(ADMIN),
        "operations:stop_job": Route(ADMIN, [job.pk], "post"),
    }
