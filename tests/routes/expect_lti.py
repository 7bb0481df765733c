from tests.lti.scenes import make_course, marked_round
from tests.routes.expectations import ADMIN, NOBODY, OWNER, PUBLIC, STAFF, Route


def routes(world):
    """No role opens the later steps of a launch: only a platform's token does, as tests/lti shows."""
    course = make_course(world.cohort, world.teacher)
    return {
        "lti:keys": Route(PUBLIC),
        "lti:login": Route(PUBLIC, data={"iss": course.platform.issuer}),
        "lti:launch": Route(NOBODY, method="post"),
        "lti:arrive": Route(NOBODY),
        "lti:welcome": Route(NOBODY),
        "lti:platforms": Route(ADMIN),
        "lti:platform_new": Route(ADMIN),
        "lti:platform": Route(ADMIN, [course.platform_id]),
        "lti:courses": Route(STAFF),
        "lti:course": Route(OWNER, [course.pk]),
        "lti:fetch_roster": Route(ADMIN, [course.pk], "post"),
        "lti:unlink": Route(ADMIN, [course.pk], "post"),
        "lti:marks": Route(OWNER, [course.pk, marked_round(world.cohort).pk]),
    }
