import io

import pytest
from django.core.management import CommandError, call_command

from teambuilder.accounts.models import AuditEntry, Cohort
from teambuilder.importing.models import Import, RememberedChoices
from tests.importing.files import grades


@pytest.fixture
def run(db, tmp_path):
    def import_grades(content, *flags):
        path, out = tmp_path / "Optics Lab.csv", io.StringIO()
        path.write_text(content)
        call_command("import_grades", path, "--cohort", "New", *flags, stdout=out)
        return out.getvalue()

    return import_grades


def is_untouched():
    return not any(model.objects.exists() for model in (Cohort, Import, RememberedChoices, AuditEntry))


def test_a_gradebooks_course_is_the_flag_or_else_the_files_name(run):
    assert "Grades: 1 added" in run("ID,Total\n1,80")
    run("ID,Total\n1,70", "--course", "MA101")
    assert grades() == {("1", "Optics Lab*"): 80, ("1", "MA101"): 70}


def test_map_names_columns_even_with_commas_in_their_headings(run):
    run(
        'Title\n\nWho,"What, exactly",How well,Score\nann,Law,80,1',
        "--map",
        "student=who,course=What, exactly,grade=How well",
    )
    assert grades() == {("ann", "Law"): 80}


def test_a_dry_run_reports_and_changes_nothing(run):
    assert "Grades: 1 added" in run("Who,Total\n1,80", "--dry-run", "--map", "student=Who")
    assert is_untouched()


def test_out_of_settles_a_scale_for_all_columns_or_for_one(run):
    run("ID,Law,Art\n1,15,10", "--out-of", "20")
    run("ID,Maths,Music\n1,85,10", "--out-of", "Music=40")
    assert grades() == {("1", "Law"): 75, ("1", "Art"): 50, ("1", "Maths"): 85, ("1", "Music"): 25}


def test_flags_answer_the_questions(run):
    run("ID,Law\n1,2.0\n2,WU\n3,Merit\n4,1.0", "--out-of=5", "--lowest-is-best", "--word=WU=none", "--word=merit=65")
    assert grades() == {("1", "Law"): 75, ("3", "Law"): 65, ("4", "Law"): 100}


@pytest.mark.parametrize(
    ("content", "flags", "report"),
    [
        ("ID,Name,Group\n1,Ann,Red", ["--kind=roster", "--project=Bridges"], "Projects: 1 added"),
        ("ID,Optics\n1,80", ["--kind=laboratory"], "Grades: 1 added"),
        ("ID,Energy\n1,0.5", ["--kind=attributes"], "Estimates: 1 added"),
        (
            "Crew,Members\nRed,Ann; Bo",
            ["--kind=competitions", "--competition=Cup", "--map=team=Crew"],
            "members: 2 added",
        ),
    ],
)
def test_import_records_takes_every_kind(content, flags, report, db, tmp_path):
    (path := tmp_path / "file.csv").write_text(content)
    call_command("import_records", path, "--cohort", "New", *flags, stdout=(out := io.StringIO()))
    assert report in out.getvalue()
    assert Cohort.objects.get().students.exists()


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        ("ID,Law\n1,15", [], "--out-of N"),
        ("ID,Maths,Art history\n1,85,10", [], "--out-of 'Art history=N'"),
        ("Who,What\nx,y", [], "--map student=COL"),
        ("ID,Law\n1,80\n2,oops", [], "Row 3, column “Law”: “oops”"),
        ("ID,Law\n1,80", ["--map", "grade=Lwa"], "There is no column “Lwa”"),
        ("ID,Law\n1,80", ["--map", "mark=Law"], "--map cannot use"),
        ("ID,Law\n1,80", ["--out-of", "0"], "a number above zero"),
        ("ID,Law\n1,80", ["--out-of", "Lwa=80"], "“Lwa”"),
        ("ID,Law\n1,80\n2,WU", [], "--word WU=none"),
        ("ID,Law\n1,80", ["--word", "WU"], "--word takes"),
        ("ID,Grade\n1,1.3\n2,2.0\n3,3.7", [], "--lowest-is-best"),
        ("ID,Course,Grade\n1,X,80\n2,Y,90\n,X,56", [], "--rows-without-student skip"),
        ("ID,Law,Team\n1,80,71\n2,70,55\n3,60,93", [], "--map marks=Team"),
        ("ID,Law\n1,80", ["--cohort", " "], "A cohort’s name"),
    ],
)
def test_an_error_exits_with_2_says_what_to_do_and_changes_nothing(run, content, flags, message):
    with pytest.raises(CommandError, match=message) as raised:
        run(content, *flags)
    assert raised.value.returncode == 2
    assert is_untouched()
