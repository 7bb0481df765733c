"""A competition build and today's records, as a problem file."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from optimizer.competition.rules import RULES
from optimizer.schema import MAX_CANDIDATES, MAX_SEATS
from teambuilder.accounts.models import Student
from teambuilder.attributes.models import Profile
from teambuilder.attributes.outlook import Outlook
from teambuilder.attributes.profiles import current_profiles
from teambuilder.collection.models import Activity, Membership, SignUp
from teambuilder.teams.kinds.competition.sizes import edited_teams, even_sizes, teams_of_about
from teambuilder.teams.kinds.parts import (
    Source,
    lost_lock,
)
from teambuilder.teams.kinds.parts.rulebook import own_rules
from teambuilder.teams.models import Build, Inputs
from teambuilder.teams.names import Names, competition_key, student_key, told_apart

OWN_ATTRIBUTES = ("theory", "practice", "experience", "energy")
SOCIAL_ATTRIBUTES = ("leadership", "cooperation")
DEFAULT_WEIGHT = 5

# Where a rule came from, and the rule as the problem file has it.
SourcedRule = tuple[str, dict[str, Any]]


class CompetitionSource(Source):
    def freeze(self, build: Build, pins: dict[str, Any] | None = None) -> Inputs:
        return _freeze(build, pins or {})


def _freeze(build: Build, pins: dict[str, Any]) -> Inputs:
    cohorts, competitions = list(build.cohorts.all()), list(build.activities.all())
    if not cohorts or not competitions:
        raise ValidationError(_("Choose a cohort and at least one competition in this build’s settings."))
    if (count := Student.objects.filter(cohort__in=cohorts).count()) > MAX_CANDIDATES:
        message = _("These cohorts have %(count)d students, and a build can draw on at most %(limit)d.")
        raise ValidationError(message % {"count": count, "limit": MAX_CANDIDATES})
    profiles = list(current_profiles(cohorts))
    if not profiles:
        raise ValidationError(_("There are no students in these cohorts yet. Import their grades or a roster first."))
    students, outlook = [profile.student for profile in profiles], Outlook(cohorts, competitions)
    rules = [
        *(("rule", rule) for _row, rule in own_rules(build, RULES, students, competitions) if rule),
        *_eligibility(build.options, students),
        *_second_rows(students),
        *_sign_ups(build.options, students, competitions),
        *_date_clashes(students, competitions, outlook),
        *(_former_teammates(build, students, competitions) if build.options.get("no_repeats") else []),
        *_withdrawals(pins, students, competitions),
    ]
    sizes = _team_sizes(build.options, students, competitions, rules, pins)
    labels = competition_labels(competitions)
    names = Names(build.pk, labels)
    _require_named_teams(rules, sizes, names)
    rules += _locks(pins, students, sizes, names)
    problem = {
        "format": 1,
        "model": "competition",
        "competitions": [_competition(competition, sizes) for competition in competitions],
        "students": [_student(profile, outlook) for profile in profiles],
        "weights": _shares(build.options, OWN_ATTRIBUTES) | _shares(build.options, SOCIAL_ATTRIBUTES),
        "utility": build.options.get("utility") or "monotone",
        "allow_overcommit": bool(build.options.get("allow_overcommit")),
        "rules": [rule for _origin, rule in rules],
    }
    return Inputs(build=build, problem=problem, labels=labels, origins=[origin for origin, _rule in rules], pins=pins)


def competition_labels(competitions: list[Activity]) -> dict[str, str]:
    names = {competition_key(competition.pk): competition.name for competition in competitions}
    return told_apart(names, range(1, len(names) + 1))


def tags_of(student: Student) -> list[str]:
    """Rules can treat a major or a year as a tag."""
    fields = {"major": student.major, "year": student.year}
    return list(dict.fromkeys([*student.tags, *(f"{name}: {value}" for name, value in fields.items() if value)]))


def _competition(competition: Activity, sizes: dict[str, list[int]]) -> dict[str, Any]:
    key = competition_key(competition.pk)
    return {"id": key, **{name: float(getattr(competition, name)) for name in OWN_ATTRIBUTES}, "teams": sizes[key]}


def _student(profile: Profile, outlook: Outlook) -> dict[str, Any]:
    experience = outlook.experience(profile)
    return {
        "id": student_key(profile.student_id),
        **{name: getattr(profile, name) for name in ("theory", "practice", *SOCIAL_ATTRIBUTES)},
        "experience": {competition_key(pk): value for pk, value in experience.items()}
        if isinstance(experience, dict)
        else experience,
        "energy": outlook.energy(profile.student_id),
        "tags": tags_of(profile.student),
    }


def _shares(options: dict[str, Any], attributes: tuple[str, ...]) -> dict[str, float]:
    weights = {name: options.get(f"weight_{name}", DEFAULT_WEIGHT) for name in attributes}
    return {name: weight / sum(weights.values()) for name, weight in weights.items()}


def _exclusion(origin: str, students: list[Student], competition: Activity | None = None) -> Iterator[SourcedRule]:
    if students:
        scope = {"competition": competition_key(competition.pk)} if competition else {}
        yield origin, {"rule": "exclude", "students": [student_key(student.pk) for student in students], **scope}


def _eligibility(options: dict[str, Any], students: list[Student]) -> Iterator[SourcedRule]:
    def is_eligible(student: Student) -> bool:
        own = {"tags": student.tags, "majors": [student.major], "years": [student.year]}
        return all(set(values) & set(options[name]) for name, values in own.items() if options.get(name))

    return _exclusion("eligibility", [student for student in students if not is_eligible(student)])


def _second_rows(students: list[Student]) -> Iterator[SourcedRule]:
    """One person on the rosters of two of the build's cohorts must not get two sets of seats."""
    first: dict[object, Student] = {}
    repeated = []
    for student in students:
        marks = [student.user_id, student.email.lower(), student.name and (student.number, student.name)]
        twins = [first.setdefault(mark, student) for mark in marks if mark]
        if any(twin.cohort_id != student.cohort_id for twin in twins):
            repeated.append(student)
    return _exclusion("twice", repeated)


