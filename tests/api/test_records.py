"""Cohorts, students, profiles, imports, competitions and evaluations."""

import pytest

from teambuilder.accounts.models import AuditEntry, Cohort
from teambuilder.attributes.overrides import set_override
from teambuilder.collection.models import Grade
from teambuilder.importing.reading import MAX_BYTES
from teambuilder.jobs.models import Job
from teambuilder.jobs.queue import cancel
from tests.api.records import GRADES
from tests.evaluations.scenes import in_days, make_team, rate


def test_only_an_admin_chooses_a_cohorts_teachers(admin_api, api, teacher, student_user):
    assert [row["name"] for row in api.rows("staff/?search=teach")] == ["Teacher"]
    assert list(admin_api.refusal("post", "cohorts/", {"name": "Class A"})) == ["name"]
    assert list(admin_api.refusal("post", "cohorts/", {"name": "New", "teachers": [student_user.pk]})) == ["teachers"]
    path = f"cohorts/{admin_api.post('cohorts/', {'name': 'New', 'teachers': [teacher.pk]})['id']}/"
    assert list(api.refusal("patch", path, {"teachers": []}, 403)) == ["teachers"]
    assert api.patch(path, {"name": "Newer"})["teachers"] == [teacher.pk]
    assert admin_api.patch(path, {"name": "Newest"})["teachers"] == [teacher.pk]
    admin_api.delete(path)
    assert [(row["name"], row["student_count"]) for row in api.rows("cohorts/")] == [("Class A", 12)]


def test_students_are_checked_and_audited_as_on_the_page(api, cohort, students, teacher):
    given = {"cohort": cohort.pk, "number": "77", "name": "Pupil Z", "email": "Z@Example.org", "tags": [" a  b", "a b"]}
    made = api.post("students/", given)
    path, other = f"students/{made['id']}/", teacher.cohorts.create(name="Other")
    assert (made["email"], made["tags"]) == ("z@example.org", ["a b"])
    assert AuditEntry.objects.filter(actor=teacher, student=made["id"]).exists()
    for field, value in {"number": "0001", "email": "z", "tags": ["a,b"], "cohort": other.pk}.items():
        assert list(api.refusal("patch", path, {field: value})) == [field]
    assert api.patch(path, {"major": "Law"}) == made | {"major": "Law"}


def test_lists_are_paged_and_filtered(api, students):
    page = api.get("students/?page_size=5&page=2")
    assert (page["count"], [row["id"] for row in page["results"]]) == (12, [student.pk for student in students[5:10]])
    assert page["next"].endswith("/api/v1/students/?page=3&page_size=5")
    assert api.refusal("get", "students/?page=2", status=404) == {None: "The list has no page 2."}
    for query in ("number=0002", "email=PUPIL2@example.org", "search=pupil+0002"):
        assert [row["name"] for row in api.rows(f"students/?{query}")] == ["Pupil B"]
    assert api.rows("students/?search=%25") == []


def test_a_profile_follows_the_records(admin_api, api, cohort, students, teacher):
    path = f"profiles/{students[0].pk}/"
    assert api.get(path)["theory"] == {"value": 0.5, "source": "neutral"}
    admin_api.post(f"imports/{admin_api.upload(GRADES, cohort=cohort.pk).json()['id']}/confirm/")
    set_override(students[0], "leadership", 0.9, "Led a society", by=teacher)
    profile = api.get(path)
    assert profile["theory"] == {"value": pytest.approx((80 + 70) / 200), "source": "records"}
    assert profile["leadership"] == {"value": 0.9, "source": "override"}
    assert api.rows(f"profiles/?cohort={cohort.pk}")[0] == profile


def test_an_import_is_corrected_confirmed_once_and_undone(admin_api):
    draft = admin_api.upload(b"Student ID,Maths\n1,12\n2,17\n", cohort_name="New").json()
    path = f"imports/{draft['id']}/"
    assert [(scale["out_of"], scale["highest"]) for scale in draft["preview"]["scales"]] == [(None, 17)]
    assert "open questions" in admin_api.refusal("post", f"{path}confirm/")[None]
    assert list(admin_api.refusal("post", f"{path}correct/", {"columns": {"Maths": "x"}})) == ["columns.Maths"]
    preview = admin_api.post(f"{path}correct/", {"out_of": 20, "course_credits": {"Maths": 6}})["preview"]
    assert preview["courses"] == [{"label": "Maths", "kind": "theory", "credits": 6}]
    assert admin_api.post(f"{path}correct/", preview["corrections"])["preview"] == preview
    assert not Cohort.objects.exists()

    done = admin_api.post(f"{path}confirm/")
    assert admin_api.post(f"{path}confirm/") == done
    assert (done["status"], done["can_undo"], done["counts"]) == ("done", True, preview["counts"])
    assert {"records": "grades", "added": 2, "changed": 0, "unchanged": 0} in done["counts"]
    assert Grade.objects.filter(student__cohort=done["cohort"]).count() == 2
    assert "already been imported" in admin_api.refusal("delete", path)[None]
    assert admin_api.post(f"{path}undo/") == {"kept": 0}
    assert (admin_api.get(path)["status"], Grade.objects.count()) == ("undone", 0)


