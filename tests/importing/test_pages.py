import json
from datetime import timedelta
from urllib.parse import urlencode

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from teambuilder.accounts.matching import Person
from teambuilder.accounts.models import AuditEntry, Cohort, School, Student
from teambuilder.collection.models import Course
from teambuilder.importing import services
from teambuilder.importing.changes import ledger
from teambuilder.importing.erasure import held_on
from teambuilder.importing.models import Draft, Import, Journal
from teambuilder.importing.reading import read_table
from teambuilder.jobs.models import Job
from teambuilder.privacy.erasure import erase_student
from tests.importing.files import attempt, confirmed, grades, imported, text

MARKS = "ID,Name,Maths,Workshop\n1,Ann Ng,80,70\n2,Bo Roe,60,90"


@pytest.fixture
def client(client_of, admin):
    return client_of(admin)


@pytest.fixture
def on_worker(monkeypatch):
    monkeypatch.setattr(services, "LARGE_BYTES", 0)


def upload(client, content=MARKS, **fields):
    fields = {"file": SimpleUploadedFile("marks.csv", text(content)), "name": "New"} | fields
    return client.post(reverse("importing:upload"), fields).url


def test_a_preview_changes_nothing_and_confirming_twice_imports_once(client):
    url = upload(client)
    assert "What will change" in client.get(url).text
    assert not Cohort.objects.exists()
    for _ in range(2):
        page = client.post(url, {"confirm": ""}, follow=True)
    assert "See the roster" in page.text
    assert (len(grades()), AuditEntry.objects.filter(action="import").count(), Draft.objects.count()) == (4, 1, 0)


def test_an_import_leads_back_to_the_page_that_asked_for_it_if_that_is_on_this_site(client):
    def end_of(route, name, target, **fields):
        started = client.post(f"{reverse(route)}?{urlencode({'next': target})}", {"name": name, **fields})
        return client.get(client.post(started.url, {"confirm": ""}).url), Cohort.objects.get(name=name)

    page, cohort = end_of("importing:new_class", "A", "/builds/new/?kind=groups&cohort=0", names="Ann Ng")
    assert page.url == f"/builds/new/?kind=groups&cohort={cohort.pk}"
    page, cohort = end_of("importing:upload", "B", "/new/", file=SimpleUploadedFile("marks.csv", text(MARKS)))
    assert page.url == f"/new/?cohort={cohort.pk}"
    page, cohort = end_of("importing:new_class", "C", "//example.org/", names="Ann Ng")
    assert page.url == reverse("attributes:roster", args=[cohort.pk])


def test_the_upload_page_says_what_an_award_list_needs(client):
    pages = [client.get(reverse("importing:upload"), {"kind": kind}).text for kind in ("competitions", "grades")]
    assert ["list of awards" in page for page in pages] == [True, False]


def test_corrections_are_previewed_before_they_are_imported_and_remembered_afterwards(client):
    url = upload(client, "Wer,Maths,Workshop,Shoe size\nann,80,14,41\nbo,60,18,44")
    assert "No column was found for the student" in client.get(url).text
    page = client.post(url, {"columns-0": "login"}, follow=True)
    assert "Marks run from 14 to 18" in page.text
    assert "cannot be imported until" in client.post(url, {"confirm": ""}).text
    client.post(url, {"scales-0": "20", "columns-3": "skip"})
    client.post(url, {"kinds-1": "laboratory", "credits-0": "3", "confirm": ""})
    assert grades() == {}
    client.post(url, {"confirm": ""})
    assert grades() == {("ann", "Maths"): 80, ("bo", "Maths"): 60, ("ann", "Workshop*"): 70, ("bo", "Workshop*"): 90}
    assert Course.objects.get(code="Maths").credits == 3

    url = upload(client, "Wer,Maths,Workshop,Shoe size\ncy,70,10,40", name="Next")
    assert "were used again" in client.get(url).text
    assert not attempt("Wer,Maths,Workshop,Shoe size\ncy,70,10,40")["is_ready"], "a shell shows no preview of the scale"
    client.post(url, {"confirm": ""})
    assert grades("Next") == {("cy", "Maths"): 70, ("cy", "Workshop*"): 50}


def test_questions_are_answered_on_the_page(client):
    url = upload(client, "ID,Course,Grade\n1,Law,1.3\n2,Law,WU\n3,Law,3.0\n,Art,2.0", kind="grades")
    assert "What do these words among the marks mean?" in client.get(url).text
    page = client.post(url, {"no_grade-0": "on", "scales-0": "5", "lowest_is_best": "on"}, follow=True)
    assert "1.3, from 1 (best) to 5" in page.text
    assert "there is a grade, but no student" in page.text

    url = upload(client, "ID,Course,Grade\n1,Law,80\n2,Law,70\n,Art,60", kind="grades")
    assert "row 4: Art, 60" in client.get(url).text
    client.post(url, {"answer-0": "above"})
    client.post(url, {"confirm": ""})
    assert grades() == {("1", "Law"): 80, ("2", "Law"): 70, ("2", "Art"): 60}


def test_a_preview_that_the_first_release_stored_still_opens_and_imports(client):
    url = upload(client, kind="grades")
    draft = Draft.objects.get()
    for name in ("questions", "unknown_words", "example", "is_survey", "fields", "unused_columns", "teams"):
        del draft.preview[name]
    [sheet] = draft.preview["sheets"]
    del sheet["row_numbers"]
    sheet["columns"] = [{name: c[name] for name in ("title", "role", "note", "examples")} for c in sheet["columns"]]
    draft.save()
    assert "<td>Ann Ng</td>" in client.get(url).text
    client.post(url, {"confirm": ""})
    assert len(grades()) == 4