def _sign_ups(options: dict[str, Any], students: list[Student], competitions: list[Activity]) -> Iterator[SourcedRule]:
    rows = SignUp.objects.filter(activity__in=competitions).values_list("activity", "student", "wants_in")
    answers = {(competition, student): wants_in for competition, student, wants_in in rows}
    for competition in competitions:
        yield from _exclusion(
            "opted_out", [s for s in students if answers.get((competition.pk, s.pk)) is False], competition
        )
        if options.get("signed_up_only"):
            yield from _exclusion(
                "no_sign_up", [s for s in students if (competition.pk, s.pk) not in answers], competition
            )


def _overlap(first: Activity, second: Activity) -> bool:
    return bool(
        first.dates and second.dates and first.dates[0] <= second.dates[1] and second.dates[0] <= first.dates[1]
    )


def _date_clashes(students: list[Student], competitions: list[Activity], outlook: Outlook) -> Iterator[SourcedRule]:
    for first, second in combinations(competitions, 2):
        if _overlap(first, second):
            yield "dates", {"rule": "clash", "competitions": [competition_key(first.pk), competition_key(second.pk)]}
    for competition in competitions:
        busy = [s for s in students if any(_overlap(competition, other) for other in outlook.entered.get(s.pk, []))]
        yield from _exclusion("busy", busy, competition)


def _former_teammates(build: Build, students: list[Student], competitions: list[Activity]) -> Iterator[SourcedRule]:
    seats = Membership.objects.filter(student__cohort__builds=build).exclude(team__activity__in=competitions)
    teams = defaultdict(list)
    for team, student in seats.order_by("team", "student").values_list("team", "student"):
        teams[team].append(student_key(student))
    for members in dict.fromkeys(tuple(members) for members in teams.values() if len(members) > 1):
        yield "repeat", {"rule": "apart", "students": list(members)}