def test_a_large_import_waits_for_the_worker(admin_api, monkeypatch, work):
    monkeypatch.setattr("teambuilder.importing.services.LARGE_BYTES", 1)
    draft = admin_api.upload(GRADES, cohort_name="New").json()
    path = f"imports/{draft['id']}/"
    assert (draft["status"], draft["preview"]) == ("reading", None)
    cancel(Job.objects.get())
    assert admin_api.get(path)["status"] == "stopped"
    admin_api.post(f"{path}correct/")
    work()
    assert admin_api.post(f"{path}confirm/")["status"] == "importing"
    work()
    assert admin_api.get(path)["status"] == "done"


def test_a_bad_upload_names_its_fault(admin_api, cohort):
    for content, fields, status, field in [
        (GRADES, {}, 400, "cohort_name"),
        (GRADES, {"cohort": cohort.pk, "cohort_name": "New"}, 400, "cohort_name"),
        (GRADES, {"cohort": cohort.pk + 1}, 400, "cohort"),
        (b"x" * (MAX_BYTES + 1), {"cohort": cohort.pk}, 400, "file"),
        (b"x" * (MAX_BYTES + 200_000), {"cohort": cohort.pk}, 413, "file"),
    ]:
        answer = admin_api.upload(content, **fields)
        assert (answer.status_code, [error["field"] for error in answer.json()["errors"]]) == (status, [field])
    draft = admin_api.upload(GRADES.replace(b"91", b"9l"), cohort=cohort.pk).json()
    assert "Row 3, column “Physics”" in draft["preview"]["errors"][0]
    admin_api.delete(f"imports/{draft['id']}/")
    assert admin_api.rows("imports/") == []


def test_a_competition_keeps_what_a_change_leaves_out(api, cohort):
    given = {"name": "Cup", "cohorts": [cohort.pk], "team_sizes": [4, 5, 5, 5, 5, 4], "theory": 0, "sign_up_open": True}
    made = api.post("competitions/", given | {"starts_on": "2090-05-01"})
    path = f"competitions/{made['id']}/"
    assert made.items() >= (given | {"energy": 0.25, "is_finished": False}).items()
    assert api.refusal("patch", path, {"ends_on": "2090-04-01"}) == {"ends_on": "It cannot end before it starts."}
    assert "20,000" in api.refusal("patch", path, {"team_sizes": [20_000, 1]})["team_sizes"]
    for change in ({"name": "Shield"}, {"team_sizes": [3, 3]}, {"starts_on": None}, {"team_sizes": []}):
        made |= change
        assert api.patch(path, change) == made
    api.delete(path)
    assert api.rows("competitions/") == []


def test_a_team_takes_an_award_and_only_staff_as_coach(api, competition, students, teacher, student_user):
    path = f"teams/{make_team(competition, 'Owls', students[:2], teacher).pk}/"
    assert list(api.refusal("patch", path, {"coach": student_user.pk})) == ["coach"]
    team = api.patch(path, {"award": "Gold"})
    assert (team["name"], team["coach"], team["award"]) == ("Owls", teacher.pk, "Gold")
    assert [api.rows(f"teams/?student={student.pk}") for student in students[1:3]] == [[team], []]


def test_a_round_gives_means_and_never_a_rater_or_comment(api, competition, students):
    new = {"competition": competition.pk, "deadline": in_days(5)}
    assert "no teams yet" in api.refusal("post", "evaluations/", new)[None]
    team = make_team(competition, "Owls", students[:3])
    assert list(api.refusal("post", "evaluations/", new | {"deadline": in_days(-1)})) == ["deadline"]
    path = f"evaluations/{api.post('evaluations/', new)['id']}/"
    assert "while the round is draft" in api.refusal("post", f"{path}release/")[None]
    assert api.post(f"{path}open/")["asked"] == 3
    round_ = competition.rounds.get()
    rate(round_, students[0], [5, 4, 4], note="Private", comment="Remark")
    rate(round_, students[1], [(1, 2), 4, 4])
    rate(round_, students[2], [(2, 3), 4, 4])

    results = api.get(f"{path}results/?page_size=1")
    assert results["count"] == 3
    assert results["results"][0] | {"answered_at": None} == {
        "student": students[0].pk,
        "team": team.pk,
        "answered_at": None,
        "raters": 2,
        "leadership": 1.5,
        "cooperation": 2.5,
        "teammates_mean": 2,
        "own_rating": 5,
        "contribution_factor": pytest.approx(2 / ((2 + 4 + 4) / 3)),
        "flags": ["low", "overconfident"],
        "marking_factor": pytest.approx(1.5 / (1.5 + 4) + 2.5 / (2.5 + 4)),
        "means": {"leadership": 1.5, "cooperation": 2.5},
        "is_far_from_others": False,
        "rests_on_few": True,
    }
    assert "cannot be deleted" in api.refusal("delete", path)[None]
    assert [api.post(f"{path}{step}/")["status"] for step in ("close", "release")] == ["closed", "released"]
    assert api.patch(path, {"deadline": in_days(2)}).items() >= {"status": "open", "answered": 3}.items()