def test_the_kind_of_file_can_be_corrected(client):
    url = upload(client, "ID,Name\n1,Ann Ng")
    client.post(url, {"kind": "roster"})
    client.post(url, {"confirm": ""})
    assert Student.objects.get().name == "Ann Ng"


def test_a_files_text_stays_text(client):
    page = client.get(upload(client, "ID,<script>x</script>\n1,80\n2,<b>y</b>")).text
    assert ("<script>x" in page, "<b>y" in page, "&lt;b&gt;y" in page) == (False, False, True)


def test_an_upload_needs_a_cohort_and_a_file_within_the_limit(client, cohort, monkeypatch):
    url = reverse("importing:upload")
    assert "Choose a cohort" in client.post(url, {"file": SimpleUploadedFile("a", b"x")}).text
    monkeypatch.setattr("teambuilder.importing.reading.sheets.MAX_BYTES", 3)
    assert "The file is over" in client.post(url, {"file": SimpleUploadedFile("a", b"xxxx"), "cohort": cohort.pk}).text
    assert not Import.objects.exists()


def test_a_large_file_is_read_and_imported_by_the_worker(client, on_worker, work):
    url = upload(client)
    assert "Waiting for its turn" in client.get(url).text
    work()
    for _ in range(2):
        client.post(url, {"confirm": ""})
    assert (Job.objects.filter(status="queued").count(), grades()) == (1, {})
    work()
    assert len(grades()) == 4
    assert client.get(f"{url}progress/").headers["HX-Refresh"] == "true"


def test_a_cancelled_or_failed_import_saves_nothing_and_can_be_tried_again(client, on_worker, work, monkeypatch):
    url = upload(client)
    client.post(f"{url}cancel/")
    assert "Try again" in client.get(url).text
    client.post(f"{url}retry/")
    work()
    client.post(url, {"confirm": ""})
    with monkeypatch.context() as broken:
        broken.setattr(ledger, "write_grades", lambda rows: 1 / 0)
        work()
    assert "nothing was saved" in client.get(url).text
    assert (Cohort.objects.count(), Student.objects.count()) == (0, 0)
    client.post(url, {"confirm": ""})
    work()
    assert len(grades()) == 4


def test_queries_do_not_grow_with_the_history_or_the_file(client, admin):
    def queries(action):
        with CaptureQueriesContext(connection) as made:
            action()
        return len(made)

    def rows(count):
        return "ID,Maths\n" + "\n".join(f"{n},80" for n in range(count))

    few = queries(lambda: confirmed(rows(2), admin, cohort="A"))
    page = queries(lambda: client.get(reverse("importing:history")))
    assert queries(lambda: confirmed(rows(60), admin, cohort="B")) == few
    assert queries(lambda: client.get(reverse("importing:history"))) == page


def test_edited_scales_apply_to_the_next_import(client):
    url = reverse("importing:scales")
    assert "Line 2" in client.post(url, {"grades": "A = 90\nB = lots", "repeats": "best"}).text
    client.post(url, {"grades": "优秀 = 90\nMerit = 65\nPass = 45", "no_grade": "Pass, skip", "repeats": "latest"})
    assert imported("ID,Law\n1,优秀\n2,MERIT\n3,pass\n4,skip") == {("1", "Law"): 90, ("2", "Law"): 65, ("3", "Law"): 45}
    client.post(url, {"reset": ""})
    assert (School.current().grade_scales, School.current().repeats) == ({}, "latest")


def test_a_template_downloads(client):
    assert "Student number" in read_table(client.get(reverse("importing:template", args=["roster"])).content).header


def test_the_services_are_for_admins_where_teachers_make_no_classes(teacher):
    School(pk=1, teachers_make_classes=False).save()
    with pytest.raises(PermissionDenied):
        services.start_import(text(MARKS), "f", cohort="New", by=teacher)


def test_a_preview_left_for_a_day_is_dropped(client):
    upload(client)
    Draft.objects.update(touched_at=timezone.now() - timedelta(hours=25))
    fresh = upload(client)
    services.drop_abandoned_imports()
    assert [draft.of.get_absolute_url() for draft in Draft.objects.all()] == [fresh]


def test_forgetting_a_student_leaves_no_trace_and_the_rest_can_still_be_undone(client, admin):
    confirmed(MARKS, admin, name="Ann_Ng appeal.csv")
    latest = confirmed("ID,Email,Maths\n1,ann@example.org,55\n2,,65", admin)
    ann = Student.objects.get(number="1")
    upload(client, 'Student,Law\n"Ng, Ann",77', cohort=ann.cohort_id)
    other = upload(client, "ID,Law\n2,88", cohort=ann.cohort_id)
    assert held_on(Person(ann)) == {
        "waiting_files": [{"file": "marks.csv", "rows": [["Ng, Ann", "77"]]}],
        "earlier_values": [
            {"of": "students", "email": ""},
            {"of": "grades", "course": "Maths", "value": 0.8, "evaluation": None},
        ],
    }
    erase_student(admin, ann)
    stored = json.dumps([list(model.objects.values()) for model in (Import, Journal, AuditEntry)], default=str)
    assert "ann" not in stored.lower()
    assert [draft.of.get_absolute_url() for draft in Draft.objects.all()] == [other]
    assert "[erased] appeal.csv" in client.get(reverse("importing:history")).text
    services.undo_import(latest, by=admin)
    assert grades() == {("2", "Maths"): 60, ("2", "Workshop"): 90}
