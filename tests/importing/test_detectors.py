"""Each kind of file that was once misread, with the values or the one question that it must give. No database."""
# ruff: noqa: E501

import random
from datetime import date

import pytest

from teambuilder.importing.layouts import grade_columns
from teambuilder.importing.layouts.choices import Choices
from teambuilder.importing.layouts.files import find_tables, read_contents
from teambuilder.importing.layouts.words import DEFAULT_WORDS
from teambuilder.importing.reading import UnreadableFile, read_sheets
from teambuilder.importing.sheet_previews import describe_sheet, looks_like_a_survey, worked_example
from tests.importing.files import delimited, ods, text, xls, xlsx


def read(content, kind="grades", **choices):
    return read_contents(find_tables(text(content)), "C.csv", kind, Choices(**choices), DEFAULT_WORDS)


def values(content, **choices):
    contents = read(content, **choices)
    assert (contents.findings.errors, contents.questions, contents.has_questions) == ([], {}, False)
    return {f"{a.person.key} {a.course.code}": round(a.value * 100, 1) for a in contents.attempts}


def courses(content, **choices):
    return list(dict.fromkeys(name.split(" ", 1)[1] for name in values(content, **choices)))


def teams(content, **choices):
    contents = read(content, "competitions", **choices)
    assert (contents.findings.errors, contents.questions) == ([], {})
    return {
        f"{competition.name}/{team.name}": sorted(who.key + "*" * leads for who, leads in team.members.items())
        for competition in contents.competitions.values()
        for team in competition.teams.values()
    }


READ_WITHOUT_ASKING = {
    "odd maximums": ("ID,Sketch [36],Model (48)\na,27,12\nb,36,48", {"a Sketch": 75, "b Sketch": 100, "a Model": 25, "b Model": 100}),
    "an odd maximum over a row of sums": ("ID,Sketch [72]\na,54\nb,72\nTotal,126", {"a Sketch": 75, "b Sketch": 100}),
    "maximums in words": ("ID,Quiz 1 - 12 pts,Quiz 2 (MM 28)\na,6,14", {"a C": 50}),
    "a course's number in brackets": ("ID,English (301),Maths (041)\na,95,80", {"a English (301)": 95, "a Maths (041)": 80}),
    "weights on work with names of its own": ("ID,Poster (25%),Debate (75%)\na,60,100\nb,100,60", {"a C": 90, "b C": 70}),
    "weights in words": ("ID,Essay (25% of grade),Debate (75% of grade)\na,60,100", {"a C": 90}),
    "weights as factors": ("ID,Essay x0.25,Debate (w=0.75)\na,60,100", {"a C": 90}),
    "a maximum and a weight in one bracket": ('ID,"Essay (10 marks, 25%)","Exam (40 marks, 75%)"\na,6,40', {"a C": 90}),
    "a weight on the classroom's mark": ("学号,平时成绩(25%),期末成绩(75%)\na,60,100", {"a C": 90}),
    "a counter after the names": ("Name,Seq,Law\nAnn,1,80\nBo,2,70", {"Ann Law": 80, "Bo Law": 70}),
    "weights first": ("ID,25% Poster,75% Debate\na,60,100", {"a C": 90}),
    "a weight and a maximum": ("ID,Quiz /10 (25%),Exam (75%) /40\na,6,40", {"a C": 90}),
    "a row of weights": ("ID,Poster,Debate,Practice quiz\nWeighting,0.25,0.75,\na,60,100,55", {"a C": 90}),
    "a bare row of weights": ("ID,Poster,Debate\n,25%,75%\na,60,100", {"a C": 90}),
    "weights as fractions": ("ID,Quiz (0.25),Exam (0.75)\na,60,100", {"a C": 90}),
    "weights above the headings": ("Weight,25%,25%,50%\nID,Poster,Quiz,Exam\na,60,80,100", {"a C": 85}),
    "maximums above the headings": (",Max,20,80\nID,Name,Quiz,Exam\na,Ann,10,80", {"a C": 90}),
    "the ids of responses": ("ID,Timestamp,Name,Score\n1,3 May,Ann,80\n2,4 May,Bo,70", {"Ann C": 80, "Bo C": 70}),
    "weights below the marks": ("ID,Quiz,Exam\na,60,100\nWeight,25,75", {"a C": 90}),
    "Brightspace's weights": (
        "Username,Q1 Points Grade <Numeric MaxPoints:10 Weight:50 Category:Quizzes CategoryWeight:20>,"
        "Q2 Points Grade <Numeric MaxPoints:90 Weight:50 Category:Quizzes CategoryWeight:20>,"
        "Exam Points Grade <Numeric MaxPoints:20 Weight:80>,Trial Points Grade <Numeric MaxPoints:50 Weight:0>\n#a,10,45,10,0",
        {"a C": 55},
    ),
    "marks under Task": ("ID,Task,Exam\na,60,80\nb,90,70", {"a C": 70, "b C": 80}),
    "marks under Mobile, and numbers under Tel": ("ID,Mobile,Tel,Web\na,60,5550001234,80", {"a Mobile": 60, "a Web": 80}),
    "credit units": ("ID,Law,Units Earned\na,80,4\nb,70,3", {"a Law": 80, "b Law": 70}),
    "a counter and unknown headings": ("Sorszám,Tanuló neve,Kémia\n1,Ann Ng,80\n2,Bo Roe,70", {"Ann Ng Kémia": 80, "Bo Roe Kémia": 70}),
    "a counter beside names": ("No.,Name,Law\n1,Ann,80\n2,Bo,70", {"Ann Law": 80, "Bo Law": 70}),
    "a word for leave": ("ID,Law\na,病假\nb,70", {"b Law": 70}),
    "grade points": ("ID;Grade\na;3,7\nb;3,0\nc;2,3", {"a C": 92.5, "b C": 75, "c C": 57.5}),
}  # fmt: skip


