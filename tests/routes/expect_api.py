"""One method of each address. tests/api/test_access.py tries every method, with tokens."""

from teambuilder.api.tokens import make_token
from tests.api.records import make_records
from tests.routes.expectations import ADMIN, NOBODY, OWNER, STAFF, Route


def routes(world):
    ids = make_records(world.admin, world.teacher, world.cohort, world.students, world.competition, world.work)
    for user in (world.admin, world.teacher, world.outsider):
        user.set_password("seven purple lanterns")
        user.save()
    make_token(world.teacher, "Script", days=7)
    audiences = dict.fromkeys(ids, (STAFF, OWNER)) | {"colleague": (STAFF, STAFF), "import": (STAFF, ADMIN)}
    actions = {
        "import": ["correct", "confirm", "undo"],
        "starting_terms": ["publish"],
        "started_team": ["approve", "send-back"],
        "survey": ["open", "remind", "close"],
        "run": ["cancel"],
        "plan": ["adjust", "edit", "mend"],
        "publication": ["withdraw"],
        "evaluation": ["open", "close", "release", "remind", "add", "excuse", "extend", "override", "confirm"],
    }
    found = {
        "tokens": Route(STAFF),
        "token_new": Route(STAFF),
        "token_revoke": Route({"owner"}, [world.teacher.tokens.get().pk], "post"),
        "team-award-lists": Route(STAFF),
        "docs": Route(STAFF),
        "schema": Route(STAFF),
        "no_such_address": Route(NOBODY),
        "cohort-links": Route(ADMIN, [ids["cohort"]], "post"),
        "cohort-withdraw-links": Route(ADMIN, [ids["cohort"]], "post"),
        "plan-export": Route(OWNER, [ids["plan"]]),
        "plan-review": Route(OWNER, [ids["plan"]]),
        "evaluation-marking": Route(OWNER, [ids["evaluation"]]),
        "evaluation-marks": Route(OWNER, [ids["evaluation"]]),
        "evaluation-results": Route(OWNER, [ids["evaluation"]]),
    }
    for name, (of_list, of_record) in audiences.items():
        found |= {f"{name}-list": Route(of_list), f"{name}-detail": Route(of_record, [ids[name]])}
        found |= {f"{name}-{action}": Route(of_record, [ids[name]], "post") for action in actions.get(name, [])}
    return {f"api:{name}": route for name, route in found.items()}
