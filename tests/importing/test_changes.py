"""What an import does to a cohort that already has records, and how it is undone."""

from datetime import date

import pytest
from django.core.exceptions import ValidationError

from teambuilder.accounts.models import Cohort, Student
from teambuilder.attributes.profiles import current_profiles
from teambuilder.collection.models import Activity, Course, Grade, Membership, StatedValue, Team
from teambuilder.importing.models import Import
from teambuilder.importing.samples import TEMPLATES
from teambuilder.importing.services import can_undo, read_preview, start_import, undo_import
from teambuilder.teams.models import Build, Inputs, Rule, Run
from tests.importing.files import attempt, confirmed, grades, imported, text, xlsx

pytestmark = pytest.mark.django_db
MARKS = "ID,Name,Maths,Physics Lab\n1,Ann Ng,80,70\n2,Bo Roe,60,90"


def everything():
    return [
        list(m.objects.order_by("pk").values()) for m in (Cohort, Student, Course, Grade, Activity, Team, Membership)
    ]


def profiles():
    return {p.student.number: p.values for p in current_profiles([Cohort.objects.get(name="New")])}


def roster():
    return sorted(Student.objects.values_list("number", flat=True))


def test_profiles_follow_an_import_and_its_undoing(admin):
    confirmed("ID,Course,Credits,Grade,Classroom evaluation\n1,A,3,80,90\n1,B,1,60,\n1,C Lab,2,70,", admin)
    assert profiles()["1"][:2] == pytest.approx([(3 * (0.7 * 0.8 + 0.3 * 0.9) + 0.6) / 4, 0.7])
    second = confirmed("ID,Course,Grade\n1,C Lab,90", admin)
    assert profiles()["1"][1] == 0.9
    undo_import(second, by=admin)
    assert profiles()["1"][1] == 0.7


def test_the_same_file_twice_changes_nothing_and_the_first_can_still_be_undone(admin):
    first = confirmed(MARKS, admin)
    before = everything()
    assert confirmed(MARKS, admin).counts["grades"] == [0, 0, 4]
    assert everything() == before
    assert undo_import(first, by=admin) == 0
    assert everything() == [[]] * 7
    assert Import.objects.get(pk=first.pk).status == "undone"


def test_a_later_file_corrects_a_grade_unless_it_holds_resits():
    imported(MARKS)
    assert imported("ID,Maths\n1,55\n2,65", keep_better=True) == grades() | {("1", "Maths"): 80, ("2", "Maths"): 65}
    assert attempt("ID,Maths\n1,55")["warnings"][0]["places"] == ["1, Maths: 80% → 55%"]
    assert grades()["1", "Maths"] == 55


@pytest.mark.parametrize(
    ("first", "second", "numbers"),
    [
        ("ID,Username,A\n1,ann,80", "Username,B\nANN,70", ["1"]),
        ("ID,Email,A\n1,ann@example.org,80", "Email address,B\nAnn@Example.org,70", ["1"]),
        ("Email,A\nann@example.org,80", "ID,Email,B\n1,ann@example.org,70", ["1"]),
        ("Username,A\nann,80", "ID,Username,B\n1,ann,70", ["1"]),
        ("ID,SIS Login ID,A\n1,ann@example.org,80", "Email,B\nann@example.org,70", ["1"]),
        ("ID,Email,A\n1,ann@example.org,80", "Username,B\nann,70", ["1"]),
        ("Username,A\nann,80", "Email,B\nann@example.org,70", ["ann"]),
        ('ID,Name,A\n1,"Ng, Ann",80', "First name,Surname,Email,B\nAnn,Ng,a@example.org,70", ["1"]),
        ("Name,A\n张三,80", "学号,姓名,B\n1,张 三,70", ["1"]),
        ("ID,Name,A\n0012,Ann,80", "ID,Name,B\n12,Ann,70", ["0012"]),
        ("ID,Name,A\n0012,Ann,80", "ID,Name,B\n12,Bo,70", ["0012", "12"]),
        ("ID,Name,A\n1,Ann Ng,80", "ID,Name,B\n2,Ann Ng,70", ["1", "2"]),
        ("ID,Name,Email,A\n1,Ann Ng,home@example.org,80", "ID,Name,Email,B\n2,Bo Ng,home@example.org,70", ["1", "2"]),
        (
            "Name,Email,A\nAnn,a@example.org,80",
            "Name,Email,B\nAnn,b@example.org,70",
            ["a@example.org", "b@example.org"],
        ),
    ],
)
def test_files_with_different_keys_find_the_same_students_and_no_others(first, second, numbers):
    for content in (first, second, first, second):
        imported(content.replace(",A\n", ",Maths\n").replace(",B\n", ",Law\n"))
    assert (roster(), Grade.objects.count()) == (numbers, 2)


