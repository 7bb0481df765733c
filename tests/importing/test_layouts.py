"""Made-up long and wide files, with the values, questions or errors that they must give."""
# ruff: noqa: E501

import pytest

from teambuilder.accounts.models import School, Student
from teambuilder.collection.models import Course, Grade
from tests.importing.files import attempt, delimited, html, imported, xlsx

pytestmark = pytest.mark.django_db

TWO_COURSES = {("12", "Maths"): 80, ("12", "Physics Lab*"): 70, ("13", "Maths"): 60}
SEVERAL_COURSES = {
    "long": "Student ID,Course,Grade\n12,Maths,80\n12,Physics Lab,70\n13,maths,60\n13,Physics Lab,W",
    "long, with a row id": "id,student,subject,score\n1,12,Maths,80\n2,12,Physics Lab,70\n3,13,Maths,60",
    "long, with the student named once": "Roll No,Subject,Marks\n12,Maths,80\n,Physics Lab,70\n13,Maths,60\n,Physics Lab,",
    "long, with the degree under Course": "Reg No,Course,Subject,Marks\n12,BSc,Maths,80\n12,BSc,Physics Lab,70\n13,BA,Maths,60",
    "long, with maximums": "ID,Course,Marks Obtained,Total Marks\n12,Maths,40,50\n12,Physics Lab,14,20\n13,Maths,30,50",
    "long, in French": "Numéro étudiant;Matière;Note /20\n12;Maths;16,0\n12;Physics Lab;14\n13;Maths;12",
    "long, letters beside marks": "ID,Course,Grade,Mark,GPA\n12,Maths,B,80,3\n12,Physics Lab,C,70,2\n13,Maths,D,60,1",
    "long, with parts": "ID,Course,Component,Weight,Score\n12,Maths,Midterm,25,50\n12,Maths,Final,75,90\n"
    "12,Physics Lab,Report,100,70\n13,Maths,Final,75,60",
    "long, with resits as rows": "ID,Course,Exam type,Score\n12,Maths,Regular,80\n12,Physics Lab,Regular,70\n"
    "13,Maths,Regular,30\n13,Maths,Resit,60",
    "long, with a low resit": "ID,Course,Score,Resit\n12,Maths,80,\n12,Physics Lab,70,\n13,Maths,60,18",
    "wide, under a heading for all marks": "Details,Values,\nID,Maths,Physics Lab\n12,80,70\n13,60,",
    "wide, with flags": "ID,Cinsiyet,Hostel,Maths,Physics Lab\n12,F,1,80,70\n13,M,0,60,",
    "wide": "Student ID,Maths,Physics Lab\n12,80,70\n13,60,AB",
    "wide, among other figures": """
        S.No,Student ID,Age,Gender,Section,Grade,Year,Phone,Maths,Physics Lab,Attendance (%),Total,Average,GPA,Rank
        1,12,19,F,A,11,2,5550001234,80,70,95,150,75,3.1,1
        2,13,20,F,B,11,2,5550001235,60,,90,60,60,2.0,2
        """,
    "wide, among figures in other words": """
        ID,Maths,Physics Lab,Sum of marks,Aggregate,Position in class,Age (years),Classes attended,Highest,Entry,Enrolled
        12,80,70,150,75,55,59,88,80,2023/24,12/05
        13,60,,60,60,56,60,78,60,2023/24,11/06
        """,
    "wide, among figures in other languages": """
        ID,Maths,Physics Lab,Durchschnitt,Anwesenheit,Moyenne générale,Asistencia,均分,级排,到课率,不及格科目数,宿舍号
        12,80,70,75,95,75,95,75,55,95,0,101
        13,60,,60,85,60,85,60,66,85,0,102
        """,
    "wide, over rows of statistics": "ID,Name,Maths,Physics Lab\n12,Ann,80,70\n13,Bo,60,\n"
    ",Std. Deviation,14,0\n,No. of students,2,1\n,Pass %,100,100\n,Top score,80,70",
    "wide, with only totals": "ID,Maths Total,Physics Lab Total,Grand Total\n12,80,70,150\n13,60,,60",
    "wide, with kind and credits in the headings": "ID,Maths/必修课/5,Physics Lab/选修课/1.5\n12,80,70\n13,60,",
    "long, with a row for each exam": "ID,Subject,Exam,Marks\n12,Maths,Midterm,70\n12,Maths,Final,90\n"
    "12,Physics Lab,Final,70\n13,Maths,Final,60",
    "long, with a row for each sitting": "ID,Subject,Exam,Marks\n12,Maths,June 2023,30\n12,Maths,Dec 2023,80\n"
    "12,Physics Lab,June 2023,70\n13,Maths,June 2023,60",
    "long, with a result beside its parts": "ID,Module,Coursework,Exam,Module Result\n12,Maths,50,90,80\n"
    "12,Physics Lab,70,70,70\n13,Maths,90,50,60\n13,Physics Lab,,,取消资格",
    "wide, with a degree": "ID,Course,Maths,Physics Lab,Total\n12,BSc,80,70,150\n13,BA,60,-,60",
    "wide, with scales in the headings": "ID,Maths (out of 150),Physics Lab /20\n12,120,14\n13,90,",
    "wide, with a row of maximums": "ID,Maths,Physics Lab\nMax marks,50,10\n12,40,7\n13,30,",
    "wide, as fractions": "ID,Maths,Physics Lab\n12,0.8,0.7\n13,0.6,",
    "wide, with resits": "ID,Maths,Maths Resit,Physics Lab\n12,80,,70\n13,35,60,",
    "wide, with parts": "ID,Maths Internal,Maths External,Maths Total,Physics Lab\n12,25,55,80,70\n13,20,40,60,",
    "wide, under merged headings": "ID,Maths,,Physics Lab,\n,Score,Grade,Score,Grade\n12,80,B,70,C\n13,60,D,,",
    "wide, printed": """
        Faculty of Science,,
        Term: Spring,Class: 2,
        ,,
        ID,Maths,Physics Lab
        12,80,70
        ID,Maths,Physics Lab
        13,60,
        Average,70,70
        ,70,70
        Signature: ________,Date: 3 May,
        Head of department,,
        """,
}