def _withdrawals(pins: dict[str, Any], students: list[Student], competitions: list[Activity]) -> Iterator[SourcedRule]:
    gone = {(pins["teams"][team]["for"], person) for team, person in pins.get("withdrawn", [])}
    for competition in competitions if gone else []:
        key = competition_key(competition.pk)
        yield from _exclusion("withdrawn", [s for s in students if (key, student_key(s.pk)) in gone], competition)


def _locks(
    pins: dict[str, Any], students: list[Student], sizes: dict[str, list[int]], names: Names
) -> list[SourcedRule]:
    rules: list[SourcedRule] = []
    for target, teams in edited_teams(pins, {student_key(student.pk) for student in students}).items():
        for number, (locked, _members) in enumerate(teams):
            if not locked:
                continue
            if number >= len(sizes.get(target, [])):
                raise lost_lock(names(locked[0]))
            # A team that was made larger by hand, then locked, keeps its members.
            sizes[target][number] = max(sizes[target][number], len(locked))
            rules.append(("locked", {"rule": "lock", "students": locked, "competition": target, "team": number}))
    return rules


def _require_named_teams(rules: list[SourcedRule], sizes: dict[str, list[int]], names: Names) -> None:
    for _origin, rule in rules:
        if "team" in rule and rule["team"] >= (count := len(sizes[rule["competition"]])):
            message = ngettext(
                "A rule gives seats in team %(team)d of %(name)s, which has %(count)d team.",
                "A rule gives seats in team %(team)d of %(name)s, which has %(count)d teams.",
                count,
            )
            raise ValidationError(
                message % {"team": rule["team"] + 1, "name": names(rule["competition"]), "count": count}
            )


def _team_sizes(
    options: dict[str, Any],
    students: list[Student],
    competitions: list[Activity],
    rules: list[SourcedRule],
    pins: dict[str, Any],
) -> dict[str, list[int]]:
    sizes = {}
    for competition in competitions:
        key = competition_key(competition.pk)
        if options.get("place_everyone"):
            sizes[key] = _for_everyone(options, students, key, rules, pins)
        elif competition.team_sizes:
            sizes[key] = list(competition.team_sizes)
        else:
            message = _("%s has no team sizes yet. Give it some, or choose “Place everyone” in this build’s settings.")
            raise ValidationError(message % competition)
    if (seats := sum(map(sum, sizes.values()))) > MAX_SEATS:
        message = _("That is %(seats)d seats, and a build can fill at most %(limit)d.")
        raise ValidationError(message % {"seats": seats, "limit": MAX_SEATS})
    return sizes


def _for_everyone(
    options: dict[str, Any], students: list[Student], key: str, rules: list[SourcedRule], pins: dict[str, Any]
) -> list[int]:
    """With exactly as many seats as students who may take part, filling the seats places everyone."""
    whole_class, withdrawn = {student_key(student.pk) for student in students}, set()
    for origin, rule in rules:
        if origin == "withdrawn" and rule["competition"] == key:
            withdrawn.update(rule["students"])
        elif rule["rule"] == "exclude" and rule.get("competition", key) == key:
            whole_class.difference_update(rule["students"])
    taking_part = whole_class - withdrawn
    # Those who withdrew still count here, so that a withdrawal does not take a team away.
    teams = options.get("team_count") or min(
        teams_of_about(max(1, len(whole_class)), options["team_size"]), max(1, len(taking_part))
    )
    if teams > len(taking_part):
        message = _("%(teams)d teams, but only %(count)d students can take part.")
        raise ValidationError(message % {"teams": teams, "count": len(taking_part)})
    sizes = even_sizes(len(taking_part), teams, edited_teams(pins, taking_part).get(key, []))
    if 0 in sizes:
        raise ValidationError(_("The locked teams leave too few students for the others. Ask for fewer teams."))
    return sizes
