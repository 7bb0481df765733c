from decimal import Decimal

from teambuilder.evaluations.marks import confirm_marks, set_marking
from teambuilder.evaluations.questions import Question
from teambuilder.evaluations.rounds import close_round, create_round
from tests.evaluations.scenes import in_days, make_team, opened, place_of, rate
from tests.routes.expectations import OWNER, STAFF, STUDENT, Route


def routes(world):
    me, mate = world.students[:2]
    make_team(world.competition, "Owls", [me, mate])
    round_ = opened(world.competition)
    rate(round_, me, 4)
    place = place_of(round_, me)
    answer = place.given.exclude(rated=place).get()
    draft = create_round(world.competition, in_days(3), questions=[Question("Why?", "text")])
    marked = opened(world.competition)
    close_round(None, marked)
    set_marking(None, marked, {marked.teams.first().pk: Decimal(70)})
    confirm_marks(None, marked)
    return {
        "evaluations:settings": Route(OWNER, [draft.pk]),
        "evaluations:question_new": Route(OWNER, [draft.pk]),
        "evaluations:question": Route(OWNER, [draft.pk, 1]),
        "evaluations:sets": Route(OWNER, [draft.pk], "post"),
        "evaluations:preview": Route(OWNER, [draft.pk]),
        "evaluations:release": Route(OWNER, [marked.pk]),
        "evaluations:comments": Route(OWNER, [round_.pk]),
        "evaluations:trend": Route(OWNER, [marked.pk]),
        "evaluations:record": Route(OWNER, [round_.pk], "post"),
        "evaluations:add_student": Route(OWNER, [round_.pk, me.pk], "post"),
        "evaluations:marks": Route(OWNER, [marked.pk]),
        "evaluations:team_marks": Route(OWNER, [marked.pk]),
        "evaluations:confirm_marks": Route(OWNER, [marked.pk], "post"),
        "evaluations:downloads": Route(OWNER, [marked.pk]),
        "evaluations:team_record": Route(OWNER, [place.team_id], "post"),
        "evaluations:excuse": Route(OWNER, [place_of(marked, mate).pk], "post"),
        "evaluations:working": Route(OWNER, [place.pk]),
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
