"""What rounds hold on one student: handing it over, and erasing it."""

from typing import Any

from django.db import transaction

from teambuilder.accounts.models import Student
from teambuilder.evaluations.counting import update_waiting_teams
from teambuilder.evaluations.feedback import own_mark, own_result
from teambuilder.evaluations.flags import is_far_below
from teambuilder.evaluations.models import Answer, Mark, Participant, Round, RoundTeam
from teambuilder.evaluations.questions import figures_in
from teambuilder.evaluations.reading import worded_replies
from teambuilder.evaluations.results import MemberRatings, TeamResult, team_result


def held_on(student: Student) -> list[dict[str, Any]]:
    """The student's part in each round, for their data export.

    The export goes to the student, so what they received is only what their own page shows.
    """
    return [_held_in(place) for place in student.evaluations.select_related("team__round")]


def _held_in(place: Participant) -> dict[str, Any]:
    questions, own = place.team.round.asked_questions, own_result(place)
    # A mark is a record of theirs, so it is handed over once confirmed, released or not.
    mark = own_mark(place)
    return {
        "round": place.team.round.name,
        "team": place.team.name,
        "answered_at": place.answered_at,
        "deadline": place.deadline,
        "excused": place.is_excused,
        "private_note": place.private_note,
        "unsent_draft": place.draft,
        "replies": worded_replies(questions, place.replies)._asdict(),
        "given": [
            {
                "to": str(answer.rated),
                "did_not_work_with_them": answer.is_skipped,
                "leadership": answer.leadership,
                "cooperation": answer.cooperation,
                "comment": answer.comment,
                "replies": worded_replies(questions, answer.replies)._asdict(),
            }
            for answer in place.given.select_related("rated__student")
        ],
        "received": {
            "visibility": own.visibility,
            "leadership": own.leadership,
            "cooperation": own.cooperation,
            "scores": [(score.question.text, score.mean and str(score.mean)) for score in own.scores],
            "comments": own.comments,
            "texts": own.texts,
            "comments_withdrawn": own.comments_withdrawn,
        },
        "mark": mark and mark._asdict(),
        "mark_override": Mark.objects.filter(participant=place)
        .exclude(override=None)
        .values("override", "reason")
        .first(),
    }


@transaction.atomic
def forget_student(student: Student) -> None:
    """Erases the student's words, their mark and what they received.

    The figures that they gave stay, tied to nobody.
    """
    teams = list(student.evaluations.values_list("team", flat=True))
    # An answer or a release that is under way holds its round.
    list(Round.objects.select_for_update(of=["self"]).filter(teams__in=teams).order_by("pk"))
    student.evaluations.update(student=None)
    clear_vacated_places()


def clear_vacated_places() -> None:
    """Clears what is left in the places of students who are gone.

    The scheduler calls it too, for students who were deleted with their cohort or by undoing an import.
    """
    vacated = Participant.objects.filter(student=None, is_coach=False, is_vacated=False)
    if not vacated.exists():
        return
    with transaction.atomic():
        list(Round.objects.select_for_update().filter(pk__in=vacated.values("team__round")).order_by("pk"))
        for team in RoundTeam.objects.filter(pk__in=vacated.values("team")).select_related("round"):
            update_waiting_teams(team.round, RoundTeam.objects.filter(pk=team.pk))
            gone = set(vacated.filter(team=team).values_list("pk", flat=True))
            _keep_others_figures(team, gone)
            _withdraw_comments(team, gone)
        Answer.objects.filter(rated__in=vacated).delete()
        for answer in Answer.objects.filter(rater__in=vacated):
            answer.comment, answer.replies = "", figures_in(answer.replies)
            answer.released_words = None if answer.released_words is None else {}
            answer.save()
        Mark.objects.filter(participant__in=vacated).delete()
        vacated.update(private_note="", draft={}, replies={}, rated_erased_far_below=None, notice_due="")
        vacated.update(released_raters=0, released_totals={}, is_vacated=True)


def _keep_others_figures(team: RoundTeam, gone: set[int]) -> None:
    """Notes the least that factors and flags need of the ratings that are about to go."""
    result = team_result(team)
    means = [result.everyone[pk].peers_mean for pk in gone]
    team.erased_means = sorted([*team.erased_means, *filter(None, means)]) if result.listed else []
    team.save(update_fields=["erased_means"])
    for member in result.everyone.values():
        _sum_up_given(result, member, gone)
    if not result.listed:
        team.participants.update(given_to_erased={})
    draft_endings = tuple(f"-{pk}" for pk in gone)
    for place in team.participants.exclude(draft={}):
        place.draft = {name: text for name, text in place.draft.items() if not name.endswith(draft_endings)}
        place.save(update_fields=["draft"])


def _sum_up_given(team: TeamResult, member: MemberRatings, gone: set[int]) -> None:
    """Keeps the sums of this member's ratings of the teammates who are `gone`."""
    place = member.participant
    counted = [rating for rating in member.given if rating.rated in gone]
    given = [*counted, *(rating for rating in member.set_aside if rating.rated in gone)]
    if not given:
        return
    levels = [rating.overall for rating in given if rating.overall]
    if levels and place.student_id and place.rated_erased_far_below is not False:
        place.rated_erased_far_below = is_far_below(max(levels), member.own_rating)
    place.given_to_erased = {
        "count": place.given_to_erased.get("count", 0) + len(counted),
        "points": place.given_to_erased.get("points", 0) + sum(rating.points for rating in counted),
        "distance": team.distance_of(member, given),
    }
    place.save(update_fields=["rated_erased_far_below", "given_to_erased"])


def _withdraw_comments(team: RoundTeam, gone: set[int]) -> None:
    """Hides the comments of those who would see one go, or be left with too few raters to hide the writers."""
    for place in team.participants.filter(released_raters__gt=0):
        released = list(place.received.filter(released_words__isnull=False).select_related("rater"))
        leaving = [answer for answer in released if answer.rater_id in gone]
        remaining = sum(answer.rater.is_coach or answer.rater.student_id is not None for answer in released)
        if leaving and (any(answer.released_words for answer in leaving) or remaining < team.round.min_raters):
            team.participants.filter(pk=place.pk).update(comments_withdrawn=True)