@pytest.mark.parametrize(("content", "expected"), READ_WITHOUT_ASKING.values(), ids=READ_WITHOUT_ASKING)
def test_what_the_file_makes_clear_is_read_without_a_question(content, expected):
    assert values(content) == expected


def marks(count, width, seed=1):
    generator = random.Random(seed)
    return [[generator.randint(35, 99) for _ in range(width)] for _ in range(count)]


SUBJECTS = ["Kémia", "Fizika", "Matek", "Rajz"]


@pytest.mark.parametrize("place", range(5))
@pytest.mark.parametrize("work_out", [sum, lambda m: m[0] + m[2], lambda m: round(sum(m) / 4, 1)])
def test_a_total_is_found_wherever_it_stands(place, work_out):
    rows = [[f"s{n}", *m[:place], work_out(m), *m[place:]] for n, m in enumerate(marks(8, 4))]
    assert courses(delimited([["ID", *SUBJECTS[:place], "Eredmény", *SUBJECTS[place:]], *rows])) == SUBJECTS


@pytest.mark.parametrize("count", [3, 4, 6, 12, 30])
def test_unrelated_marks_are_never_taken_for_totals(count):
    for seed in range(4):
        rows = [[f"s{n}", *m, 90] for n, m in enumerate(marks(count, 4, seed))]
        assert len(courses(delimited([["ID", *SUBJECTS, "Zene"], ["top", *[99] * 5], *rows]))) == 5


WEIGHTED = delimited(
    [["ID", "Elso", "Masodik", "Overall"], *([f"s{n}", a, b, round(0.3 * a + 0.7 * b, 1)] for n, (a, b) in enumerate(marks(9, 2)))]
)  # fmt: skip
ASKED = {
    "a sum among few rows": ("ID,Law,Art,Egyutt\na,51,40,91\nb,20,66,86\nc,33,22,55", "columns", {"Egyutt": "skip"}, 6),
    "a weighted sum among few rows": (
        "ID,Ara,Son,Başarı\na,50,90,74\nb,80,40,56\nc,65,75,71",
        "columns",
        {"Başarı": "skip"},
        6,
    ),
    "marks under a label": ("ID,Law,Team\na,80,71\nb,70,55\nc,60,93", "columns", {"Team": "marks"}, 6),
    "an empty grade beside other figures": ("ID,Course,Grade,Load\na,X,,60\nb,X,,60", "columns", {"Load": "grade"}, 2),
    "an unequally weighted total": (WEIGHTED, "layout", "gradebook", 9),
    "a last row with no student": ("ID,Course,Grade\na,X,80\nb,Y,90\n,X,56", "rows_without_student", "skip", 2),
    "a last student with two rows": ("ID,Course,Grade\na,X,80\nb,Y,90\n,X,56", "rows_without_student", "above", 3),
}


