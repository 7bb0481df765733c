"""A competition build and today's records, as a problem file."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from optimizer.competition.rules import RULES
from optimizer.schema import MAX_SEATS
from teambuilder.accounts.models import Student
from teambuilder.attributes.forecast import Forecast
from teambuilder.attributes.models import Profile
from teambuilder.attributes.profiles import current_profiles
from teambuilder.collection.models import Activity
from teambuilder.teams.kinds.competition.started import name_label, seat_started, without_mates
from teambuilder.teams.kinds.parts import Source, lost_lock
from teambuilder.teams.kinds.parts.rulebook import own_rules
from teambuilder.teams.kinds.sizes import edited_teams, even_sizes, teams_of_about
from teambuilder.teams.kinds.started_seats import Seating
from teambuilder.teams.models import Build, Inputs
from teambuilder.teams.names import Names, competition_key, student_key, told_apart
from teambuilder.teams.people import People, former_teams, people_of
from teambuilder.teams.started import with_started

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
    people, forecast = people_of(build), Forecast(cohorts, competitions)
    students = people.students
    profiles = {profile.student_id: profile for profile in current_profiles(cohorts).select_related(None)}
    rules = [
        *(("rule", rule) for _row, rule in own_rules(build, RULES, students, competitions, people.same_as) if rule),
        *(rule for each in people.exclusions for rule in _exclusion(each.reason.value, each.students, each.activity)),
        *(_clash(pair) for pair in people.clashes),
        *_withdrawals(pins, students, competitions),
    ]
    labels = competition_labels(competitions)
    seatings = _started(build, people, competitions, rules, pins)
    others = [each for each in competitions if competition_key(each.pk) not in seatings]
    sizes = _team_sizes(build.options, students, others, rules, pins)
    if build.options.get("no_repeats"):
        # Ahead of the withdrawals, where runs have always had them, so that an earlier run still compares equal.
        at = sum(origin != "withdrawn" for origin, _rule in rules)
        rules[at:at] = _repeats(build, people, list(seatings.values()))
    for key, seating in seatings.items():
        sizes[key] = seating.sizes
        for number, team in seating.homes.items():
            labels[name_label(key, number)] = str(team)
            lock = {"rule": "lock", "students": list(team.members), "competition": key, "team": number}
            rules.append(("started", lock))
    names = Names(build.pk, labels)
    _require_named_teams(rules, sizes, names)
    rules += _locks(pins, students, sizes, names)
    problem = {
        "format": 1,
        "model": "competition",
        "competitions": [_competition(competition, sizes) for competition in competitions],
        "students": [_student(student, profiles[student.pk], forecast) for student in students],
        "weights": _shares(build.options, OWN_ATTRIBUTES) | _shares(build.options, SOCIAL_ATTRIBUTES),
        "utility": build.options.get("utility") or "monotone",
        "allow_overcommit": bool(build.options.get("allow_overcommit")),
        "rules": [rule for _origin, rule in rules],
    }
    facts = {
        "estimated": {student_key(pk): profile.estimated for pk, profile in profiles.items() if profile.estimated},
        "most_students": bool(build.options.get("most_students")),
    }
    origins = [origin for origin, _rule in rules]
    inputs = Inputs(build=build, problem=problem, labels=labels, origins=origins, pins=pins, facts=facts)
    kept = [team for seating in seatings.values() for team in seating.homes.values()]
    return with_started(inputs, kept, [note for seating in seatings.values() for note in seating.notes])


def _started(
    build: Build, people: People, competitions: list[Activity], rules: list[SourcedRule], pins: dict[str, Any]
) -> dict[str, Seating]:
    plain = [rule for _origin, rule in rules]
    seatings = {competition_key(each.pk): seat_started(build, people, each, plain, pins) for each in competitions}
    return {key: seating for key, seating in seatings.items() if seating}


def competition_labels(competitions: list[Activity]) -> dict[str, str]:
    names = {competition_key(competition.pk): competition.name for competition in competitions}
    return told_apart(names, range(1, len(names) + 1))


def tags_of(student: Student) -> list[str]:
    """A student's tags, with their major and year, which rules can treat as tags."""
    fields = {"major": student.major, "year": student.year}
    return list(dict.fromkeys([*student.tags, *(f"{name}: {value}" for name, value in fields.items() if value)]))


def _competition(competition: Activity, sizes: dict[str, list[int]]) -> dict[str, Any]:
    key = competition_key(competition.pk)
    needs = {name: float(getattr(competition, name)) for name in OWN_ATTRIBUTES}
    return {"id": key, **needs, "energy": float(competition.energy_taken), "teams": sizes[key]}


def _student(student: Student, profile: Profile, forecast: Forecast) -> dict[str, Any]:
    experience = forecast.experience(profile)
    return {
        "id": student_key(profile.student_id),
        **{name: getattr(profile, name) for name in ("theory", "practice", *SOCIAL_ATTRIBUTES)},
        "experience": {competition_key(pk): value for pk, value in experience.items()}
        if isinstance(experience, dict)
        else experience,
        "energy": forecast.energy(profile.student_id),
        "tags": tags_of(student),
    }


def _shares(options: dict[str, Any], attributes: tuple[str, ...]) -> dict[str, float]:
    """The attributes' weights, scaled to add up to 1."""
    weights = {name: options.get(f"weight_{name}", DEFAULT_WEIGHT) for name in attributes}
    return {name: weight / sum(weights.values()) for name, weight in weights.items()}


def _exclusion(origin: str, students: list[Student], competition: Activity | None = None) -> Iterator[SourcedRule]:
    if students:
        scope = {"competition": competition_key(competition.pk)} if competition else {}
        yield origin, {"rule": "exclude", "students": [student_key(student.pk) for student in students], **scope}


def _clash(competitions: tuple[Activity, Activity]) -> SourcedRule:
    return "dates", {"rule": "clash", "competitions": [competition_key(each.pk) for each in competitions]}


def _repeats(build: Build, people: People, seatings: list[Seating]) -> Iterator[SourcedRule]:
    for members in former_teams(build, people):
        if len(apart := without_mates([student_key(member) for member in members], seatings)) > 1:
            yield "repeat", {"rule": "apart", "students": apart}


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
    """Team sizes with exactly as many seats as students who may take part, so that filling them places everyone."""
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
