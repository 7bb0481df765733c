from tests.routes.expectations import OWNER, STUDENT, Route
from tests.starters.scenes import approved


def routes(world):
    activity, group = [world.competition.pk], [approved(world.competition, "Owls", world.students[:2]).pk]
    return {
        "starters:mine": Route(STUDENT, activity),
        "starters:change": Route(STUDENT, activity),
        "starters:leave": Route(STUDENT, activity, "post"),
        "starters:act": Route(STUDENT, activity, "post"),
        "starters:overview": Route(OWNER, activity),
        "starters:terms": Route(OWNER, activity),
        "starters:approve_many": Route(OWNER, activity, "post"),
        "starters:publish": Route(OWNER, activity),
        "starters:group": Route(OWNER, group),
        "starters:dissolve": Route(OWNER, group, "post"),
    }