@pytest.mark.parametrize(("content", "choice", "answer", "count"), ASKED.values(), ids=ASKED)
def test_weak_evidence_is_one_question_with_examples(content, choice, answer, count):
    [question] = read(content).questions.values()
    assert question.choice == choice
    assert question.examples
    assert (answer[question.key] if question.key else answer) in question.options
    assert len(values(content, **{choice: answer})) == count


def test_the_order_of_detectors_is_immaterial(monkeypatch):
    files = [content for content, *_rest in (*READ_WITHOUT_ASKING.values(), *ASKED.values())]
    before = [describe_sheet(read(content).sheets[0]) for content in files]
    for name in ("MARK_DETECTORS", "COURSE_DETECTORS"):
        monkeypatch.setattr(grade_columns, name, getattr(grade_columns, name)[::-1])
    assert [describe_sheet(read(content).sheets[0]) for content in files] == before


def test_marks_where_lower_may_be_better_are_asked_about():
    german = "ID,Grade\na,1.0\nb,2.3\nc,1.7\nd,4.0"
    [scale] = read(german).scales.values()
    assert (scale.out_of, scale.may_be_reversed) == (None, True)
    assert values(german, out_of=5, lowest_is_best=True) == {"a C": 100, "b C": 67.5, "c C": 82.5, "d C": 25}
    assert "is not from 1 to 3" in read(german, out_of=3, lowest_is_best=True).findings.errors[0]


@pytest.mark.parametrize("content", ["ID,Law\na,48\nb,35\nc,41", "ID,Law\na,38"])
def test_a_few_marks_up_to_fifty_are_asked_about(content):
    assert read(content).scales["Law"].out_of is None


def test_unknown_words_are_one_question_for_the_whole_file():
    content = "ID,Law,Art\na,WU,80\nb,70,wu\nc,Merit,60\nd,90,90"
    contents = read(content)
    assert contents.findings.errors == []
    assert {word: len(places) for word, places in contents.unknown_words.items()} == {"WU": 2, "MERIT": 1}
    found = values(content, words={"wu": None, "Merit": 65})
    assert (len(found), found["c Law"]) == (6, 65)


def test_an_anonymous_form_that_asks_for_the_students_number_uses_that_and_not_its_own_id():
    quiz = "ID,Start time,Email,Total points,Your student number\n1,3 May,anonymous,8,0012\n2,3 May,anonymous,5,0013"
    assert values(quiz, out_of=10) == {"0012 C": 80, "0013 C": 50}


def test_a_subtotal_is_found_where_one_of_its_parts_has_a_misleading_heading():
    rows = [[f"s{n}", *m, m[0] + m[1]] for n, m in enumerate(marks(8, 3))]
    assert courses(delimited([["ID", "Hin", "Tel", "Sci", "Langs"], *rows])) == ["Hin", "Tel", "Sci"]


def test_a_column_is_not_dropped_because_most_were_absent():
    assert list(read("ID,Law,Art\na,WU,70\nb,WU,90\nc,WU,60\nd,80,55").unknown_words) == ["WU"]


def test_a_microsoft_forms_quiz_gives_its_total_and_no_student_numbers():
    quiz = """
        Id,Start time,Completion time,Email,Name,Total points,2+2?,Points - 2+2?,Feedback - 2+2?
        4,3/3/25 10:00,3/3/25 10:09,a@example.org,Ann Ng,60,4,60,
        7,3/3/25 10:00,3/3/25 10:12,b@example.org,Bo Roe,20,5,20,
        """
    assert read(quiz).has_questions
    assert values(quiz, out_of=80) == {"a@example.org C": 75, "b@example.org C": 25}
    assert not looks_like_a_survey(read(quiz).sheets[0])
    assert looks_like_a_survey(read("Timestamp,Name,Free on\n1/1/25,Ann,Monday", "roster").sheets[0])


