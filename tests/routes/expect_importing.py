from teambuilder.importing.services import confirm_import, start_import
from tests.routes.expectations import ADMIN, Route

GRADES = b"Student ID,Maths,Physics\n0001,80,70\n"


def routes(world):
    waiting, done = (start_import(GRADES, "grades.csv", cohort=world.cohort, by=world.admin) for _ in range(2))
    confirm_import(done, by=world.admin)
    return {
        "importing:history": Route(ADMIN),
        "importing:upload": Route(ADMIN),
        "importing:scales": Route(ADMIN),
        "importing:template": Route(ADMIN, ["grades"]),
        "importing:detail": Route(ADMIN, [waiting.pk]),
        "importing:progress": Route(ADMIN, [waiting.pk]),
        "importing:cancel": Route(ADMIN, [waiting.pk], "post"),
        "importing:retry": Route(ADMIN, [waiting.pk], "post"),
        "importing:discard": Route(ADMIN, [waiting.pk], "post"),
        "importing:undo": Route(ADMIN, [done.pk], "post"),
    }
