"""Budget squads through the one pipeline."""

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from teambuilder.privacy.erasure import erase_student
from teambuilder.teams import editing, forms
from teambuilder.teams.editing import Position
from teambuilder.teams.kinds.squad.forms import AmountField, AmountsField
from teambuilder.teams.models import Build
from teambuilder.teams.running import start_comparison
from tests.teams.football_table import football_csv

TABLE = """Name;Role;Fee;Speed;Care
Ann;Lead;€5;9;1
Bo;lead, Crew;3;5;5
Cy;Crew;2,5;2;9
Di;Crew;1;3;3
Ed;Crew;;9;9
Fay;Cook;0;9;9
"""
CUSTOM = {
    "name_column": "Name",
    "cost_column": "Fee",
    "role_column": "Role",
    "roles-TOTAL_FORMS": 2,
    "roles-INITIAL_FORMS": 2,
    "roles-0-name": "Lead",
    "roles-0-count": 1,
    "roles-1-name": "Crew",
    "roles-1-count": 1,
    "objectives-TOTAL_FORMS": 2,
    "objectives-INITIAL_FORMS": 2,
    "objectives-0-column": "Speed",
    "objectives-1-column": "Care",
}
FOOTBALL = {"name_column": "short_name", "cost_column": "value_eur", "preset": "football"}


@pytest.fixture
def client(teacher, client_of, monkeypatch):
    monkeypatch.setitem(forms.EFFORT_SECONDS, "quick", 1)
    return client_of(teacher)


def build_squad(client, work, text, **settings):
    url = client.post("/builds/new/?kind=squad", {"file": SimpleUploadedFile("people.csv", text.encode())}).url
    assert client.get(url).status_code == 200
    response = client.post(url, {"start": "", **settings})
    work()
    return client.get(response.url) if response.status_code == 302 else response


def squads(run):
    return {tuple(run.inputs.names(team["members"][0]) for team in plan.teams) for plan in run.plans.found()}


def test_any_table_gives_the_unbeaten_squads_within_budget(client, work):
    page = build_squad(client, work, TABLE, budget="6", **CUSTOM)
    assert squads(page.context["run"]) == {("Ann", "Di"), ("Bo", "Di"), ("Bo", "Cy")}
    assert "empty cost or score: 1. The first is row 6." in client.get(Build.objects.get().get_absolute_url()).text


def test_a_minimum_is_a_mean_for_each_member(client, work):
    page = build_squad(client, work, TABLE, budget="6", **CUSTOM, **{"objectives-1-minimum": 4})
    assert squads(page.context["run"]) == {("Bo", "Di"), ("Bo", "Cy")}


def test_a_budget_too_small_says_what_the_cheapest_squad_costs(client, work):
    obstacle = build_squad(client, work, TABLE, budget="3.5", **CUSTOM).context["obstacles"][0]
    assert "cheapest squad costs 4" in obstacle


def test_an_objective_for_an_unknown_role_is_refused(client, work):
    assert (
        "which is not one of the roles"
        in build_squad(client, work, TABLE, budget="6", **CUSTOM, **{"objectives-0-roles": "Pilot"}).text
    )


def test_own_weights_give_the_proven_best_squad(client, work):
    run = build_squad(client, work, TABLE, budget="6", **CUSTOM).context["run"]
    url = reverse("teams:run_follow_up", args=[run.pk])
    assert "at least one above 0" in client.post(url, {"weight0": 0, "weight1": 0}, follow=True).text
    for weights, best in (((10, 1), ("Ann", "Di")), ((1, 10), ("Bo", "Cy"))):
        asked = client.post(url, {"weight0": weights[0], "weight1": weights[1]}).url
        work()
        page = client.get(asked)
        assert (squads(page.context["run"]), page.context["run"].status) == ({best}, "optimal")


def test_other_budgets_are_shown_but_their_squads_are_not_offered(client, work):
    page = build_squad(client, work, TABLE, budget="4", other_budgets="1; 8", **CUSTOM)
    assert squads(page.context["run"]) == {("Bo", "Di")}
    assert [(row["budget"], row["best"]) for row in page.context["budgets"]] == [(1, []), (4, [4, 4]), (8, [7, 7])]


