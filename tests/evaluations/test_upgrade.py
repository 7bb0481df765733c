"""Rounds stored by release 1.0.0 read as they did."""

import json
import sqlite3
from contextlib import closing

from tests.installation import Installation
from tests.upgrade.test_stored_data import unzipped

READ = """
    import json
    from teambuilder.evaluations.feedback import own_result
    from teambuilder.evaluations.results import round_results
    members = [member for each in Round.objects.all() for team in round_results(each) for member in team.members]
    print(json.dumps([School.current().min_raters, [
        [m.participant.pk, m.participant.team.round_id, m.participant.student_id, [flag.key for flag in m.flags],
         m.participant.released_totals == m.totals, own_result(m.participant).visibility]
        for m in members
    ]]))
"""


def test_what_was_shown_stays_shown_and_the_school_keeps_three_raters(tmp_path):
    site = Installation(tmp_path, DATABASE_URL="")
    database = site.folder / "data/teambuilder.sqlite3"
    database.parent.mkdir()
    database.write_bytes(unzipped("teambuilder.sqlite3.gz"))
    with closing(sqlite3.connect(database)) as old, old:
        old.execute("DELETE FROM accounts_school")
        shown = {pk for (pk,) in old.execute("SELECT id FROM evaluations_participant WHERE first_ratings != ''")}
        # As if a rating had been set aside after the release, which used to hide the result.
        changed = min(shown)
        old.execute(
            "UPDATE evaluations_answer SET set_aside_because = 'Unfair' WHERE id = (SELECT min(id) FROM "
            "evaluations_answer WHERE rated_id = ? AND rater_id != rated_id AND set_aside_because = '')",
            [changed],
        )
    assert site.command("migrate").returncode == 0
    min_raters, members = site.python(READ)
    assert min_raters == 3
    assert {pk for pk, *_rest, visibility in members if visibility == "shown"} == shown
    assert {pk for pk, *_rest, is_same, _visibility in members if is_same and pk in shown} == shown - {changed}
    before = json.loads(unzipped("api.json.gz"))
    for pk, round_, student, flags, *_rest in members:
        rows = before[f"evaluations/{round_}/results/?page_size=500"]["results"]
        assert pk == changed or flags == next(row["flags"] for row in rows if row["student"] == student)
