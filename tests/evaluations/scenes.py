"""Steps that tests of rounds share."""

from datetime import timedelta

from django.utils import timezone

from teambuilder.collection.models import Membership, Team
from teambuilder.evaluations.answers import Assessment, people_to_rate, submit_answers
from teambuilder.evaluations.results import round_results
from teambuilder.evaluations.rounds import close_round, create_round, open_round, release_round


def in_days(days):
    return timezone.now() + timedelta(days=days)


def make_team(competition, name, members, coach=None):
    team = Team.objects.create(activity=competition, name=name, coach=coach)
    Membership.objects.bulk_create(Membership(team=team, student=student) for student in members)
    return team


def opened(competition, **settings):
    round_ = create_round(competition, in_days(7), **settings)
    open_round(None, round_)
    return round_


def release(round_):
    close_round(None, round_)
    release_round(None, round_)


def place_of(round_, student):
    return round_.participants.get(student=student)


def rate(round_, student, levels, note="", comment=""):
    """`levels` is one level for all, or one for each member in the roster's order; a level may be a pair."""
    rater = place_of(round_, student) if student else round_.participants.get(is_coach=True)
    members = sorted(people_to_rate(rater), key=lambda member: member.student_id)
    levels = levels if isinstance(levels, list) else [levels] * len(members)
    pairs = [level if isinstance(level, tuple) else (level, level) for level in levels]
    submit_answers(rater, {m.pk: Assessment(*pair, comment) for m, pair in zip(members, pairs, strict=True)}, note)


def results(round_):
    return {member.participant.student: member for team in round_results(round_) for member in team.members}