@pytest.mark.parametrize("content", SEVERAL_COURSES.values(), ids=SEVERAL_COURSES)
def test_layouts_of_several_courses_agree(content):
    assert imported(content) == TWO_COURSES
    assert sorted(Student.objects.values_list("number", flat=True)) == ["12", "13"]


REGISTRAR = [
    ["成绩备注", "学号", "姓名", "学年", "学期", "课程代码", "课程名称", "学分", "绩点", "平时成绩", "实验成绩", "成绩", "补考成绩", "成绩性质", "是否成绩作废"],
    ["", "0012", "张三", "2023-2024", "1", "MA1", "高等数学", "5.0", "3.0", "90", "0", "80", "", "正常考试", "否"],
    ["", "0012", "张三", "2023-2024", "1", "PH1", "大学物理", "4.0", "0", "", "88", "45", "65", "正常考试", "否"],
    ["", "0012", "张三", "2023-2024", "2", "CH1", "化学实验", "1.5", "4.5", "", "", "优秀", "", "正常考试", "否"],
    ["", "0013", "李四", "2024-2025", "1", "MA1", "高等数学", "5.0", "1.0", "", "0", "61", "", "重修", "否"],
    ["", "0013", "李四", "2023-2024", "2", "MA1", "高等数学", "5.0", "2.0", "", "0", "70", "", "正常考试", "否"],
    ["", "0013", "李四", "2023-2024", "1", "MA1", "高等数学", "5.0", "4.9", "", "0", "99", "", "正常考试", "是"],
    ["缓考", "0013", "李四", "2023-2024", "1", "PH1", "大学物理", "4.0", "0", "", "", "0", "", "正常考试", "否"],
]  # fmt: skip


