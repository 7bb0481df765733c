"""The script in docs/api.md, against a real server and worker."""

import re
import subprocess
import sys

from tests.installation import ROOT, Installation

MAKE_TOKEN = """
    import json
    from teambuilder.api.tokens import make_token
    print(json.dumps(make_token(User.objects.create_superuser("admin"), "Script", days=7)))
"""
READ_TEAMS = """
    import json
    from teambuilder.collection.models import Team
    teams = Team.objects.filter(activity__name="Term project", activity__publications__isnull=False)
    print(json.dumps({team.name: [str(seat.student) for seat in team.memberships.all()] for team in teams}))
"""


def test_the_script_goes_from_a_grade_file_to_published_teams(tmp_path):
    script, grades = tmp_path / "publish_teams.py", tmp_path / "grades.csv"
    script.write_text(re.search(r"```python\n(.*?)```", (ROOT / "docs/api.md").read_text("utf-8"), re.DOTALL)[1])
    names = [f"Pupil {letter}" for letter in "ABCDEFGHIJK"]
    rows = [f"S{n:03d},{name},{45 + 5 * n},{95 - 4 * n}" for n, name in enumerate(names)]
    grades.write_text("\n".join(["Student ID,Name,Maths,Physics", *rows]))
    site = Installation(tmp_path)
    try:
        environment = {"TEAMBUILDER_URL": site.start().url, "TEAMBUILDER_TOKEN": site.python(MAKE_TOKEN)}
        # -S leaves it only the standard library.
        command = [sys.executable, "-S", script, grades, "Computing 2026", "Term project"]
        done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=400)
        assert done.returncode == 0, done.stderr + site.log
        teams = site.python(READ_TEAMS)
    finally:
        site.stop()
    assert sorted(map(len, teams.values())) == [3, 4, 4]
    assert sorted(name for members in teams.values() for name in members) == names
    assert done.stdout.splitlines() == [f"{team}: {', '.join(members)}" for team, members in teams.items()]
