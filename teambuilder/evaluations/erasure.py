"""What rounds hold on one student: handing it over, and erasing it."""

from typing import Any

from django.db import transaction

from teambuilder.accounts.models import Student
from teambuilder.evaluations.flags import is_far_below
from teambuilder.evaluations.models import Answer, Participant, Round, RoundTeam
from teambuilder.evaluations.results import MemberResult, member_result, own_result, team_results


def held_on(student: Student) -> list[dict[str, Any]]:
    """It goes to the student, so what they received is only what their own page shows."""
    return [
        {
            "round": place.team.round.name,
            "team": place.team.name,
            "answered_at": place.answered_at,
            "deadline": place.deadline,
            "private_note": place.private_note,
            "unsent_draft": place.draft,
            "given": [
                {"to": str(a.rated), "leadership": a.leadership, "cooperation": a.cooperation, "comment": a.comment}
                for a in place.given.select_related("rated__student")
            ],
            "received": vars(own_result(place)),
        }
        for place in student.evaluations.select_related("team__round")
    ]


@transaction.atomic
def forget_student(student: Student) -> None:
    """Their words and what they received go. The levels that they gave stay, tied to nobody."""
    teams = list(student.evaluations.values_list("team", flat=True))
    # An answer or a release that is under way holds its round.
    list(Round.objects.select_for_update(of=["self"]).filter(teams__in=teams).order_by("pk"))
    unaffected = [member.participant.pk for member in _comments_shown(teams) if _can_spare(member, student)]
    student.evaluations.update(student=None)
    clear_vacated_places()
    _go_on_showing_comments(teams, unaffected)


@transaction.atomic
def reword_comment(answer: Answer, comment: str) -> None:
    """For taking a name out. Unlike a rater's own rewriting, it gives nobody away, so the comments stay shown."""
    teams = [answer.rated.team_id]
    shown = [member.participant.pk for member in _comments_shown(teams)]
    Answer.objects.filter(pk=answer.pk).update(comment=comment)
    _go_on_showing_comments(teams, shown)


def clear_vacated_places() -> None:
    """Also a chore, for students who were deleted with their cohort or by undoing an import."""
    vacated = Participant.objects.filter(student=None, is_coach=False, is_vacated=False)
    if not vacated.exists():
        return
    with transaction.atomic():
        for team in RoundTeam.objects.select_for_update().filter(pk__in=vacated.values("team")):
            _keep_others_figures(team, list(vacated.filter(team=team)))
        Answer.objects.filter(rated__in=vacated).delete()
        Answer.objects.filter(rater__in=vacated).update(comment="")
        vacated.update(private_note="", draft={}, first_ratings="", first_comments="", rated_erased_far_below=None)
        vacated.update(is_vacated=True)


def _keep_others_figures(team: RoundTeam, leaving: list[Participant]) -> None:
    """Notes the least that factors and flags need of the ratings that are about to go."""
    answers = list(Answer.objects.filter(rater__team=team).select_related("rater"))
    means = [member_result(place, answers).peers_mean for place in leaving]
    staying = team.participants.exclude(student=None, coach=None)
    has_members = staying.filter(is_coach=False).exists()
    team.erased_means = sorted([*team.erased_means, *filter(None, means)]) if has_members else []
    team.save(update_fields=["erased_means"])
    gone = {place.pk for place in leaving}
    draft_endings = tuple(f"-{pk}" for pk in gone)
    for place in staying:
        given = [answer.overall for answer in answers if answer.rater_id == place.pk and answer.rated_id in gone]
        if given and not place.is_coach and place.rated_erased_far_below is not False:
            place.rated_erased_far_below = is_far_below(max(given), member_result(place, answers).own_rating)
        place.draft = {name: text for name, text in place.draft.items() if not name.endswith(draft_endings)}
        place.save(update_fields=["draft", "rated_erased_far_below"])


def _members(teams: list[int]) -> list[MemberResult]:
    return [member for team in team_results(RoundTeam.objects.filter(pk__in=teams)) for member in team.members]


def _comments_shown(teams: list[int]) -> list[MemberResult]:
    return [member for member in _members(teams) if member.participant.first_comments == member.comments_digest]


def _can_spare(member: MemberResult, leaving: Student) -> bool:
    """Whether no comment of theirs would go, and enough raters would remain for the writers to hide among."""
    has_written = any(answer.comment for answer in member.counted if answer.rater.student_id == leaving.pk)
    remaining = [a for a in member.counted if a.rater.is_coach or a.rater.student_id not in (None, leaving.pk)]
    return not has_written and len(remaining) >= member.participant.team.round.min_raters


def _go_on_showing_comments(teams: list[int], places: list[int]) -> None:
    for member in _members(teams):
        if member.participant.pk in places:
            Participant.objects.filter(pk=member.participant.pk).update(first_comments=member.comments_digest)
