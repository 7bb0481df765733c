"""Each system's export, made up from its documented shape, with the values that it must give."""
# ruff: noqa: E501

import pytest

from tests.importing.files import delimited, imported

pytestmark = pytest.mark.django_db

GRADEBOOKS = {
    "Canvas": (
        """
        Student,ID,SIS User ID,SIS Login ID,Section,Lab 1 (12345),Lab 1 (12345),Labs Current Score,Current Score,Final Score
        ,,,,,Manual Posting,,,,
            Points Possible,,,,,10.00,20.00,(read only),(read only),(read only)
        "Ng, Ann",71,0012,ann,A,8,EX,70,80.00,26.67
        "Roe, Bo",72,,bo,A,5,10,70,50.00,50.00
        "Poe, Cy",73,0014,cy,A,,,,,0.00
        "Student, Test",99,,9f1c2,A,10,20,100,100,100
        """,
        {"0012": 80, "bo": 50},
    ),
    "Canvas with decimal commas and no total": (
        """
        Student;ID;SIS User ID;SIS Login ID;Section;Quiz (123);Essay (124);Survey (125);Bonus (126)
            Points Possible;;;;;10,00;30,00;10,00;0,00
        Ng, Ann;71;0012;ann;A;7,50;22,50;complete;2,00
        Roe, Bo;72;0013;bo;A;EX;15,00;incomplete;
        """,
        {"0012": 84, "0013": 37.5},
    ),
    "Moodle": (
        """
        First name,Surname,ID number,Institution,Department,Email address,Quiz: One (Real),Course total (Real),Last downloaded from this course
        Ann,Ng,,,,ann@example.org,8.00,85.50,1712345678
        Bo,Roe,,,,bo@example.org,-,-,1712345678
        """,
        {"ann@example.org": 85.5},
    ),
    "Moodle with every display": (
        """
        First name,Last name,ID number,Email address,Quiz: One (Real),Course total (Real),Course total (Percentage),Course total (Letter),Last downloaded from this course
        Ann,Ng,12,ann@example.org,8.00,68.00,85.00 %,B,1712345678
        """,
        {"12": 85},
    ),
    "Moodle in German": (
        """
        Vorname;Nachname;ID-Nummer;Institution;Abteilung;E-Mail-Adresse;Test: Eins (Punkte);Kurs gesamt (Punkte);Zuletzt aus diesem Kurs geladen
        Änne;Müller;0012;;;a@example.org;8,00;85,50;1712345678
        """,
        {"0012": 85.5},
    ),
    "Moodle in a language that is not listed": (
        """
        Keresztnév,Vezetéknév,Azonosítószám,Intézmény,Tanszék,E-mail cím,Teszt: Egy (Valós),Kurzus összesen (Valós),Utolsó letöltés
        Ann,Ng,0012,,,a@example.org,8.00,85.50,1712345678
        """,
        {"0012": 85.5},
    ),
    "Blackboard": (
        delimited(
            [
                [
                    "Last Name",
                    "First Name",
                    "Username",
                    "Student ID",
                    "Total [Total Pts: up to 1,499 Score] |1",
                    "Quiz 1 [Total Pts: 10 Score] |2",
                ],
                ["Ng", "Ann", "ann", "", "1,199.20", "Needs Grading"],
                ["Roe", "Bo", "bo", "", "749.50", "5"],
                ["Doe_PreviewUser", "Jo", "jdoe_previewuser", "", "10", "10"],
            ],
            "\t",
            "utf-16",
        ),
        {"ann": 80, "bo": 50},
    ),
    "Blackboard with a total of only the quizzes": (
        """
        Username,Quizzes [Total Pts: up to 10 Score] |1,Quiz [Total Pts: 10 Score] |2,Essay [Total Pts: 40 Percentage] |3
        ann,10,10,50
        """,
        {"ann": 60},
    ),
    "Brightspace": (
        """
        OrgDefinedId,Username,Quiz Points Grade <Numeric MaxPoints:10>,Calculated Final Grade Numerator,Calculated Final Grade Denominator,Adjusted Final Grade Numerator,Adjusted Final Grade Denominator,End-of-Line Indicator
        #0012,#ann,8,40,50,,,#
        #0013,#bo,5,15,30,18,30,#
        """,
        {"0012": 80, "0013": 60},
    ),
    "Brightspace with no total": (
        """
        Username,Quiz Points Grade <Numeric MaxPoints:10 Weight:50>,Exam Points Grade <Numeric MaxPoints:40>,End-of-Line Indicator
        #ann,8,22,#
        """,
        {"ann": 60},
    ),
    "Google Classroom": (
        """
        Last Name,First Name,Email Address,Rome,Athens
        Date,,,3 Mar 2024,9 Mar 2024
        Points,,,20,30
        Class average,,,15,20
        Ng,Ann,ann@example.org,15,25
        """,
        {"ann@example.org": 80},
    ),
    "Gradescope": (
        """
        Name,SID,Email,HW1,HW1 - Max Points,HW1 - Submission Time,Exam,Exam - Max Points
        Ann Ng,12,ann@example.org,5,10,2024-01-01 10:00,35,40
        """,
        {"12": 80},
    ),
    "a teacher's own, with a total": (
        "No,Student ID,HW 1,HW 2,Lab,Midterm,Total,Grade\n1,12,9,8,7,60,84,B",
        {"12": 84},
    ),
    "a total that sums stated maximums": ("ID,Quiz (out of 20),Exam (out of 60),Total\n12,15,45,60", {"12": 75}),
    "weights": ("ID,Midterm (40%),Final (60%)\n12,50,100\n13,90,70", {"12": 80, "13": 78}),
    "marks out of their weights": ("ID,Midterm (40%),Final (60%)\n12,20,60", {"12": 80}),
    "a row of maximums": ("ID,Quiz 1,Quiz 2\nMax,10,30\n12,5,25", {"12": 75}),
    "a row for each piece of work": ("ID,Assignment,Score,Max\n12,Quiz,10,10\n12,Exam,20,40", {"12": 60}),
    "two panels": (
        "学号,姓名,成绩,学号,姓名,成绩\n01,张三,80,03,王五,60\n02,李四,70,,,",
        {"01": 80, "02": 70, "03": 60},
    ),
    "fractions, percentages and words": (
        "ID,Grade\n1,17/20\n2,85%\n3,b+\n4,优秀\n5,0\n6,EX\n7,缓考\n8,A−\n9,85 (B)",
        {"1": 85, "2": 85, "3": 88, "4": 95, "5": 0, "8": 92, "9": 85},
    ),
    "grade points": ("ID,Grade\n1,3.7\n2,4.0\n3,2", {"1": 92.5, "2": 100, "3": 50}),
    "Student beside Name": ("Student,Name,Score\nann,Ann Ng,80", {"ann": 80}),
    "a final exam beside the total": ("ID,Midterm Score,Final Score,Total Score\n1,60,70,66", {"1": 66}),
    "numbers under a vague heading": ("Name,Number,Score\nAnn,0012,80", {"0012": 80}),
    "a footer under the marks": ("No,ID,Quiz,Total\n1,12,8,80\nTeacher,,Date,", {"12": 80}),
    "a piece of work called Paper": ("ID,Paper,Exam\n1,80,60\n2,90,70", {"1": 70, "2": 80}),
    "a sum beside an average": ("ID,Test 1,Test 2,Total,Average\n1,80,60,140,70", {"1": 70}),
    "codes under an unknown heading": ("Azonosító,Grade\n20240017,80", {"20240017": 80}),
    "Canvas, sorted, with one heading twice": (
        """
        Student,ID,SIS User ID,Section,Lab (123),Lab (123),Exam (124)
        ,,,,Manual Posting,Manual Posting,
        "Ng, Ann",71,0012,A,8,12,10
            Points Possible,,,,10,20,20
        "Roe, Bo",72,0013,A,0,5,20
        """,
        {"0012": 60, "0013": 50},
    ),
    "Gradescope, one assignment": (
        "Name,SID,Total Score,Max Points,Status,View Count,1: Trees (30.0 pts),2: Graphs (50.0 pts)\nAnn,12,60.0,80.0,Graded,2,30,30",
        {"12": 75},
    ),
    "Microsoft Teams": (
        "First Name,Last Name,Email Address,Rome,Points,Feedback,Athens,Points,Feedback\nAnn,Ng,a@example.org,8,10,Good,32,40,",
        {"a@example.org": 80},
    ),
    "Google Forms": (
        "Timestamp,Email Address,Score,What is 50+30?\n2024/01/31 10:00,a@example.org,7 / 10,80",
        {"a@example.org": 70},
    ),
    "a Moodle quiz, with two attempts": (
        """
        Last name,First name,Email address,State,Started on,Time taken,Grade/4.00,Q. 1 /4.00
        Ng,Ann,a@example.org,Finished,1 May 2024,20 mins,2.00,2.00
        Ng,Ann,a@example.org,Finished,2 May 2024,9 mins,3.00,3.00
        Roe,Bo,b@example.org,In progress,2 May 2024,-,Not yet graded,-
        Overall average,,,,,,2.50,2.50
        """,
        {"a@example.org": 75},
    ),
    "a Moodle grading worksheet": (
        "Identifier,Full name,Email address,Grade,Maximum Grade\nParticipant 41,Ann Ng,a@example.org,60.00,80.00",
        {"a@example.org": 75},
    ),
    "Moodle in French, dated in words": (
        "Prénom;Nom;Numéro étudiant;Devoir : Un (Brut);Total du cours (Brut);Dernier téléchargement\nAnn;Ng;12;12,00;72,00;3 mai",
        {"12": 72},
    ),
    "Moodle in French, with no total": (
        "Prénom,Nom,Numéro étudiant,Test : Un (Pourcentage),Oral (Pourcentage),Dernier téléchargement\nAnn,Ng,12,80 %,60 %,1712345678",
        {"12": 70},
    ),
    "Blackboard with a renamed total and a bonus": (
        "Username,COURSE TOT [Total Pts: up to 200 Score] |1,Exam [Total Pts: 200 Score] |2,Bonus [Total Pts: 50 Score] |3\nann,170,170,0",
        {"ann": 85},
    ),
    "Brightspace with weighted grades": (
        "Username,Quiz Weighted Grade <Numeric MaxPoints:10 Weight:25>,Exam Weighted Grade <Numeric MaxPoints:50 Weight:75>,End-of-Line Indicator\n#ann,20,60,#",
        {"ann": 80},
    ),
    "Canvas's id beside the school's": (
        "Student Name,Student ID,Student SIS ID,Email,Grade\nAnn Ng,71,0012,a@example.org,80\nBo Roe,72,,b@example.org,70",
        {"0012": 80, "b@example.org": 70},
    ),
    "work with names of its own": (
        "ID,Homework,Midterm,Poster,Field trip,Debate,Total\n12,90,80,85,70,95,84",
        {"12": 84},
    ),
    "a total in other words": ("ID,Quiz,Exam,Final weighted score\n12,90,60,66", {"12": 66}),
    "a stated scale beside a low total": ("Matricule;Total;Note/20\n12;30;15", {"12": 75}),
    "points and feedback, but not from Teams": (
        "Email Address,Points,Feedback\na@example.org,80,Good",
        {"a@example.org": 80},
    ),
    "a mark with a star": ("ID,Score\n12,65*", {"12": 65}),
    "people called Max and Min": ("Name,Score\nMax,80\nMin,70\nAverage,75", {"Max": 80, "Min": 70}),
    "numbers that were floats": ('ID,Score\n12.0,80\n\'013,70\n="0014",60', {"12": 80, "013": 70, "0014": 60}),
}


@pytest.mark.parametrize(("content", "expected"), GRADEBOOKS.values(), ids=GRADEBOOKS)
def test_a_gradebook_gives_one_grade_in_the_course_that_the_file_is_named_after(content, expected):
    assert imported(content, "CS101.xls") == {(student, "CS101"): value for student, value in expected.items()}