def test_editing_shows_a_broken_budget_and_suggests_only_what_fits(client, teacher, work):
    plan = build_squad(client, work, TABLE, budget="5.5", **CUSTOM, **{"objectives-1-minimum": 7}).context["plan"]
    draft = editing.adjustable(plan, teacher)
    assert "break the budget or a minimum" in client.get(f"/plans/{draft.pk}/person/", {"person": "row:0"}).text
    editing.place(draft, Position(0, "row:1"), Position(None, "row:0"), version=0, by=teacher)
    assert "costs 7.5, over the budget of 5.5" in client.get(f"/plans/{draft.pk}/").text
    assert client.get(draft.get_absolute_url()).status_code == 200
    assert "Lead,Ann,5.0,9.0,1.0" in client.get(f"/plans/{draft.pk}/export/?format=csv").text


def test_the_football_preset_reads_ratings_positions_and_formations(client, teacher, work):
    page = build_squad(client, work, football_csv(), budget="70M", formation="4-3-3", least_overall=65, **FOOTBALL)
    inputs = page.context["run"].inputs
    assert inputs.problem["roles"] == {"keeper": 1, "defenders": 4, "midfielders": 3, "forwards": 3}
    assert inputs.problem["objectives"][0]["minimum"] == 65 * 11
    first, second = inputs.problem["candidates"][:2]
    assert first["scores"]["attack"] == pytest.approx((11 * 80 + 5 * 65) / 16)
    assert first["scores"]["defence"] == pytest.approx((10 * 50 + 5 * 65) / 15)
    assert second["roles"] == ["defenders", "midfielders"]
    assert inputs.notes == ["1 player with a value of 0 is left out."]
    assert "Against random squads" in page.text
    compared = start_comparison(inputs.build, teacher, ["cefg", "random"], 1, 0.2)
    work()
    assert "Hypervolume" in client.get(compared.get_absolute_url()).text


@pytest.mark.parametrize(
    ("text", "amount"), [("100M", 1e8), ("€1,500", 1500), ("2.5k", 2500), ("2.500", 2.5), ("0", 0)]
)
def test_amounts_are_read_as_people_write_them(text, amount):
    assert AmountField().clean(text) == amount


@pytest.mark.parametrize("text", ["lots", "-1", "1e99", "nan", "1;2;3;4;5"])
def test_bad_amounts_are_refused(text):
    with pytest.raises(ValidationError):
        AmountsField().clean(text)


def test_a_mean_is_over_the_members_that_an_edited_squad_has(client, teacher, work):
    draft = editing.adjustable(build_squad(client, work, TABLE, budget="4", **CUSTOM).context["plan"], teacher)
    editing.place(draft, Position(None, "row:2"), Position(1), version=0, by=teacher)
    speed = client.get(f"/plans/{draft.pk}/").context["figures"][0]
    assert speed.value == pytest.approx((5 + 3 + 2) / 3)
    editing.place(draft, Position(1, "row:2"), Position(), version=1, by=teacher)
    editing.place(draft, Position(0, "row:1"), Position(), version=2, by=teacher)
    swap = client.get(f"/plans/{draft.pk}/person/", {"person": "row:2"}).context["swap"]
    assert [effect.change for effect in swap["effects"]] == pytest.approx([2 - 3, 9 - 3])


def test_someone_who_withdrew_and_came_back_in_another_role_is_rebuilt_with(client, teacher, work):
    draft = editing.adjustable(build_squad(client, work, TABLE, budget="4", **CUSTOM).context["plan"], teacher)
    editing.place(draft, Position(0, "row:1"), Position(), withdrew=True, version=0, by=teacher)
    editing.place(draft, Position(None, "row:1"), Position(1), version=1, by=teacher)
    assert draft.pins["withdrawn"] == []


def test_erasing_reaches_a_squad_whose_roles_have_different_scores(client, students, work):
    table = TABLE.replace("Di", "Pupil A")
    page = build_squad(client, work, table, budget="4", **CUSTOM, **{"objectives-0-roles": "Lead"})
    erase_student(None, students[0])
    assert "Erased student" in client.get(page.context["run"].get_absolute_url()).text


def test_spaces_in_an_amount_do_not_split_it():
    assert AmountsField().clean("1 500 000; 2M, 3M") == [1.5e6, 2e6, 3e6]


def test_absurd_numbers_are_refused(client, work):
    assert build_squad(client, work, TABLE.replace("9;1", "1e308k;1e308"), budget="6", **CUSTOM).context["obstacles"]
