from teambuilder.importing.services import confirm_import, start_import
from tests.routes.expectations import ADMIN, STAFF, Route

GRADES = b"Student ID,Maths,Physics\n0001,80,70\n"


def routes(world):
    waiting, done = (start_import(GRADES, "grades.csv", cohort=world.cohort, by=world.admin) for _ in range(2))
    confirm_import(done, by=world.admin)
    return {
        "importing:history": Route(STAFF),
        "importing:upload": Route(STAFF),
        "importing:new_class": Route(STAFF),
        "importing:scales": Route(ADMIN),
        "importing:template": Route(STAFF, ["grades"]),
        "importing:detail": Route(ADMIN, [waiting.pk]),
        # For anyone else's import it answers as for a discarded one.
        "importing:progress": Route(STAFF, [waiting.pk]),
        "importing:cancel": Route(ADMIN, [waiting.pk], "post"),
        "importing:retry": Route(ADMIN, [waiting.pk], "post"),
        "importing:discard": Route(ADMIN, [waiting.pk], "post"),
        "importing:undo": Route(ADMIN, [done.pk], "post"),
    }
