from teambuilder.collection.models import Activity
from tests.routes.expectations import ADMIN, OWNER, PUBLIC, STAFF, STUDENT, Route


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
        "portal:new_class_teams": Route(STAFF),
        "portal:new_competition_teams": Route(STAFF),
        "portal:new_evaluation": Route(STAFF),
        "portal:imported_teams": Route(STAFF),
        "portal:student_remove": Route(ADMIN, [world.students[0].pk]),
        "portal:home": Route(PUBLIC),
        "portal:my": Route(STUDENT),
        "portal:profile": Route(STUDENT),
        "portal:sign_up": Route(STUDENT, [world.competition.pk, world.students[0].pk]),
    }
