from teambuilder.accounts.links import hand_out_links
from tests.routes.expectations import ADMIN, PUBLIC, Route


def routes(world):
    last = world.cohort.students.filter(pk=world.students[-1].pk)
    token = hand_out_links(world.admin, world.cohort, last, 7)[0].url.split("/")[-2]
    return {
        "catalog": Route(PUBLIC),
        "accounts:language": Route(PUBLIC, method="post"),
        "accounts:setup": Route(PUBLIC),
        "accounts:enter": Route(PUBLIC, [token]),
        "accounts:staff": Route(ADMIN),
        "accounts:invite": Route(ADMIN),
        "accounts:try_mail": Route(ADMIN, method="post"),
        "accounts:member": Route(ADMIN, [world.teacher.pk]),
        "accounts:password_link": Route(ADMIN, [world.teacher.pk], "post"),
        "accounts:two_factor_off": Route(ADMIN, [world.teacher.pk], "post"),
        "accounts:cohort_links": Route(ADMIN, [world.cohort.pk]),
        "accounts:withdraw_links": Route(ADMIN, [world.cohort.pk], "post"),
        "accounts:student_link": Route(ADMIN, [world.students[0].pk], "post"),
    }