AWARD_LISTS = {
    "Last, First in a list": ('Contest,Team,Members\nCup,Red,"Ng, Ann; De la Roe, Bo Jo"', {"Cup/Red": ["Ann Ng", "Bo Jo De la Roe"]}),
    "Last, First in seats": ('Contest,Team,Captain,Member 1,Member 2\nCup,Red,"Ng, Ann","Ng, Ann","Roe, Bo"', {"Cup/Red": ["Ann Ng*", "Bo Roe"]}),
    "commas and and": ('Contest,Team,Members\nCup,Red,"Ann Ng (captain), Bo Roe and Cy Poe"', {"Cup/Red": ["Ann Ng*", "Bo Roe", "Cy Poe"]}),
    "names and numbers, joined": ("赛项,队名,学号,姓名\n杯,红,01、02,张三、李四", {"杯/红": ["01", "02"]}),
    "spaces between names": ("赛项,队名,学生姓名\n杯,红,张三 李四\n杯,蓝,王五 赵六 钱七", {"杯/红": ["张三", "李四"], "杯/蓝": ["王五", "赵六", "钱七"]}),
    "a number after each seat": ("赛项,队名,负责人,学号,队员1,学号\n杯,红,张三,01,李四,02", {"杯/红": ["01*", "02"]}),
    "the same headings for each seat": ("赛项,队名,姓名,学号,姓名,学号\n杯,红,张三,01,李四,02", {"杯/红": ["01", "02"]}),
    "slashes between members": ("赛项,队名,姓名,学号\n杯,红,张三/李四,2001/2002", {"杯/红": ["2001", "2002"]}),
    "slashes in a number": ("Contest,Team,Reg No,Name\nCup,Red,BSC/CS/01,Ann", {"Cup/Red": ["BSC/CS/01"]}),
    "Chinese seats": ("赛项,证书编号,队长姓名,队长学号,队员一,队员一电话,队员二\n杯,Z20240001,张三,01,李四,5550001234,王五", {"杯/Team 1": ["01*", "李四", "王五"]}),
    "a team's number": ("竞赛,编号,姓名\n杯,T1001,张三\n杯,T1001,李四\n杯,T1002,王五", {"杯/T1001": ["张三", "李四"], "杯/T1002": ["王五"]}),
    "a certificate for each": ("Certificate,Contest,Team,Name\nC20240001,Cup,Red,Ann\nC20240002,Cup,Red,Bo", {"Cup/Red": ["Ann", "Bo"]}),
    "a stroke for an empty seat": ("竞赛,队名,队员一,队员二\n杯,红,张三,/", {"杯/红": ["张三"]}),
    "seats with letters": ("Contest,Team,Contestant A,Contestant B\nCup,Red,Ann,Bo", {"Cup/Red": ["Ann", "Bo"]}),
    "only a title": ("Robot Cup 2023 winners\nTeam,Student 1,Student 2\nRed,Ann,Bo", {"Robot Cup 2023/Red": ["Ann", "Bo"]}),
    "spaces in names": ("Contest,Team,ID\nRobot Cup,Red 1,a\nRobotCup,red1,b\nRobot  Cup,Ｒed　1.,c", {"Robot Cup/Red 1": ["a", "b", "c"]}),
}  # fmt: skip


@pytest.mark.parametrize(("content", "expected"), AWARD_LISTS.values(), ids=AWARD_LISTS)
def test_award_lists(content, expected):
    assert teams(content) == expected


@pytest.mark.parametrize("day", ["2024-05-21", "21.05.2024", "21 May 2024", "May 21st, 2024", "21-May-2024", "45433"])
def test_a_competitions_date_in_any_form_that_reads_only_one_way(day):
    contents = read(delimited([["Contest", "Date", "Name"], ["Cup", day, "Ann"]]), "competitions")
    assert [entry.details for entry in contents.competitions.values()] == [{"starts_on": date(2024, 5, 21)}]