@pytest.mark.parametrize(("answer", "numbers"), [("same", ["0012"]), ("different", ["0012", "12"])])
def test_numbers_that_lost_their_zeros_are_asked_about(answer, numbers):
    imported("ID,Maths\n0012,80")
    [question] = attempt("ID,Law\n12,70")["questions"]
    assert (question["choice"], question["examples"]) == ("lost_zeros", ["12 / 0012"])
    assert attempt("ID,Law\n12,70", cohort="Another")["is_ready"], "other cohorts' numbers are never compared"
    imported("ID,Law\n12,70", lost_zeros=answer)
    assert sorted(Student.objects.filter(cohort__name="New").values_list("number", flat=True)) == numbers


def test_ids_that_count_from_one_in_two_lists_are_asked_about():
    head = ["ID", "Name", "Law"]
    content = xlsx(A=[head, [1, "Ann", 80], [2, "Bo", 70]], B=[head, [1, "Cy", 60], [2, "Di", 90]])
    assert [question["key"] for question in attempt(content)["questions"]] == ["ID"]
    imported(content, columns={"ID": "skip"})
    assert roster() == ["Ann", "Bo", "Cy", "Di"]


def test_an_award_list_gives_level_and_grade_and_never_fills_a_project(admin):
    confirmed("ID,Team\n1,Red", admin, "roster", choices={"make_project": True, "project_name": "Robot Cup"})
    confirmed("赛项,队名,学号,获奖级别,获奖等级\nRobot Cup,Blue 1,1,国家级,一等奖", admin, "competitions")
    confirmed("赛项,队名,学号\nRobotCup,Blue1,2", admin, "competitions")
    won = Team.objects.get(activity__kind="competition")
    assert (won.name, won.award_level, won.award_grade) == ("Blue 1", "national", "first")
    assert (Membership.objects.filter(team=won).count(), Team.objects.count()) == (2, 2)


def test_with_only_a_year_it_takes_a_team_in_common_to_join_another_cohorts_competition(admin):
    for cohort, team in (("A", "Red"), ("B", "Red"), ("C", "Blue")):
        confirmed(f"Competition,Year,Team,ID\nCup,2020,{team},1", admin, "competitions", cohort)
    assert [each.cohorts.count() for each in Activity.objects.order_by("pk")] == [2, 1]


ENTERED = "Contest,Date,Team,Members\nCup,{0},Team 1,Ann Ng; Bo Roe\nCup,{0},Team 2,Cy Poe; Di Li"


@pytest.mark.parametrize(
    "awards",
    [
        "Contest,Team,Members,Award\nCup,Owls,Di Li; Cy Poe,Gold",
        "Contest,Year,Members,Award\nCup,2024,Cy Poe; Di Li,Gold",
    ],
)
def test_an_award_list_with_no_day_fills_in_the_edition_that_has_its_teams(awards, admin):
    confirmed(ENTERED.format("2024-03-09"), admin, "competitions")
    confirmed(awards, admin, "competitions")
    assert [str(edition.starts_on) for edition in Activity.objects.all()] == ["2024-03-09"]
    assert dict(Team.objects.values_list("name", "award")) == {"Team 1": "", "Team 2": "Gold"}


def test_an_unnamed_new_team_does_not_take_the_place_of_one_that_the_list_also_has(admin):
    confirmed(ENTERED.format("2024-03-09"), admin, "competitions")
    confirmed("Contest,Members,Award\nCup,Ed Fox; Flo Wu,Gold\nCup,Ann Ng; Bo Roe,Silver", admin, "competitions")
    assert dict(Team.objects.values_list("name", "award")) == {"Team 1": "Silver", "Team 1 (2)": "Gold", "Team 2": ""}