def test_a_chinese_registrars_export_with_resits_voided_rows_and_evaluations():
    assert imported(html(REGISTRAR), "成绩.xls") == {
        **{("0012", "MA1"): 80, ("0012", "PH1"): 65, ("0012", "PH1*"): 88, ("0012", "CH1*"): 95},
        ("0013", "MA1"): 70,
    }
    assert Grade.objects.get(student__name="张三", course__code="MA1").evaluation == 0.9
    assert dict(Course.objects.values_list("name", "credits")) == {"高等数学": 5, "大学物理": 4, "化学实验": 1.5}


def test_by_a_setting_the_latest_attempt_counts_whatever_the_order_of_rows():
    School(pk=1, repeats="latest").save()
    assert imported(html(REGISTRAR))["0013", "MA1"] == 61
    terms = "ID,Course,Term,Grade\n1,X,SP2002,60\n1,X,FA2001,90\n2,X,Fall 2002,70\n2,X,Spring 2002,80"
    assert imported(terms, cohort="Terms") == {("1", "X"): 60, ("2", "X"): 70}


def test_a_printed_sheet_with_merged_headings_formulas_and_a_signature():
    def finish(workbook, sheet):
        plain = workbook.add_format()
        sheet.merge_range("A1:E1", "学生成绩登记表", plain)
        sheet.merge_range("A3:A4", "学号", plain)
        sheet.merge_range("B3:B4", "姓名", plain)
        sheet.merge_range("C3:E3", "成绩", plain)
        sheet.write_formula("E5", "=C5*0.3+D5*0.7", None, 83)

    rows = [
        [],
        ["课程名称：电路", "", "学分：3"],
        [],
        ["", "", "平时", "期末", "总评"],
        ["0012", "张三", 90, 80],
        [],
        ["任课教师签名："],
    ]
    assert imported(xlsx(finish, Sheet1=rows), "EE1.xlsx") == {("0012", "EE1"): 83}
    assert Course.objects.values_list("name", "credits", "grades__evaluation").get() == ("电路", 3, 0.9)


def test_a_column_says_which_courses_are_laboratory_and_names_can_mislead():
    found = imported("""
        ID,Course,Type,Grade
        1,Circuits,Theory,80
        1,Circuits,Practical,70
        1,Labour Law,,60
        1,MATLAB,,60
        1,chem_lab,Core,60
        """)
    assert {course for _student, course in found} == {"Circuits", "Circuits*", "Labour Law", "MATLAB", "chem_lab*"}


def test_headings_over_groups_of_columns_can_say_theory_or_laboratory():
    found = imported(",Theory,,Laboratory,\nID,Maths,Physics,Physics,Chemistry\n1,80,70,60,90")
    assert sorted((course.endswith("*"), value) for (_s, course), value in found.items()) == [
        (0, 70),
        (0, 80),
        (1, 60),
        (1, 90),
    ]


def test_courses_whose_names_also_mean_something_else_are_kept():
    courses = ["Art", "CP", "Account", "Total Quality Management", "Number Theory", "Maths A Level"]
    courses += ["SEC 101", "BUS", "Group Theory", "Media", "时间序列分析"]
    found = imported(delimited([["ID", *courses], [1, *[80] * len(courses)]]))
    assert found == {("1", course): 80 for course in courses}


def test_sums_means_and_places_are_told_by_their_figures_in_any_language():
    marks = [(80, 70, 91), (60, 91, 55), (75, 66, 72), (51, 62, 58), (90, 45, 66)]
    rows = [
        [n, *m, sum(m), round(sum(m) / 3, 1), place]
        for n, (m, place) in enumerate(zip(marks, (1, 3, 2, 5, 4), strict=True))
    ]
    preview = attempt(delimited([["ID", "Matek", "Fizika", "Kémia", "Összesen", "Átlag", "Helyezés"], *rows]))
    assert [warning["places"] for warning in preview["warnings"]] == [["Összesen", "Átlag", "Helyezés"]]
    assert set(Course.objects.values_list("code", flat=True)) == {"Matek", "Fizika", "Kémia"}


