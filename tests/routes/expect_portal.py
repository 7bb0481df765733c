from tests.routes.expectations import PUBLIC, STUDENT, Route


def routes(world):
    world.competition.sign_up_open = True
    world.competition.save()
    return {
        "portal:home": Route(PUBLIC),
        "portal:my": Route(STUDENT),
        "portal:profile": Route(STUDENT),
        "portal:sign_up": Route(STUDENT, [world.competition.pk, world.students[0].pk]),
    }
