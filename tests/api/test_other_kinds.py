"""Skills and squad builds are set up on the pages, and the API does the rest."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from teambuilder.collection.models import Course, Grade
from teambuilder.teams.models import Build

# The title and the blank line make the rows' numbers differ from their positions.
TABLE = b"My people\n\nName,Fee,Speed\nAnn,5,9\nBo,3,5\nCy,2,4\nDi,1,1\n"
ONE_TEAM = {"teams-TOTAL_FORMS": 1, "teams-INITIAL_FORMS": 1, "teams-0-name": "Red"}
ONE_TEAM |= {"teams-0-size": 2, "teams-0-breadth": 0}
SQUAD = {"roles-TOTAL_FORMS": 1, "roles-INITIAL_FORMS": 1, "roles-0-name": "Crew", "roles-0-count": 2, "budget": 5}
SQUAD |= {"objectives-TOTAL_FORMS": 1, "objectives-INITIAL_FORMS": 1, "objectives-0-column": "Speed"}


@pytest.fixture
def plan_of(api, teacher, client_of, work):
    def set_up_and_run(kind, source, settings):
        browser = client_of(teacher)
        second_step = browser.post(f"/builds/new/?kind={kind}", source).url
        (build,) = api.rows(f"builds/?kind={kind}")
        assert api.refusal("post", "runs/", {"build": build["id"]}) == {None: "Its settings are not finished."}
        assert browser.post(second_step, settings).status_code == 302
        run = api.post("runs/", {"build": build["id"]})
        work()
        return api.get("plans/{suggested_plan}/".format(**api.get(f"runs/{run['id']}/")))

    return set_up_and_run


def members(plan):
    return {member["row"]: member["name"] for team in plan["teams"] for member in team["members"]}


@pytest.mark.parametrize(
    ("kind", "settings", "best", "objectives"),
    [
        ("skills", ONE_TEAM, {4: "Ann", 5: "Bo"}, {"distance": 0}),
        ("squad", SQUAD | {"cost_column": "Fee"}, {5: "Bo", 6: "Cy"}, {"Speed": 5 + 4}),
    ],
)
def test_a_tables_people_are_known_by_their_rows(api, plan_of, kind, settings, best, objectives):
    plan = plan_of(kind, {"file": SimpleUploadedFile("people.csv", TABLE)}, settings | {"name_column": "Name"})
    assert (members(plan), plan["objectives"]) == (best, pytest.approx(objectives))
    assert api.rows("plans/?is_suggested=true")[0].items() < plan.items()
    assert "Bo" in api.send("get", f"plans/{plan['id']}/export/").text
    assert "Only teams of a cohort" in api.refusal("post", "publications/", {"plan": plan["id"], "version": 0})[None]

    path = f"plans/{api.post('plans/{id}/adjust/'.format(**plan))['id']}/edit/"
    edit = {"version": 0, "action": "place", "destination": {"team": 1, "row": 5}}
    assert list(api.refusal("post", path, edit | {"source": {"row": 3}})) == ["source.row"]
    del best[5]
    assert members(api.post(path, edit | {"source": {"row": 7}})) == best | {7: "Di"}

    build = Build.objects.get().pk
    assert api.get(f"builds/{build}/")["competition_settings"] is None
    assert "Only a competition or class build" in api.refusal("patch", f"builds/{build}/", {"name": "New"})[None]
    assert list(api.refusal("post", "rules/", {"build": build, "kind": "entries", "most": 1})) == ["build"]


def test_skill_teams_of_a_cohort_can_be_published(api, plan_of, cohort, students):
    course = Course.objects.create(cohort=cohort, code="M1", name="Maths")
    Grade.objects.bulk_create(Grade(student=s, course=course, value=n / 20) for n, s in enumerate(students))
    plan = plan_of("skills", {"cohorts": cohort.pk}, ONE_TEAM)
    assert api.get(f"plans/{plan['id']}/review/")["teams"][0]["competition"] is None
    (competition,) = api.post("publications/", {"plan": plan["id"], "version": 0})["competitions"]
    (team,) = api.rows(f"teams/?competition={competition}")
    assert (team["name"], {member["name"] for member in team["members"]}) == ("Red", {"Pupil K", "Pupil L"})
