"""A teacher manages the classes that they made, and gains nothing else by it."""

import pytest
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.test import Client
from django.urls import reverse

from teambuilder.accounts.links import hand_out_links
from teambuilder.accounts.models import Cohort, School, Student
from teambuilder.collection.models import Activity, Grade, Team
from teambuilder.collection.rosters import save_cohort, save_student
from teambuilder.importing import services
from teambuilder.importing.models import Draft, Import
from teambuilder.jobs.queue import enqueue
from tests.api.calling import Caller
from tests.conftest import make_user
from tests.importing.files import attempt, confirmed, grades

GRADES = b"Student ID,Maths,Physics\n0001,80,70\n"
AWARDS = "Competition,Starts on,Team,Student ID,Coach,Award\nCup,2024-05-01,Owls,0001,{coach},{award}\n"


@pytest.fixture
def maker(db):
    return make_user("maker", "teacher")


@pytest.fixture
def own(maker):
    return save_cohort(Cohort(name="Mine"), by=maker)


def switch_off():
    School(pk=1, teachers_make_classes=False).save()


def test_only_its_maker_manages_a_class_and_only_while_the_school_allows(
    own, maker, teacher, outsider, student_user, admin, client_of
):
    own.teachers.add(teacher)
    done = confirmed(GRADES, maker, cohort=own)
    waiting = services.start_import(GRADES, "again.csv", cohort=own, by=maker)
    routes = [
        ("get", "collection:cohort_delete", own),
        ("get", "accounts:cohort_links", own),
        ("post", "accounts:withdraw_links", own),
        ("post", "accounts:student_link", own.students.get()),
        ("get", "importing:detail", waiting),
        *(("post", f"importing:{action}", waiting) for action in ("cancel", "retry", "discard")),
        ("post", "importing:undo", done),
        ("get", "api:import-detail", waiting),
        *(("post", f"api:import-{action}", waiting) for action in ("correct", "confirm")),
        ("post", "api:import-undo", done),
        ("delete", "api:import-detail", waiting),
        ("post", "api:cohort-links", own),
        ("post", "api:cohort-withdraw-links", own),
        ("delete", "api:cohort-detail", own),
    ]

    def admitted(method, name, row):
        found = set()
        for user in (maker, teacher, outsider, student_user, admin):
            with transaction.atomic():
                send = getattr(client_of(user), method)
                status = send(reverse(name, args=[row.pk]), content_type="application/json").status_code
                transaction.set_rollback(True)
            assert status in (200, 204, 302, 403, 404), name
            found |= {user} if status < 400 else set()
        return found

    for route in routes:
        assert admitted(*route) == {maker, admin}, route
    switch_off()
    for route in routes:
        assert admitted(*route) == {admin}, route
    for name in ("importing:new_class", "importing:upload", "importing:history", "collection:cohort_new"):
        assert client_of(maker).get(reverse(name)).status_code == 403
    assert admitted("get", "attributes:roster", own) == {maker, teacher, admin}


def test_an_admin_can_take_a_class_from_its_maker(own, maker, admin):
    save_cohort(own, teachers=[], by=admin)
    for target in (own, "Mine"):
        with pytest.raises(PermissionDenied):
            services.start_import(GRADES, "grades.csv", cohort=target, by=maker)


def test_a_file_that_waits_for_a_worker_is_not_imported_once_the_right_is_gone(maker, work):
    record = services.start_import(GRADES, "grades.csv", cohort="Mine", by=maker)
    Import.objects.update(status="importing", job=enqueue("import", maker))
    switch_off()
    work()
    assert services.read_preview(record)["errors"] == ["You can no longer import into this cohort."]
    assert not Cohort.objects.exists()


def test_a_teacher_cannot_import_into_a_cohort_that_they_only_teach(cohort, teacher, outsider):
    assert Caller(teacher).upload(GRADES, cohort=cohort.pk).status_code == 403
    assert Caller(teacher).upload(GRADES, cohort_name=cohort.name).json()["errors"][0]["field"] == "cohort_name"
    assert Caller(outsider).upload(GRADES, cohort=cohort.pk).json()["errors"][0]["field"] == "cohort"
    assert not Import.objects.exists()


def test_a_name_neither_finds_nor_catches_anothers_cohort(cohort, students, maker, admin):
    mine = confirmed(GRADES, maker, cohort="Class A").cohort
    assert (mine.owner, mine.students.get().name) == (maker, "")
    assert not Grade.objects.filter(student__cohort=cohort).exists()

    trap = save_cohort(Cohort(name="Year 3"), by=maker)
    confirmed(GRADES, admin, cohort="Year 3")
    attempt(GRADES.replace(b"0001", b"0002"), cohort="Year 3")
    assert (trap.students.count(), Cohort.objects.get(name="Year 3", owner=None).students.count()) == (0, 2)