def test_a_school_year_beside_one_course_is_not_its_grade():
    assert imported("ID,Grade,Maths\n1,10,80\n2,11,70") == {("1", "Maths"): 80, ("2", "Maths"): 70}


def test_grade_points_are_recognised_across_the_columns_of_a_wide_file():
    assert imported("ID,Maths,Art\n1,3.7,3\n2,4,2") == {
        ("1", "Maths"): 92.5,
        ("1", "Art"): 75,
        ("2", "Maths"): 100,
        ("2", "Art"): 50,
    }


def test_a_students_letter_beats_the_class_average():
    assert imported("ID,Course,Grade,Average\n1,X,A,71.5") == {("1", "X"): 95}


def test_a_sheet_of_courses_gives_credits_and_kinds():
    courses = [["Code", "Name", "Credits", "Type"], ["MA101", "Calculus", 5, "Lecture"], ["PH102", "Optics", 2, "Lab"]]
    found = imported(xlsx(Courses=courses, Marks=[["ID", "MA101", "PH102"], [1, 80, 70]]))
    assert found == {("1", "MA101"): 80, ("1", "PH102*"): 70}
    assert dict(Course.objects.values_list("name", "credits")) == {"Calculus": 5, "Optics": 2}


def test_credits_in_a_wide_file():
    imported("ID,Maths (5 credits),物理[3.5],Art\n1,80,70,60")
    imported("ID,Law,Music\nCredits,2,6\n1,80,70")
    assert dict(Course.objects.values_list("code", "credits")) == {
        "Maths": 5,
        "物理": 3.5,
        "Art": None,
        "Law": 2,
        "Music": 6,
    }


def test_a_course_number_is_joined_to_its_subject_and_short_codes_keep_their_case():
    assert imported("EMPLID,Subject,Catalog Nbr,Grade\n1,MATH,101,A\n1,PHYS,101,B") == {
        ("1", "MATH 101"): 95,
        ("1", "PHYS 101"): 85,
    }
    assert imported("sid,course,grade\n1,p100,A\n1,P100,B", cohort="Case") == {("1", "p100"): 95, ("1", "P100"): 85}


def test_a_workbook_with_a_sheet_for_each_course_a_roster_and_notes():
    content = xlsx(
        Notes=[["Exported in May"], ["Ask the office"]],
        Maths=[["ID", "Score"], ["12", 80], ["13", 60]],
        Roster=[["ID", "Name"], ["12", "Ann Ng"], ["13", "Bo Roe"]],
        **{"Physics Lab": [["ID", "Score"], ["12", 70]]},
    )
    assert imported(content) == TWO_COURSES
    assert Student.objects.get(number="12").name == "Ann Ng"


UNCLEAR = {
    "all under 20": ("ID,Maths,Art\n1,12,15\n2,18,9", ["Maths", "Art"]),
    "one column": ("ID,Maths,Art\n1,82,15\n2,68,9", ["Art"]),
    "one course": ("ID,Course,Grade\n1,Maths,82\n2,Maths,70\n1,Art,15\n2,Art,9", ["Art"]),
    "out of 150": ("ID,Maths\n1,131\n2,142\n3,99", ["Maths"]),
    "German grades, where 1 is best": ("Matrikelnummer;Modul;Note\n1;Mathe;1,3\n2;Mathe;3,7", ["Note"]),
    "quarter steps, where 1 is best": (
        "ID,Grade\n" + "\n".join(f"{n},{1 + n % 9 / 4}" for n in range(12)),
        ["Grade"],
    ),
    "Colombian marks, out of 5": ("ID,Nota\n1,3.7\n2,4.3\n3,3.0", ["Nota"]),
    "a class with nobody over 50": ("ID,Maths\n" + "\n".join(f"{n},{30 + n}" for n in range(20)), ["Maths"]),
    "an evaluation in points that add up to the total": ("学号,平时成绩,期末成绩,总评成绩\n1,36,50,86", ["平时成绩"]),
    "a total of unknown points": ("ID,Quiz 1,Quiz 2,Total\n1,55,55,110\n2,40,50,90", ["Total"]),
}


