from teambuilder.accounts.models import AuditEntry, Cohort
from tests.evaluations.scenes import make_team


def test_kind_is_set_changed_and_filtered_by(api, cohort, students, competition):
    essay = api.post("competitions/", {"name": "Essay", "cohorts": [cohort.pk], "kind": "project"})
    assert api.post("competitions/", {"name": "Shield", "cohorts": [cohort.pk]})["kind"] == "competition"
    assert [row["kind"] for row in api.rows("competitions/")] == ["competition", "project", "competition"]
    assert api.rows("competitions/?kind=project") == [essay]
    assert api.patch(f"competitions/{essay['id']}/", {"name": "Report"})["kind"] == "project"

    make_team(competition, "Owls", students[:2])
    path = f"competitions/{competition.pk}/"
    before = api.get(path)
    assert api.patch(path, {"kind": "project"}) == before | {"kind": "project"}
    assert AuditEntry.objects.first().summary == "Turned Coding Cup into a project"
    assert api.patch(path, {"kind": "competition"}) == before
    assert list(api.refusal("patch", path, {"kind": "party"})) == ["kind"]


def test_every_wrong_field_is_named_at_once(api, outsider, competition):
    path, backwards = f"competitions/{competition.pk}/", {"starts_on": "2030-02-01", "ends_on": "2030-01-01"}
    for cohorts in ([], [Cohort.objects.get(teachers=outsider).pk], [2**53 - 1]):
        refusal = api.refusal("patch", path, {"cohorts": cohorts} | backwards)
        assert refusal.keys() == {"cohorts", "ends_on"}


def test_a_coach_who_left_can_stay_but_not_be_chosen(api, competition, colleague):
    colleague.is_active = False
    colleague.save()
    coached, other = make_team(competition, "Owls", [], colleague), make_team(competition, "Larks", [])
    assert api.patch(f"teams/{coached.pk}/", {"name": "Hawks"})["coach"] == colleague.pk
    for coach in (colleague.pk, 2**53 - 1):
        assert list(api.refusal("patch", f"teams/{other.pk}/", {"coach": coach})) == ["coach"]
    assert api.patch(f"teams/{coached.pk}/", {"coach": None})["coach"] is None