def test_an_award_list_that_fits_two_editions_is_refused_until_its_year_tells_them_apart(admin):
    for day in ("2023-03-09", "2024-03-09"):
        confirmed(ENTERED.format(day), admin, "competitions")
    content = text("Contest,Members,Award\nCup,Cy Poe; Di Li,Gold")
    record = start_import(content, "a.csv", cohort="New", kind="competitions", by=admin)
    assert "Several competitions named “Cup”" in read_preview(record)["errors"][0]
    confirmed("Contest,Year,Members,Award\nCup,2023,Cy Poe; Di Li,Gold", admin, "competitions")
    assert Team.objects.get(award="Gold").activity.starts_on.year == 2023


def test_a_name_that_two_students_share_is_not_guessed():
    imported("ID,Name,Maths\n1,Ann Ng,80\n2,Ann Ng,70")
    assert "could be more than one" in attempt("Name,Law\nAnn Ng,60")["errors"][0]


def test_a_number_that_belongs_to_someone_else_is_refused():
    imported("ID,Name,Email,Maths\n1,Ann Ng,a@example.org,80\n2,Bo Roe,b@example.org,70")
    assert "“1” is “Ann Ng” in the cohort" in attempt("ID,Name,Email,Law\n1,Bo Roe,b@example.org,60")["errors"][0]


def test_a_roster_corrects_details_and_undoing_restores_them(admin):
    confirmed(MARKS, admin)
    before = everything()
    record = confirmed(
        "ID,Name,E-mail,Major,Year,Tags\n1,Anne Ng,a@example.org,Law,2,x; y\n3,Cy Poe,,,,", admin, "roster"
    )
    fields = Student.objects.values_list("name", "email", "major", "year", "tags").get(number="1")
    assert (fields, roster()) == (("Anne Ng", "a@example.org", "Law", "2", ["x", "y"]), ["1", "2", "3"])
    undo_import(record, by=admin)
    assert everything() == before


def test_a_file_of_laboratory_grades_makes_every_course_a_laboratory(admin):
    confirmed("ID,Optics,Circuits\n1,80,70", admin, "laboratory")
    assert grades() == {("1", "Optics*"): 80, ("1", "Circuits*"): 70}


def test_correcting_a_courses_kind_moves_it_and_does_not_copy_it():
    imported("ID,Workshop\n1,80")
    assert imported("ID,Workshop\n1,80", kinds={"Workshop": "laboratory"}) == {("1", "Workshop*"): 80}


def test_estimates_become_attributes(admin):
    confirmed("ID,Theory,Leadership,Teamwork (out of 5),Energy\n1,85,0.6,4,1\n2,60,,5,0.5", admin, "attributes")
    assert profiles() == {"1": [0.85, 0.5, 0, 0.6, 0.8, 1], "2": [0.6, 0.5, 0, 0.6, 1, 0.5]}
    assert set(StatedValue.objects.values_list("kind", flat=True)) == {"estimate"}


TEAMS = [
    "Competition,Date,Level,Team,Student ID,Captain,Coach,Award\n"
    "Cup,31/05/2020,National,Red,1,yes,Dr Poe,Gold\nCup,31/05/2020,National,Red,2,,,",
    "竞赛名称,日期,级别,队名,队长,队员,指导教师,奖项\nCup,2020年5月31日,国家级,Red,Ann Ng,Bo Roe,Dr Poe,Gold",
    "Competition,Start,Organiser,Team,Coach,Captain,Member 1 name,Member 1 id,Member 2 name,Member 2 id,Award\n"
    "Cup,2020-05-31,national,Red,Dr Poe,Ann Ng,Ann Ng,1,Bo Roe,2,Gold",
]