def test_an_admin_who_confirms_a_teachers_file_makes_the_teachers_class(cohort, maker, admin):
    record = services.start_import(GRADES, "grades.csv", cohort=cohort.name, by=maker)
    assert services.confirm_import(record, by=admin).cohort.owner == maker


@pytest.mark.parametrize("teacher_is_first", [False, True])
def test_an_award_list_never_joins_a_class_to_others_competitions(teacher_is_first, own, maker, cohort, admin, teacher):
    files = [(admin, cohort, "Gold"), (maker, own, "Tin")]
    for by, into, award in files[::-1] if teacher_is_first else files:
        confirmed(AWARDS.format(coach=teacher.email, award=award), by, "competitions", into)
    assert set(Team.objects.values_list("activity__cohorts__name", "award", "coach", "coach_name")) == {
        ("Class A", "Gold", teacher.pk, ""),
        ("Mine", "Tin", None, teacher.email),
    }


def test_two_of_a_teachers_classes_share_a_competition_and_a_wider_one_is_not_theirs_to_undo(own, maker, cohort):
    confirmed(AWARDS.format(coach="", award=""), maker, "competitions", own)
    record = confirmed(AWARDS.format(coach="", award=""), maker, "competitions", "Second")
    Activity.objects.get().cohorts.add(cohort)
    assert "only an admin" in Caller(maker).refusal("post", f"imports/{record.pk}/undo/")[None]


def test_history_and_remembered_corrections_stay_private(maker, admin, client_of):
    confirmed(GRADES, admin, cohort="Year 3", name="registry.csv")
    confirmed(GRADES, maker, cohort="Mine", name="mine.csv", choices={"columns": {"Physics": "skip"}})
    page = client_of(maker).get(reverse("importing:history")).text
    assert "mine.csv" in page
    assert "registry.csv" not in page
    assert "Year 3" not in page + client_of(maker).get(reverse("importing:upload")).text
    assert [row["file_name"] for row in Caller(maker).rows("imports/")] == ["mine.csv"]
    attempt(GRADES, cohort="Year 4")
    assert len(grades("Year 4")) == 2
    services.start_import(GRADES, "next.csv", cohort="Mine", by=maker)
    assert Draft.objects.get().choices == {"columns": {"Physics": "skip"}}


def test_a_link_opens_only_the_row_of_the_teachers_own_class(own, maker, students, student_user, client_of):
    decoy = save_student(Student(cohort=own, number="1", name="Decoy", email=students[0].email), by=maker)
    client_of(student_user).get(reverse("portal:home"))
    visitor = Client()
    visitor.post(hand_out_links(maker, own, Student.objects.all(), 7)[0].url)
    page = visitor.get(reverse("portal:home"), follow=True)
    assert list(page.wsgi_request.user.students.all()) == [decoy]
    assert students[0].name not in page.text
    assert not Student.objects.exclude(cohort=own).exclude(personal_link=None).exists()


def test_the_api_lets_a_teacher_start_alone_but_not_choose_teachers(maker, teacher):
    api = Caller(maker)
    made = api.post("cohorts/", {"name": "Mine"})
    assert (made["owner"], made["teachers"]) == (maker.pk, [maker.pk])
    assert list(api.refusal("patch", f"cohorts/{made['id']}/", {"teachers": [teacher.pk]}, 403)) == ["teachers"]
    file = b"ID,Team,Campus,Phone\n1,Owls,North,555\n"
    record = api.upload(file, cohort=made["id"], kind="roster").json()
    assert record["preview"]["teams"] == {"column": "Team", "count": 1, "project_name": "Teams of Mine"}
    preview = api.post(f"imports/{record['id']}/correct/", {"make_project": True})["preview"]
    assert ([field["name"] for field in preview["kept_fields"]], preview["unused_columns"]) == (["Campus"], ["Phone"])
    api.post(f"imports/{record['id']}/confirm/")
    assert [(row["name"], row["kind"]) for row in api.rows("competitions/")] == [("Teams of Mine", "project")]
    (link,) = api.post(f"cohorts/{made['id']}/links/")["links"]
    assert Client().get(link["url"]).status_code == 200
    api.post(f"cohorts/{made['id']}/withdraw-links/")
    assert Client().get(link["url"]).status_code == 410
    api.delete(f"cohorts/{made['id']}/")
    assert not Activity.objects.exists()
