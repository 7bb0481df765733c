"""A class build and today's records, as a problem file."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.template.defaultfilters import floatformat
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from optimizer import rules
from teambuilder.attributes.fields import FieldInfo
from teambuilder.collection.models import FieldType
from teambuilder.teams.kinds.groups.catalogue import TEAMMATES, Catalogue
from teambuilder.teams.kinds.groups.layout import NO_SECTION, SECTION, Layout, lay_out
from teambuilder.teams.kinds.groups.rulebook import CLASS_RULES, LeaveOut
from teambuilder.teams.kinds.groups.settings import WEIGHTS, CriterionSetting, Level, Settings, mistakes_in
from teambuilder.teams.kinds.groups.started import alone_in_topics, as_they_stand
from teambuilder.teams.kinds.parts import Rulebook, Source, lost_lock
from teambuilder.teams.kinds.parts.rulebook import own_rules
from teambuilder.teams.models import Build, Inputs
from teambuilder.teams.names import Names, student_key
from teambuilder.teams.people import People, people_of
from teambuilder.teams.started import started_teams, with_started

# Prefixes of a problem's fields and of its labels.
BANDS = "bands:"
UNIT = "unit:"
# A number is mixed as this many bands with about as many students in each.
BAND_COUNT = 4
LONGEST_KEY = 190
# The criterion that keeps a team in one section, where the teams belong to topics.
ONE_SECTION = "one_section"
# The criterion that keeps strangers out of a closed team that students started, where the teams belong to topics.
OWN_TEAM = "own_team"


class ClassSource(Source):
    def freeze(self, build: Build, pins: dict[str, Any] | None = None) -> Inputs:
        return _Freezer(build, pins or {}).inputs()


class ClassRulebook(Rulebook):
    def choices(self, build: Build, asked: rules.Input) -> list[tuple[str, str]]:
        try:
            return list(_Freezer(build, {}).layout().labels.items())
        except ValidationError:
            return []


class _Freezer:
    """Turns one class build into a problem, collecting the labels and notes that go with it."""

    def __init__(self, build: Build, pins: dict[str, Any]) -> None:
        self.build, self.pins, self.settings = build, pins, Settings.of(build)
        # A plan that is only fitted to late changes hands its locks on, but no search has to keep them.
        self.binding_pins = pins | {"locked": []} if "team_counts" in pins else pins
        if (activity := build.activities.first()) is None:
            raise ValidationError(_("Say in this build’s settings which project the teams are for."))
        self.people: People = people_of(build)
        self.catalogue = Catalogue(list(build.cohorts.all()), activity)
        if mistakes := [text for _place, text in mistakes_in(self.settings, self.catalogue)]:
            raise ValidationError(mistakes)
        stated = own_rules(build, CLASS_RULES, self.people.students, same_as=self.people.same_as)
        self.rules = [rule for _row, rule in stated if rule]
        gone = {person for _team, person in pins.get("withdrawn", [])}
        gone.update(key for rule in self.rules if rule["rule"] == LeaveOut.kind() for key in rule["students"])
        self.keys = {s.pk: key for s in self.people.taking_part if (key := student_key(s.pk)) not in gone}
        if not self.keys:
            raise ValidationError(_("Everyone is left out, so there is nobody to place."))
        self.started = started_teams(build, self.people, set(self.keys.values()))
        if "team_counts" in pins:
            self.started = as_they_stand(self.started, pins["teams"])
        self.labels: dict[str, str] = {}
        self.columns: dict[str, dict[int, Any]] = {}
        self.notes: list[str] = []

    def layout(self) -> Layout:
        known = self._values(self.settings.section_field) if self.settings.section_field else {}
        sections = {key: known.get(pk, NO_SECTION) for pk, key in self.keys.items()}
        held: dict[str, list[str]] = defaultdict(list)
        for rule in self.rules:
            if "team" in rule:
                held[rule["team"]] += [key for key in rule["students"] if key in sections]
        return lay_out(self.settings, sections, self.binding_pins, self.started, held)

    def inputs(self) -> Inputs:
        chosen = list(self.settings.criteria)
        if self.settings.new_teammates and not any(setting.field == TEAMMATES for setting in chosen):
            chosen.append(CriterionSetting(criterion="avoid", field=TEAMMATES, level=Level.VERY_IMPORTANT))
        self.catalogue.load(setting.field for setting in chosen)
        layout = self.layout()
        criteria = [*map(self._criterion, chosen), *self._sections(), *self._no_strangers(layout)]
        for key in {key for topic in self.settings.topics for key in topic.only}:
            self.columns[key] = self._values(key)
        self.labels |= layout.labels
        sourced = [*self._stated_rules(layout), *self._locks(layout), *self._started_rules(layout)]
        columns = sorted(self.columns.items())
        students = [
            {"id": key, "fields": {name: values[pk] for name, values in columns if pk in values}}
            for pk, key in self.keys.items()
        ]
        problem = {
            "format": 1,
            "model": "groups",
            "teams": layout.teams,
            "criteria": criteria,
            "rules": [rule for _origin, rule in sourced],
            "students": students,
        }
        origins = [origin for origin, _rule in sourced]
        inputs = Inputs(
            build=self.build, problem=problem, labels=self.labels, origins=origins, pins=self.pins, notes=self.notes
        )
        return with_started(inputs, self.started if self.settings.topics else layout.homes.values(), layout.notes)

    def _values(self, key: str) -> dict[int, Any]:
        """Of those to place. A value that their own row lacks comes from their row on another roster."""
        values = self.catalogue.values(key)
        borrowed = {self.people.row_of(pk): value for pk, value in values.items()}
        return {pk: values.get(pk, borrowed[pk]) for pk in self.keys if pk in borrowed}

    def _criterion(self, setting: CriterionSetting) -> dict[str, Any]:
        field = self.catalogue.find(setting.field)
        assert field, "mistakes_in has checked it"
        name, values = field.key[:LONGEST_KEY], self._column(field)
        if setting.criterion == "mix" and field.type == FieldType.NUMBER:
            name, values = BANDS + name, _in_bands(values)
        self.columns[name] = values
        if not values and field.key != TEAMMATES:
            self.notes.append(_("Nobody has a value in %s.") % field.label)
        self.labels |= {name: field.label, UNIT + name: field.unit}
        is_must = setting.level == Level.MUST
        # A must is always met, so it needs no weight, except that among listed projects the higher are still better.
        weight = WEIGHTS.get(setting.level, WEIGHTS[Level.VERY_IMPORTANT] if setting.criterion == "choices" else 0)
        return {"criterion": setting.criterion, "field": name, "weight": weight, "must": is_must, **setting.parameters}

    def _column(self, field: FieldInfo) -> dict[int, Any]:
        values = self._values(field.key)
        if field.type == FieldType.CLASSMATES:
            named = {pk: dict.fromkeys(map(self.people.row_of, others)) for pk, others in values.items()}
            values = {pk: [self.keys[o] for o in others if o in self.keys and o != pk] for pk, others in named.items()}
        elif field.type == FieldType.RANKING:
            offered = {topic.name for topic in self.settings.topics}
            if dropped := sorted({name for ranking in values.values() for name in ranking} - offered):
                note = _("Some students ranked projects that are not on offer, so their later choices move up: %s.")
                self.notes.append(note % _(", ").join(dropped[:10]))
            values = {pk: [name for name in ranking if name in offered] for pk, ranking in values.items()}
        return {pk: value for pk, value in values.items() if value != []}

    def _sections(self) -> Iterator[dict[str, Any]]:
        if not (field := self.catalogue.find(self.settings.section_field)):
            return
        known = self._values(field.key)
        if count := len(self.keys) - len(known):
            note = ngettext(
                "%(count)d student has no %(field)s, and may be in any team.",
                "%(count)d students have no %(field)s, and may be in any team.",
                count,
            )
            self.notes.append(note % {"count": count, "field": field.label})
        if self.settings.topics:
            self.columns[ONE_SECTION], self.labels[ONE_SECTION] = known, field.label
            yield {"criterion": "alike", "field": ONE_SECTION, "weight": 0, "must": True}
        else:
            self.columns[SECTION] = {pk: known.get(pk, NO_SECTION) for pk in self.keys}
            self.labels[SECTION] = field.label

    def _stated_rules(self, layout: Layout) -> Iterator[tuple[str, dict[str, Any]]]:
        present = set(self.keys.values())
        for rule in self.rules:
            students = [key for key in rule["students"] if key in present]
            if "team" in rule and students and rule["team"] not in layout.labels:
                message = _("A rule puts %s in a team that this build no longer has. Remove it, or ask for more teams.")
                raise ValidationError(message % Names(self.build.pk, {}).listed(students))
            if students:
                yield "rule", rule | {"students": students}

    def _started_rules(self, layout: Layout) -> Iterator[tuple[str, dict[str, Any]]]:
        """With topics, the search chooses each started team's. Otherwise it has a team of its own from the start."""
        for key, team in layout.homes.items():
            yield "started", {"rule": "lock", "students": list(team.members), "team": key}
        if self.settings.topics:
            for team in self.started:
                if len(team.members) > 1:
                    yield "started", {"rule": "together", "students": list(team.members)}
            if len(self.started) > 1:
                yield "started", {"rule": "apart", "students": [team.members[0] for team in self.started]}

    def _no_strangers(self, layout: Layout) -> Iterator[dict[str, Any]]:
        if not self.settings.topics or not self.started:
            return
        alone = alone_in_topics(self.started, layout.teams, len(self.keys))
        note = _("“%s” asked for nobody else, but the projects’ sizes may not allow that.")
        layout.notes += [note % team for team in self.started if team.is_closed and team not in alone]
        if alone:
            own = {key: f"“{team}”" for team in alone for key in team.members}
            self.columns[OWN_TEAM] = {pk: own.get(key, "–") for pk, key in self.keys.items()}
            self.labels[OWN_TEAM] = _("Team of their own")
            yield {"criterion": "alike", "field": OWN_TEAM, "weight": 0, "must": True}

    def _locks(self, layout: Layout) -> Iterator[tuple[str, dict[str, Any]]]:
        present = set(self.keys.values())
        for index, person in self.binding_pins.get("locked", []):
            if person not in present:
                continue
            if (team := self.pins["teams"][index]["for"]) not in layout.labels:
                raise lost_lock(Names(self.build.pk, {})(person))
            yield "locked", {"rule": "lock", "students": [person], "team": team}


def _in_bands(values: Mapping[int, float]) -> dict[int, str]:
    """Each value as the name of its band, such as "61–74". Equal values share a band."""
    ordered = sorted(values.values())
    band_of = {value: bisect_left(ordered, value) * BAND_COUNT // len(ordered) for value in ordered}
    ends: dict[int, list[float]] = {}
    for value, band in band_of.items():
        ends.setdefault(band, [value, value])[1] = value
    names = {band: "–".join(dict.fromkeys(floatformat(end, "-2u") for end in pair)) for band, pair in ends.items()}
    return {pk: names[band_of[value]] for pk, value in values.items()}