@pytest.mark.parametrize("content", TEAMS)
def test_past_competitions_give_experience_and_take_no_energy(content, admin):
    confirmed(MARKS, admin)
    before = everything()
    record = confirmed(content, admin, "competitions")
    assert Activity.objects.values_list("starts_on", "organiser", "cohorts__name").get() == (
        date(2020, 5, 31),
        "national",
        "New",
    )
    seats = Membership.objects.values_list(
        "team__name", "team__coach_name", "team__award", "student__number", "is_captain"
    )
    assert list(seats) == [("Red", "Dr Poe", "Gold", "1", True), ("Red", "Dr Poe", "Gold", "2", False)]
    assert (profiles()["1"][2] > 0, profiles()["1"][5]) == (True, 1)
    assert read_preview(start_import(text(content), "again", cohort="New", kind="competitions", by=admin))[
        "changes_nothing"
    ]
    undo_import(record, by=admin)
    assert everything() == before


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Cup,03/04/2020,Red,1", "“03/04/2020” is not a date"),
        ("Cup,2020,Red,1\nCup,2020,Blue,1", "is in both “Red” and “Blue”"),
    ],
)
def test_faults_in_past_competitions(rows, message, admin):
    record = start_import(text(f"Competition,Date,Team,ID\n{rows}"), "f", cohort="New", kind="competitions", by=admin)
    assert message in read_preview(record)["errors"][0]


@pytest.mark.parametrize("kind", TEMPLATES)
def test_each_template_imports_as_it_is_with_every_column_used(kind, admin):
    preview = read_preview(start_import(xlsx(Sheet=TEMPLATES[kind]), "t.xlsx", cohort="New", kind=kind, by=admin))
    assert (preview["is_ready"], preview["warnings"], preview["counts"]["students"]) == (True, [], [2, 0, 0])
    assert [c["title"] for c in preview["sheets"][0]["columns"] if c["role"] == "skip" and c["examples"]] == []


def test_undoing_keeps_what_was_edited_or_used_since(admin, competition):
    record = confirmed(MARKS + "\n3,Cy Poe,70,70", admin)
    Grade.objects.filter(student__number="1", course__code="Maths").update(value=0.99)
    team = Team.objects.create(activity=competition, name="Red")
    Membership.objects.create(team=team, student=Student.objects.get(number="2"))
    assert undo_import(record, by=admin) == 4
    assert (grades(), roster()) == ({("1", "Maths"): 99}, ["1", "2"])


def test_undoing_keeps_the_students_that_a_rule_or_a_later_run_names(admin, cohort):
    def start_run():
        Run.objects.create(build=build, inputs=Inputs.objects.create(build=build, problem={}))

    build = Build.objects.create(kind="competition", name="Cup")
    build.cohorts.add(cohort)
    start_run()
    record = confirmed(MARKS, admin, cohort=cohort)
    Rule.objects.create(build=build).students.add(Student.objects.get(number="2"))
    assert (undo_import(record, by=admin), roster()) == (1, ["2"])

    record = confirmed(MARKS, admin, cohort=cohort)
    start_run()
    assert (undo_import(record, by=admin), roster(), grades(cohort.name)) == (1, ["1", "2"], {})


def test_a_roster_is_read_under_a_registrars_own_headings(admin):
    roster_file = "Enrl Cd,Perm #,Student Last,Student First Middle,Email,Major1\n08235,A12,Ng,Ann,a@example.org,Law"
    confirmed(roster_file, admin, kind="roster")
    assert Student.objects.values_list("number", "name", "major").get() == ("A12", "Ann Ng", "Law")


def test_a_name_that_is_too_long_to_store_is_refused(admin):
    assert "code: Ensure this value has at most" in attempt(f"ID,Course,Grade\n1,{'x' * 201},80")["errors"][0]
    for row in (f"{'x' * 201},Red,Gold", f"Cup,{'x' * 201},Gold", f"Cup,Red,{'x' * 201}"):
        content = text(f"Contest,Team,Award,ID\n{row},1")
        record = start_import(content, "a.csv", cohort="New", kind="competitions", by=admin)
        assert read_preview(record)["errors"][0] == f"Row 2: “{'x' * 60}…” is too long."


def test_only_a_cohorts_latest_import_can_be_undone(admin):
    first, elsewhere = confirmed(MARKS, admin), confirmed(MARKS, admin, cohort="Other")
    second = confirmed("ID,Law\n1,80", admin)
    assert [can_undo(record) for record in (first, elsewhere, second)] == [False, True, True]
    with pytest.raises(ValidationError, match="Only the latest"):
        undo_import(first, by=admin)