@pytest.mark.parametrize(("content", "labels"), UNCLEAR.values(), ids=UNCLEAR)
def test_an_unclear_scale_is_asked_about(content, labels):
    preview = attempt(content)
    assert (preview["is_ready"], preview["errors"]) == (False, [])
    assert [scale["label"] for scale in preview["scales"] if scale["out_of"] is None] == labels
    assert attempt(content, scales=dict.fromkeys(labels, 150))["is_ready"]


FAULTS = {
    "ID,Maths\n1,80\n2,8o": "Row 3, column “Maths”: “8o” is not a grade",
    "ID,Maths\n1,80\n2,850": "Row 3, column “Maths”: “850” is far over the maximum of 100",
    "ID,Maths\n1,80\n2,-5": "Row 3, column “Maths”: “-5” is below zero",
    "ID,Maths\n1,80\n2,inf": "“inf” is not a grade",
    "ID,Maths\n1,80\n,70\n3,60": "Row 3: there is a grade, but no student",
    "ID,Course,Grade\n1,X,80\n2,,70": "Row 3: there is a grade, but no course",
    "ID,Course,Credits,Grade\n1,X,three,80": "Row 2, column “Credits”: “three” is not a number of credits",
    "ID,Name,Maths\n1,Ann,80\n1,Bo,70": "“1” is “Bo” here, but “Ann” in row 2",
    "Name,Maths\nAnn,80\nAnn,70": "“Ann” has several rows",
    "ID,Maths\n2.02E+11,80": "rounded the student number",
    "ID,Maths\n1,80,5\n2,70": "Row 2 has more cells than there are headings",
    'ID,Name,Maths\n1,"Ann,80\n2,Bo,70': "Row 2 opens a quotation mark",
    'ID,Name,Maths\n1,"Ann,80\n2,"Bo",70': "Row 2 opens a quotation mark",
    "ID,Term,Grade\n" + "\n".join(f"{n // 2},{n % 2},80" for n in range(10)): "no column names a course",
    "Maths,Physics\n80,70": "No column was found for the student",
    "ID,Name\n1,Ann": "No column of grades was found",
    "ID,Grade\n1,W\n2,-": "The file has no grades",
    "ID,Art\n1,A\n2,70\n3,71\n4,72\n5,73\n6,74": "Row 2, column “Art”: “A” among numbers may be a grade or mean absent",
    "Ng,ann@example.org,88,78\nRoe,bo@example.org,68,58": "The first row is a student’s",
    "ID,Maths": "no rows below its headings",
    "": "The file is empty",
}


@pytest.mark.parametrize(("content", "message"), FAULTS.items())
def test_a_fault_is_named_with_its_place_and_nothing_is_saved(content, message):
    assert message in attempt(content)["errors"][0]
    assert not Student.objects.exists()


def test_too_many_marks_are_refused(monkeypatch):
    monkeypatch.setattr("teambuilder.importing.layouts.files.MAX_MARKS", 3)
    assert "over 3 marks" in attempt("ID,Law,Art\n1,80,70\n2,60,50")["errors"][0]


def test_a_mark_a_little_over_is_capped_with_a_warning():
    [warning] = attempt("ID,Maths\n1,104\n2,70")["warnings"]
    assert warning["places"] == ["row 2, column “Maths”: 104"]
    assert Grade.objects.get(student__number="1").value == 1
