from tests.routes.expectations import ADMIN, Route


def routes(world):
    student = world.students[0].pk
    return {
        "privacy:audit": Route(ADMIN),
        "privacy:student": Route(ADMIN, [student]),
        "privacy:export": Route(ADMIN, [student], "post"),
    }
