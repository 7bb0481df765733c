"""Class teams: from the settings to a result whose figures can be checked by eye."""

import pytest
from django.core.exceptions import ValidationError

from teambuilder.accounts.models import Cohort, Student
from teambuilder.collection.models import Activity, Course, Field, Grade, SignUp, Team
from teambuilder.teams import editing
from teambuilder.teams.editing import Position
from teambuilder.teams.kinds.groups.layout import lay_out
from teambuilder.teams.kinds.groups.settings import Settings
from teambuilder.teams.models import Build
from teambuilder.teams.names import student_key
from teambuilder.teams.presenting import team_cards
from teambuilder.teams.rules import add_rule
from teambuilder.teams.running import checked_inputs
from tests.teams.classes import add_field, class_build, criterion_setting, letters, posted
from tests.teams.making import give_attributes, publish_anyway, run_quickly

NEW = "/builds/new/"


@pytest.fixture
def client(client_of, teacher):
    return client_of(teacher)


@pytest.fixture
def best(teacher, work):
    return lambda build: run_quickly(build, teacher, work).plans.get(is_suggested=True)


def give_marks(students):
    course = Course.objects.create(cohort=students[0].cohort, code="Maths")
    Grade.objects.bulk_create(Grade(student=s, course=course, value=0.4 + n / 20) for n, s in enumerate(students))


def sentences_on(client, url):
    return [(row["criterion"].value(), row.about.label) for row in client.get(url).context["form"].lists["criteria"]]


def lines(client, plan):
    return [(line.result, line.remark) for line in client.get(plan.get_absolute_url()).context["lines"]]


def test_with_no_data_the_teams_are_random_and_say_so(client, students, work):
    page = client.get(NEW)
    assert "the teams will be random" in page.text
    url = client.post(NEW, posted(page.context["form"]) | {"start": ""}).url
    work()
    result = client.get(url)
    assert [len(card.members) for card in result.context["rows"].page] == [4, 4, 4]
    assert "These teams are random" in result.text
    assert "proven" not in result.text
    assert Activity.objects.projects().get().name == "Class A, project 1"


def test_the_default_is_even_marks_and_with_ratings_also_teamwork(client, students):
    give_marks(students)
    assert sentences_on(client, NEW) == [("balance", "Maths")]
    give_attributes(students)
    assert sentences_on(client, NEW) == [("balance", "Maths"), ("balance", "Leadership"), ("balance", "Cooperation")]


def test_even_teams_show_their_means_in_per_cent(client, teacher, cohort, students, best):
    give_marks(students)
    plan = best(class_build(teacher, cohort, criterion_setting("balance", "course:theory:Maths", tolerance=0.1)))
    for card in team_cards(plan)[1]:
        mean = sum(40 + 5 * students.index(member.student) for member in card.members) / 4
        assert abs(mean - 67.5) <= 1.25
        assert abs(float(card.figures[0].text.removesuffix("%")) - mean) < 0.06
    ((result, remark),) = lines(client, plan)
    assert result == "3 of 3 teams are near the class’s mean"
    assert "The class’s is 67.5%, and near is 65.8% to 69.2%." in remark


def test_what_counting_shows_to_be_unavoidable_is_said(client, teacher, cohort, students, best):
    campus = add_field(students, "Campus", "category", "NNNNNSSSSSSS")
    plan = best(class_build(teacher, cohort, criterion_setting("alike", campus)))
    assert lines(client, plan)[0][0] == "2 of 3 teams share one; at least 1 cannot"
    cells = sorted((card.figures[0].text, card.figures[0].is_missed) for card in team_cards(plan)[1])
    assert cells == [("N ×4", False), ("S ×3, N", True), ("S ×4", False)]
    assert "At random: about 0" in client.get(plan.get_absolute_url()).text


def test_an_impossible_must_is_named_with_its_numbers(teacher, cohort, students):
    skills = add_field(students, "Skills", "choices", [["Python"], ["Python"], ["Art"]])
    build = class_build(teacher, cohort, criterion_setting("count", skills, values=["Python"], min=1, level="must"))
    with pytest.raises(ValidationError, match=r"“Python” for Skills.*it takes 3 for 3 teams, and there are only 2"):
        checked_inputs(build)


def test_sections_are_never_mixed_and_a_student_with_none_is_placed(client, teacher, cohort, students, best):
    plan = best(
        class_build(
            teacher, cohort, team_size=3, section_field=add_field(students, "Section", "category", "11111122222")
        )
    )
    assert all(set(team) <= set("ABCDEF") or set(team) <= set("GHIJKL") for team in letters(plan))
    assert len(plan.members) == 12
    assert "1 student has no Section" in client.get(plan.build.get_absolute_url()).text


@pytest.mark.parametrize(
    ("sections", "settings", "sizes"),
    [
        ("a" * 10, {"team_size": 4}, [(3, 4)] * 3),
        ("a" * 2, {"team_size": 4}, [(2, 2)]),
        ("a" * 9 + "b" * 4, {"team_count": 3}, [(4, 5), (4, 5), (4, 4)]),
    ],
)
def test_sizes_differ_by_one_at_most_in_a_section(sections, settings, sizes):
    layout = lay_out(Settings(**settings), {str(n): section for n, section in enumerate(sections)}, {})
    assert [(team["min"], team["max"]) for team in layout.teams] == sizes


