"""What a teacher who only splits classes reads on the way to published teams."""

import re

import pytest
from django.utils.html import strip_tags

from teambuilder.collection.models import Membership, SignUp
from teambuilder.teams.editing import Position, adjustable, place, set_lock
from teambuilder.teams.long_pickers import LongMultiPicker
from teambuilder.teams.names import student_key
from tests.starters.scenes import approved
from tests.teams.classes import add_field, class_build, criterion_setting
from tests.teams.making import publish_anyway, run_quickly, seated

JARGON = re.compile(r"\b(solver|seed|energy|seats?|search methods?|competitions?|workers?)\b", re.IGNORECASE)
CLOSED_SECTION = re.compile(r"<details>.*?</details>", re.DOTALL)


def words_in_view(page):
    assert page.status_code == 200
    return strip_tags(CLOSED_SECTION.sub("", page.text.partition("<main")[2]))


def test_no_page_of_a_class_build_shows_research_or_competition_words(teacher, cohort, students, work, client_of):
    major = add_field(students, "Track", "category", "ab" * 6)
    build, client = class_build(teacher, cohort, criterion_setting("mix", major)), client_of(teacher)
    plan = run_quickly(build, teacher, work).plans.first()
    publish_anyway(plan, teacher)
    draft = adjustable(plan, teacher)
    member = draft.teams[0]["members"][0]
    place(draft, Position(0, member), Position(1), version=0, by=teacher)
    set_lock(draft, Position(1), locked=True, version=1, by=teacher)
    urls = [
        f"/builds/new/?kind=groups&cohort={cohort.pk}",
        build.get_absolute_url(),
        plan.get_absolute_url(),
        client.post(f"{build.get_absolute_url()}start/").url,
        *(f"/plans/{draft.pk}/{page}" for page in ("", "publish/", "compare/", "late-changes/", "export/")),
    ]
    assert {url: JARGON.findall(words_in_view(client.get(url))) for url in urls} == {url: [] for url in urls}


@pytest.mark.parametrize(
    ("query", "heading", "offers_others"),
    [
        ("", "Split a class into teams", True),
        ("kind=groups", "Split a class into teams", False),
        ("project=1", "Split a class into teams", False),
        ("competition=1", "Pick teams for a competition", False),
        ("kind=squad", "Pick a squad on a budget", False),
    ],
)
def test_the_form_offers_other_kinds_only_where_none_was_asked_for(
    query, heading, offers_others, teacher, cohort, client_of
):
    page = client_of(teacher).get(f"/builds/new/?{query}").text
    assert f"<h1>{heading}</h1>" in page
    assert ("To pick only some of the students" in page) == offers_others


def test_the_form_leads_to_a_survey_through_a_project(teacher, cohort, students, client_of):
    client = client_of(teacher)
    link = '<a href="{}">Ask the students first</a>'.format
    assert link(f"/projects/new/?cohort={cohort.pk}") in client.get("/builds/new/", {"cohort": cohort.pk}).text
    project = class_build(teacher, cohort).project
    assert link(f"/surveys/of/{project.pk}/") in client.get(project.new_build_url).text


def test_the_publishing_page_says_whom_a_started_team_goes_on_without(teacher, cohort, students, work, client_of):
    build = class_build(teacher, cohort)
    approved(build.project, "Owls", students[:3])
    SignUp.objects.create(activity=build.project, student=students[2], wants_in=False)
    plan = run_quickly(build, teacher, work).plans.get()
    page = client_of(teacher).get(f"/plans/{plan.pk}/publish/")
    assert "“Owls” goes on without Pupil C: opted out." in page.text
    assert page.context["review"].warnings == []


def test_amending_rewrites_only_the_teams_that_changed(teacher, cohort, students, work):
    plan = run_quickly(class_build(teacher, cohort), teacher, work).plans.get()
    draft = seated(plan, teacher, students[:4], students[4:8], students[8:])
    publish_anyway(draft, teacher)
    untouched = set(Membership.objects.filter(student__in=students[8:]))
    first, second = Position(0, student_key(students[0].pk)), Position(1, student_key(students[4].pk))
    place(draft, first, second, version=0, by=teacher)
    publish_anyway(draft, teacher)
    teams = [Membership.objects.get(student=student).team.name[-1] for student in students]
    assert "".join(teams) == "211112223333"
    assert set(Membership.objects.filter(student__in=students[8:])) == untouched


def test_a_long_picker_escapes_its_choices_and_marks_the_chosen():
    picker = LongMultiPicker()
    picker.choices = [(1, "<b>Ann"), ('"2', "Bo")]
    assert picker.render("who", [1]) == (
        '<select name="who" data-picker multiple>'
        '<option value="1" selected>&lt;b&gt;Ann</option><option value="&quot;2">Bo</option></select>'
    )
