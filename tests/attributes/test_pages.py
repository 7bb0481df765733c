import csv
import io
from datetime import date

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from teambuilder.accounts.models import Cohort, Student
from teambuilder.analysis.panels import start_panel
from teambuilder.attributes.overrides import set_override
from teambuilder.attributes.profiles import distributions
from teambuilder.collection.models import Activity, Membership, SignUp, Team


def names(response):
    return [str(getattr(row, "student", row)) for row in response.context["rows"].page]


def test_profiles_are_searched_sorted_and_filtered(cohort, students, teacher, grade, client_of):
    grade(students[3], "A", 0.9)
    grade(students[4], "A", 0.1)
    Student.objects.filter(pk=students[7].pk).update(tags=["设计", "Élève"], major="Physics")
    set_override(students[8], "practice", 1, "Portfolio", by=teacher)

    def shown(**query):
        return names(client_of(teacher).get(f"/cohorts/{cohort.pk}/profiles/", query))

    assert (shown(sort="-theory")[0], shown(sort="theory")[0]) == ("Pupil D", "Pupil E")
    assert shown(q="physics") == shown(q="设计") == shown(q="Élève") == ["Pupil H"]
    assert shown(show="overridden") == ["Pupil I"]
    assert len(shown(show="theory")) == 10
    assert len(shown(show="nonsense", sort="password", page="x")) == 12


def test_distributions_count_each_student_once(cohort, students, grade):
    for pupil, value in zip(students, [0, 0.3, 0.7, 1], strict=False):
        grade(pupil, "A", value)
    theory = distributions(cohort)[0]
    assert theory.known == [1, 0, 0, 1, 0, 0, 0, 1, 0, 1]
    assert (theory.guessed[5], theory.estimated, theory.mean, theory.median) == (8, 8, 0.5, 0.5)


def test_the_overview_says_what_is_missing(cohort, students, teacher, grade, client_of):
    grade(students[0], "A", 0.5)
    Student.objects.filter(pk=students[0].pk).update(email="")
    page = client_of(teacher).get(reverse("attributes:cohort_overview", args=[cohort.pk])).text
    for line in ("estimated for 11 of 12", "1 theory course has no credits", "1 student has no e-mail"):
        assert line in page


@pytest.mark.parametrize("name", ["attributes:profiles", "attributes:cohort_overview"])
def test_an_empty_cohort_says_what_to_do(name, cohort, teacher, client_of):
    assert "No students yet" in client_of(teacher).get(reverse(name, args=[cohort.pk])).text


def test_the_download_and_the_command_agree_and_text_stays_text(cohort, students, teacher, grade, client_of):
    grade(students[0], "A", 0.8125)
    Student.objects.filter(pk=students[0].pk).update(name="=1+1")
    content = client_of(teacher).get(reverse("attributes:cohort_download", args=[cohort.pk])).content
    rows = list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))
    assert (len(rows), rows[0]["student"], rows[0]["name"], rows[0]["theory"]) == (12, "0001", "'=1+1", "0.8125")
    assert rows[0]["estimated"] == "practice, leadership, cooperation"
    printed = io.StringIO()
    call_command("profiles", cohort=cohort.name, stdout=printed)
    assert printed.getvalue().splitlines()[1] == "0001,0.812500,0.500000,0.000000,0.500000,0.500000,1.000000"


def test_competitions_are_filtered_by_academic_year_and_cohort(cohort, students, admin, enter, client_of):
    other = Student.objects.create(cohort=Cohort.objects.create(name="Other"), number="1")
    enter(students[0], name="August", starts_on=date(2025, 8, 31))
    enter(students[0], other, name="September", starts_on=date(2025, 9, 1))
    enter(other, name="Undated")

    def shown(**query):
        return names(client_of(admin).get(reverse("attributes:competitions"), query))

    assert shown() == shown(year="99999999", cohort="²") == ["Undated", "September", "August"]
    assert (shown(year=2024), shown(year=2025, cohort=cohort.pk)) == (["August"], ["September"])


def test_requirements_are_copied_only_from_ones_own_competitions(competition, students, teacher, enter, client_of):
    near = enter(students[0], name="Near", theory=0.5).activity
    enter(students[0], name="Far", theory=0.9, field="law")
    foreign = Activity.objects.create(name="Secret", theory=0.41)
    client, url = client_of(teacher), reverse("attributes:copy_requirements", args=[competition.pk])
    similar = client.get(competition.get_absolute_url()).context["similar"]
    assert ([other.name for other, _ in similar], similar[0][1]) == (["Near", "Far"], pytest.approx(0.9))
    assert client.post(url, {"source": foreign.pk}).status_code == 404
    client.post(url, {"source": near.pk})
    competition.refresh_from_db()
    assert competition.theory == 0.5


def test_staff_see_sign_ups_and_whom_each_would_avoid(competition, students, teacher, client_of):
    SignUp.objects.create(activity=competition, student=students[0], wants_in=True, would_avoid=students[5])
    SignUp.objects.create(activity=competition, student=students[1], wants_in=False)
    page = client_of(teacher).get(competition.get_absolute_url()).text
    assert "Of 12 students, 1 signed up and 1 opted out" in page
    assert "would rather not work with Pupil F" in page


def test_query_counts_do_not_grow_with_the_records(cohort, competition, students, admin, teacher, request):
    grade, enter, rate, client_of = map(request.getfixturevalue, ["grade", "enter", "rate", "client_of"])
    pupil, client = students[0], client_of(admin)

    def grow(step):
        newcomer = Student.objects.create(cohort=cohort, number=f"n{step}")
        Cohort.objects.create(name=f"Cohort {step}").teachers.add(teacher)
        grade(newcomer, "0", 0.5)
        mark = grade(pupil, str(step), 0.5)
        past = enter(pupil, marked_finished=True)
        rate(past, pupil, (3, 3))
        start_panel(past.activity, [admin, teacher], by=admin)
        team = Team.objects.create(activity=competition, name=f"Team {step}", coach=teacher)
        Membership.objects.create(team=team, student=newcomer)
        SignUp.objects.create(activity=competition, student=newcomer, wants_in=True, would_avoid=pupil)
        return mark.course, team

    def queries(url):
        client.get(url)
        with CaptureQueriesContext(connection) as captured:
            assert client.get(url).status_code == 200
        return len(captured)

    urls = [row.get_absolute_url() for row in (cohort, pupil, competition, *grow(0))]
    urls += [reverse(name) for name in ("attributes:cohorts", "attributes:competitions", "analysis:panels")]
    for name in ("attributes:cohort_overview", "attributes:cohort_download", "attributes:teaching"):
        urls.append(reverse(name, args=[cohort.pk]))
    urls.append(reverse("collection:sign_ups", args=[competition.pk]))
    few = {url: queries(url) for url in urls}
    for step in range(1, 5):
        grow(step)
    assert {url: queries(url) for url in urls} == few