def test_projects_follow_choices_eligibility_and_may_stay_closed(client, teacher, cohort, students, best):
    Student.objects.filter(pk__in=[s.pk for s in students[:4]]).update(major="Law")
    ranks = [["Court", "Rover"]] * 5 + [["Rover", "Drone"]] * 6 + [["Drone", "Gone", "Rover"]]
    topics = [
        {"name": "Court", "min": 3, "max": 6, "only": {"major": ["Law"]}},
        {"name": "Rover", "min": 4, "max": 4, "teams": 2},
        {"name": "Drone", "min": 4, "max": 4},
    ]
    plan = best(
        class_build(
            teacher, cohort, criterion_setting("choices", add_field(students, "Ranks", "ranking", ranks)), topics=topics
        )
    )
    assert lines(client, plan)[0][1] == "First choice: 10 students. Second: 2. Later: 0. Not on their list: 0."
    page = client.get(plan.get_absolute_url()).text
    assert "Projects that stay closed: Drone." in page
    assert "not on offer, so their later choices move up: Gone." in page
    publish_anyway(plan, teacher)
    assert list(Team.objects.values_list("name", "topic", "coach")) == [
        ("Court", "Court", None),
        ("Rover 1", "Rover", None),
        ("Rover 2", "Rover", None),
    ]
    assert client.get(f"/plans/{plan.pk}/export/?format=csv").text.splitlines()[1].endswith(",Court")


def test_shared_hours_wishes_and_bands_are_read_in_real_units(client, teacher, cohort, students, best):
    give_marks(students)
    weeks = [["mon-9", "mon-10"], ["tue-14", "tue-15"], ["fri-8", "fri-9"]] * 4
    free = add_field(students, "Free", "times", weeks[:11])
    friends = add_field(students, "Friends", "classmates", [[students[3].pk], [students[2].pk]])
    criteria = [
        criterion_setting("meet", free, slots=2, level="must"),
        criterion_setting("wishes", friends),
        criterion_setting("mix", "course:theory:Maths"),
    ]
    plan = best(class_build(teacher, cohort, *criteria))
    assert letters(plan) == ["ADGJ", "BEHK", "CFIL"]
    card = next(card for card in team_cards(plan)[1] if students[1] in [member.student for member in card.members])
    assert [figure.text for figure in card.figures] == [
        "2 shared hours: Tue 14–16",
        "0 of 1 got one",
        "40–50, 55–65, 70–80, 85–95",
    ]
    panel = client.get(f"/plans/{plan.pk}/person/", {"person": student_key(students[1].pk), "team": card.index}).text
    assert "This student: is with none of them" in panel


def test_rules_opt_outs_and_locks_hold_through_a_rebuild(teacher, cohort, students, best, work):
    build = class_build(teacher, cohort, team_count=3)
    SignUp.objects.create(activity=build.activities.get(), student=students[11], wants_in=False)
    add_rule(build, "together", {"students": [students[0].pk, students[1].pk, students[11].pk]}, by=teacher)
    add_rule(build, "apart", {"students": [students[0].pk, students[2].pk]}, by=teacher)
    add_rule(build, "lock", {"students": [students[0].pk], "team_id": "team:2"}, by=teacher)
    add_rule(build, "exclude", {"students": [students[10].pk]}, by=teacher)
    draft = editing.adjustable(best(build), teacher)
    editing.set_lock(draft, Position(0), locked=True, version=0, by=teacher)
    again = run_quickly(build, teacher, work, pins=editing.carried_pins(draft)).plans.get()
    assert set(again.teams[0]["members"]) == set(draft.teams[0]["members"])
    a, b, c = (student_key(student.pk) for student in students[:3])
    assert {a, b} <= set(again.teams[1]["members"])
    assert c not in again.teams[1]["members"]
    assert sorted("".join(letters(again))) == list("ABCDEFGHIJ")


def test_a_drag_updates_the_cells_and_the_best_swap_undoes_it(client, teacher, cohort, students, best):
    campus = add_field(students, "Campus", "category", "NNNNSSSSWWWW")
    draft = editing.adjustable(best(class_build(teacher, cohort, criterion_setting("alike", campus))), teacher)
    one, other = (team["members"][0] for team in draft.teams[:2])
    edit = {"action": "place", "version": 0, "source": f"0/{one}", "destination": f"1/{other}"}
    page = client.post(f"/plans/{draft.pk}/", edit, headers={"HX-Request": "true"})
    assert [card.figures[0].is_missed for card in page.context["rows"].page] == [True, True, False]
    assert page.text.count('aria-label="Missed:"') == 2
    first = client.get(f"/plans/{draft.pk}/person/", {"person": one, "team": 1, "edit": 1}).context["changes"][0]
    assert (first["swap"].team, first["swap"].joining, first["swap"].objectives["shortfall"]) == (0, other, 0)