def test_numbers_that_do_not_go_with_the_names_beside_them_are_pointed_out():
    contents = read("Contest,Team,Student ID,Name\nCup,Red,0012,Ann Ng; Bo Roe", "competitions")
    assert list(contents.findings.warnings.values()) == [["row 2, column “Student ID”"]]


def test_a_comma_that_could_part_members_or_a_name_is_asked_about():
    content = 'Contest,Team,Members\nCup,Red,"Lee, Kim"'
    assert list(read(content, "competitions").questions) == [("commas", "")]
    assert teams(content, commas="names") == {"Cup/Red": ["Kim Lee"]}
    assert teams(content, commas="members") == {"Cup/Red": ["Kim", "Lee"]}


TABLE = [["ID", "Law"], ["a", 80], ["b", 70]]


@pytest.mark.parametrize("place", ["A1048576", "XFD400000", "BXO4991", "XFD1", "XFD2", "B900"])
def test_a_stray_cell_costs_nothing_and_is_no_student(place):
    content = xlsx(lambda _book, sheet: sheet.write(place, "x"), Marks=TABLE)
    assert sum(map(len, read_sheets(content)[0].rows)) < 2_000
    assert values(content) == {"a Law": 80, "b Law": 70}


def test_rows_far_below_the_table_are_kept_with_their_numbers():
    content = xlsx(lambda _book, sheet: sheet.write_row("A900000", ["c", "7o"]), Marks=TABLE)
    assert read(content).findings.errors[0].startswith("Row 900000, column “Law”")
    assert read(ods([*TABLE, [], ["c", "7o"]], gap=900_000)).findings.errors[0].startswith("Row 900004, column “Law”")


XLS_TABLE = {(0, 0): "ID", (0, 1): "Law", (0, 2): "Art", (1, 0): "a", (1, 1): [80, 70]}


@pytest.mark.parametrize("place", [(65_535, 255), (65_535, 0), (39_000, 255), (65_535, 65_535)])
def test_a_stray_cell_in_xls_costs_nothing(place):
    content = xls(XLS_TABLE | {place: "x"})
    assert sum(map(len, read_sheets(content)[0].rows)) < 30
    assert values(content) == {"a Law": 80, "a Art": 70}


def test_closing_gaps_in_xls_keeps_row_numbers_runs_of_numbers_and_merged_cells():
    content = xls({(50_000, 200): "a", (50_000, 201): [1, 2], (50_001, 201): [3, 4]}, [(50_000, 50_001, 200, 200)])
    [sheet] = read_sheets(content)
    assert (sheet.rows[1:], sheet.row_numbers[1:]) == ([["", "a", "1", "2"], ["", "a", "3", "4"]], [50_001, 50_002])


def test_a_stray_cell_in_ods_costs_nothing():
    content = ods([*TABLE, [], [range(16_000), "x"]], gap=1_000_000)
    assert sum(map(len, read_sheets(content)[0].rows)) < 30
    assert values(content) == {"a Law": 80, "b Law": 70}


def test_marks_after_a_long_run_of_empty_cells_in_ods_stay_under_their_courses():
    header = ["ID", *(f"CS{number}" for number in range(100, 250))]
    content = ods([header, ["a", 80, range(120), 70], ["b", range(149), 60, range(9_000), "x"]])
    assert values(content) == {"a CS100": 80, "a CS221": 70, "b CS249": 60}


def test_scattered_cells_are_refused():
    with pytest.raises(UnreadableFile, match="scattered"):
        read_sheets(xlsx(lambda _book, sheet: [sheet.write(9 * n, 3 * n, 1) for n in range(600)], Marks=TABLE))


def test_one_students_grade_is_worked_out():
    example = worked_example(read("Name,Quiz /10 (25%),Exam /40 (75%)\nAnn,6,40"))
    assert [(step["mark"], step["value"]) for step in example["steps"]] == [
        ("6 out of 10, with weight 25", 0.6),
        ("40 out of 40, with weight 75", 1),
    ]
    assert (example["student"], example["result"]) == ("Ann", {"course": "C", "value": 0.9})
