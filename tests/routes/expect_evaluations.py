from tests.evaluations.scenes import make_team, opened, place_of, rate
from tests.routes.expectations import OWNER, STAFF, STUDENT, Route


def routes(world):
    me, mate = world.students[:2]
    make_team(world.competition, "Owls", [me, mate])
    round_ = opened(world.competition)
    rate(round_, me, 4)
    place = place_of(round_, me)
    answer = place.given.exclude(rated=place).get()
    return {
        "evaluations:rounds": Route(STAFF),
        "evaluations:round_new": Route(STAFF),
        "evaluations:round": Route(OWNER, [round_.pk]),
        "evaluations:deadline": Route(OWNER, [round_.pk]),
        "evaluations:export": Route(OWNER, [round_.pk]),
        "evaluations:step": Route(OWNER, [round_.pk, "close"], "post"),
        "evaluations:team": Route(OWNER, [place.team_id]),
        "evaluations:extend": Route(OWNER, [place.pk]),
        "evaluations:set_aside": Route(OWNER, [answer.pk]),
        "evaluations:count_again": Route(OWNER, [answer.pk], "post"),
        "evaluations:hold_back": Route(OWNER, [answer.pk], "post"),
        "evaluations:rate": Route(STUDENT, [place.pk]),
        "evaluations:draft": Route(STUDENT, [place.pk], "post"),
        "evaluations:result": Route(STUDENT, [place.pk]),
    }
