"""Entering a competition's awards, and changing the school's lists."""

import secrets
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from teambuilder.accounts.models import AuditEntry, User
from teambuilder.collection.activities import lock_activity, require_competition
from teambuilder.collection.awards.lists import AWARD_FIELDS, BUILT_IN, Entry, award_lists
from teambuilder.collection.awards.spellings import plain
from teambuilder.collection.models import Activity, AwardSettings, Team
from teambuilder.collection.permissions import require_access, require_admin

MOST_ENTRIES = 30


class Edit(NamedTuple):
    """An entry as it should be. A new one has no key."""

    key: str
    name: str
    rank: int


@transaction.atomic
def set_awards(competition: Activity, awards: Mapping[int, Mapping[str, str]], *, complete: bool, by: User) -> None:
    """Saves the awards of a competition's teams.

    `awards` has the award fields of the teams that change. With `complete`, teams with no award won nothing.
    """
    require_access(by, competition)
    require_competition(lock_activity(competition))
    teams, lists = competition.teams.in_bulk(list(awards)), award_lists()
    if len(teams) < len(awards):
        raise ValidationError(_("One of these teams has been deleted since this page was opened. Reload it."))
    for pk, team in teams.items():
        for field in AWARD_FIELDS:
            setattr(team, field, awards[pk][field])
        if mistakes := lists.mistakes_in(team):
            raise ValidationError([f"{team}: {mistake}" for mistake in mistakes.values()])
    Team.objects.bulk_update(teams.values(), AWARD_FIELDS, batch_size=200)
    Activity.objects.filter(pk=competition.pk).update(awards_complete=complete)
    AuditEntry.log(by, "team", _("Saved the awards of %s") % competition)


@transaction.atomic
def change_award_lists(levels: Sequence[Edit], grades: Sequence[Edit], *, by: User) -> None:
    """Replaces both lists. Removing an entry is refused while a team has it."""
    require_admin(by)
    settings, _created = AwardSettings.objects.select_for_update().get_or_create(pk=1)
    lists = award_lists()
    settings.levels = _stored_list(levels, lists.levels, "levels", "award_level")
    settings.grades = _stored_list(grades, lists.grades, "grades", "award_grade")
    settings.save()
    AuditEntry.log(by, "settings", _("Changed the award lists"))


def _stored_list(edits: Sequence[Edit], present: Mapping[str, Entry], which: str, field: str) -> list[dict[str, Any]]:
    if not 1 <= len(edits) <= MOST_ENTRIES:
        raise ValidationError(_("Each list needs from 1 to %d entries.") % MOST_ENTRIES)
    names = [plain(edit.name) or edit.name for edit in edits]
    if twice := next((edit for edit, name in zip(edits, names, strict=True) if names.count(name) > 1), None):
        raise ValidationError(_("“%s” is in the list twice.") % twice.name)
    for key in sorted(present.keys() - {edit.key for edit in edits}):
        if count := Team.objects.filter(**{field: key}).count():
            message = ngettext(
                "“%(name)s” cannot be removed: %(count)d team has it.",
                "“%(name)s” cannot be removed: %(count)d teams have it.",
                count,
            )
            raise ValidationError(message % {"name": present[key].name, "count": count})
    # A built-in name is not stored, so that it follows each reader's language.
    built_in = {str(name): key for key, (name, _rank) in BUILT_IN[which].items()}
    rows = []
    for key, name, rank in edits:
        if key not in present:
            is_restored = name in built_in and built_in[name] not in present
            key = built_in[name] if is_restored else f"own-{secrets.token_hex(4)}"
        rows.append({"key": key, "rank": rank} | ({} if built_in.get(name) == key else {"name": name}))
    return rows