def test_the_form_adds_and_removes_rows_without_saving(client, students):
    campus = add_field(students, "<b>Campus</b>", "category", "NNNNNNNNNSSS")
    data = posted(client.get(NEW).context["form"]) | {"team_size": 3}
    for add in (f"mix {campus}", f"count {campus}", "meet nonsense"):
        page = client.post(NEW, data | {"change": "criterion", "add": add})
        data = posted(page.context["form"])
    assert "<b>Campus" not in page.text
    data = posted(client.post(NEW, data | {"change": "criteria 0"}).context["form"])
    assert not Build.objects.exists()
    client.post(NEW, data | {"criteria-0-level": "must"})
    settings = Settings.of(Build.objects.get())
    assert settings.team_size == 3
    assert [(each.criterion, each.level, each.parameters) for each in settings.criteria] == [
        ("count", "must", {"values": ["S"], "min": 1})
    ]


def test_a_refused_form_makes_no_project(client, students):
    campus = add_field(students, "Campus", "category", "NS")
    data = posted(client.get(NEW).context["form"])
    data = posted(client.post(NEW, data | {"change": "criterion", "add": f"count {campus}"}).context["form"])
    assert "Criterion 1: the most cannot be below the least." in client.post(NEW, data | {"criteria-0-max": 0}).text
    assert not Activity.objects.exists()


def test_another_teachers_fields_and_projects_cannot_be_used(client_of, outsider, teacher, cohort, students):
    campus = add_field(students, "Secret campus", "category", "NS")
    build = class_build(teacher, cohort, criterion_setting("mix", campus))
    client, project = client_of(outsider), build.activities.get()
    Student.objects.create(cohort=outsider.cohorts.get(), number="1")
    data = posted(client.get(NEW).context["form"])
    pages = [
        client.get(NEW, {"project": project.pk, "cohort": cohort.pk}),
        client.post(NEW, data | {"cohorts": cohort.pk, "change": "cohorts"}),
        client.post(NEW, data | {"change": "criterion", "add": f"mix {campus}", "activity": project.pk}),
        client.post(NEW, data | {"change": f"start {build.pk}"}),
    ]
    assert not any(word in page.text for page in pages for word in ("Secret", "Essay", "Class A"))


def test_settings_are_reused_with_new_teammates(client, teacher, cohort, students, best):
    campus = add_field(students, "Campus", "category", "NNNNNNSSSSSS")
    first = class_build(teacher, cohort, criterion_setting("mix", campus, level="nice"), team_size=2)
    before = best(first)
    publish_anyway(before, teacher)
    data = posted(client.get(NEW).context["form"])
    data = posted(client.post(NEW, data | {"change": f"start {first.pk}"}).context["form"])
    client.post(NEW, data | {"new_teammates": "on"})
    after = best(Build.objects.exclude(pk=first.pk).get())
    assert not set(letters(after)) & set(letters(before))
    assert all(team[0] <= "F" < team[1] for team in letters(after))


def test_settings_are_reused_in_another_class_by_the_fields_names(client, teacher, cohort, students):
    criteria = [criterion_setting("mix", add_field(students, name, "category", "NS")) for name in ("Campus", "Shift")]
    first = class_build(teacher, cohort, *criteria)
    other = Cohort.objects.create(name="Class C")
    other.teachers.add(teacher)
    key = add_field([Student.objects.create(cohort=other, number="1")], "campus", "category", "N")
    data = posted(client.get(NEW, {"cohort": other.pk}).context["form"])
    rows = client.post(NEW, data | {"change": f"start {first.pk}"}).context["form"].lists["criteria"]
    assert [row["field"].value() for row in rows] == [key]


def test_a_deleted_field_stops_the_next_run_but_not_the_last_ones_page(client, teacher, cohort, students, best):
    build = class_build(teacher, cohort, criterion_setting("mix", add_field(students, "Campus", "category", "NS" * 6)))
    plan = best(build)
    Field.objects.all().delete()
    assert "Criterion 1: these students have no such field" in client.get(build.get_absolute_url()).text
    assert "Remove it." in client.get(f"/builds/{build.pk}/settings/").text
    assert "Spread “Campus” across the teams" in client.get(plan.get_absolute_url()).text


def test_teams_of_which_nothing_is_known_are_counted_beside_those_that_meet(client, teacher, cohort, students, best):
    free = add_field(students, "Free", "times", [["mon-9", "mon-10"]])
    plan = best(class_build(teacher, cohort, criterion_setting("meet", free, slots=2)))
    assert lines(client, plan) == [("3 of 3 teams share that many hours", "For 2 of them, nothing is known.")]


def test_the_competition_form_lists_a_class_project_only_when_asked(client, teacher, cohort, students, competition):
    project = class_build(teacher, cohort).activities.get()

    def listed(**query):
        return set(client.get(NEW, {"kind": "competition", **query}).context["form"].fields["competitions"].queryset)

    assert (listed(), listed(project=project.pk)) == ({competition}, {competition, project})
