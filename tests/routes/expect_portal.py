from teambuilder.collection.models import Activity
from tests.routes.expectations import OWNER, PUBLIC, STAFF, STUDENT, Route


def routes(world):
    world.competition.sign_up_open = True
    world.competition.save()
    project = Activity.objects.create(name="Essay", kind="project")
    project.cohorts.add(world.cohort)
    return {
        "portal:projects": Route(STAFF),
        "portal:project": Route(OWNER, [project.pk]),
        "portal:to_competition": Route(OWNER, [project.pk], "post"),
        "portal:to_project": Route(OWNER, [world.competition.pk], "post"),
        "portal:home": Route(PUBLIC),
        "portal:my": Route(STUDENT),
        "portal:profile": Route(STUDENT),
        "portal:sign_up": Route(STUDENT, [world.competition.pk, world.students[0].pk]),
    }
