"""The headings that registrars, learning systems and teachers use, in the languages of their exports.

Headings are compared by `key`, which ignores case, accents, spaces and punctuation. In each list the surer come first.
"""

import re
import unicodedata
from functools import lru_cache

from teambuilder.importing.layouts.choices import Role


@lru_cache(maxsize=20_000)
def words(text: str) -> tuple[str, ...]:
    """The text's words, without case or accents: `PhysicsLab_2` gives physics, lab and 2."""
    if not text.isascii():
        unaccented = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
        text = unicodedata.normalize("NFC", "".join(unaccented))
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    return tuple(re.findall(r"\d+|[^\W\d_]+", spaced.casefold()))


@lru_cache(maxsize=20_000)
def key(text: str) -> str:
    return "".join(words(text))


def keys(listing: str) -> list[str]:
    return [key(entry) for entry in listing.split(",")]


def key_set(listing: str) -> set[str]:
    return set(keys(listing))


COURSE_TOTAL_HEADINGS = """course total, kurs gesamt, kurssumme, total du cours, total del curso, total do curso,
    total da disciplina, totale corso, totale del corso, cursustotaal, 课程总分, 课程总计, 课程合计,
    итоговая оценка за курс, コース合計"""
COURSE_TOTALS = key_set(COURSE_TOTAL_HEADINGS)
HEADINGS = {
    Role.STUDENT: """student number, student id, sis user id, student sis id, student sis, uni id, unique user id,
        OrgDefinedId, id number, student no, student num, 学号, 學號, 学生学号, 学生编号, 学籍号, 学工号, 学号/工号,
        学籍番号, 学生番号, 학번, xh, sid, student code, student id number, id student, stu id, stud id, std id,
        stu no, sno, student nr, student ref, student identifier, sis id, emplid, banner id, university id,
        campus id, school id number, matriculation number, matric number, matric no, matric, matriculation no,
        matrikelnummer, matrikelnr, matrikel, mtknr, matricule, matricola, matricula, enrollment no, enrolment no,
        enrollment number, enrolment number, enrollment id, registration number, registration no, register number,
        register no, reg no, regd no, reg number, admission number, admission no, adm no, usn, prn, uid, uin,
        hall ticket no, roll number, roll no, roll, candidate number, candidate no, candidate id, learner id,
        pupil id, pupil number, index number, index no, seat no, seat number, exam number, 考号, 准考证号, 考生号,
        nim, npm, nis, mssv, ma sv, ma sinh vien, öğrenci no, öğrenci numarası, nr albumu, numer albumu, nr indeksu,
        id-nummer, studentnummer, studentennummer, numéro d'identification, numéro étudiant, numéro d'étudiant,
        n° étudiant, no étudiant, num étudiant, code étudiant, número de id, número de identificación,
        número de identificação, número de estudiante, número de aluno, id estudiante, id alumno,
        codice identificativo, numer id, индивидуальный номер, id番号, id号, user id, person id, id, identifier,
        编号, enrolment, enrollment""",
    Role.LOGIN: """username, sis login id, login id, login, login name, net id, user, account, 用户名, 账号, 登录名,
        anmeldename, benutzername, nom d'utilisateur, identifiant, nombre de usuario, usuario, gebruikersnaam,
        логин""",
    Role.EMAIL: """email, email address, student email, mail, email id, 邮箱, 电子邮件, 电子邮件地址, 电子邮箱,
        email地址, e-mail-adresse, adresse de courriel, courriel, adresse e-mail, dirección de correo, correo,
        correo electrónico, endereço de email, indirizzo email, e-mailadres, адрес электронной почты,
        メールアドレス""",
    Role.NAME: """student name, full name, name, student, 姓名, 学生姓名, 学生, 氏名, 名前, 이름, 성명, xm,
        name of student, name of the student, student's name, student full name, candidate name, learner name,
        pupil name, pupil, learner, candidate, display name, sortable name, nom complet, nom et prénom, nom prénom,
        étudiant, élève, nombre completo, nombre y apellidos, apellidos y nombre, alumno, estudiante, aluno,
        nome completo, studente, naam, nama, họ và tên, họ tên, ad soyad, adı soyadı, фио, студент, schüler,
        student's full name, nume și prenume, 获奖学生, 获奖者, 获奖人, 获奖人姓名, 选手姓名, 参赛者""",
    Role.FIRST_NAME: """first name, given name, given names, forename, forenames, first, fname, student first name,
        student first, student first middle, vorname, prénom, nombre, nombres, nome, voornaam, imię, förnamn,
        fornavn, etunimi, имя, 名, 名字""",
    Role.LAST_NAME: """last name, surname, family name, last, lname, student last name, student last, nachname,
        familienname, nom de famille, nom, apellidos, apellido, sobrenome, apelido, cognome, achternaam, nazwisko,
        efternamn, etternavn, sukunimi, фамилия, 姓, 姓氏""",
    Role.MAJOR: """major, major 1, branch, programme, program, degree, degree programme, stream, specialisation,
        specialization, field of study, 专业, 专业名称, studiengang, filière, carrera""",
    Role.YEAR: "year of study, study year, year level, grade level, year group, class year, 年级, year",
    Role.TAGS: "tags, tag, labels, 标签",
    Role.COURSE: """course code, course sis, subject code, module code, unit code, paper code, 课程代码, 课程编号,
        课程号, 课程编码, 課程代碼, 科目代码, kch, course id, subject id, module id, code module, course number,
        course no, course num, catalog number, catalog nbr, catalog, catalogue number, crse, sub code, modulnummer,
        code ue, código asignatura, code, código""",
    Role.COURSE_NAME: """course name, course title, subject name, subject title, module name, module title,
        unit name, unit title, paper name, 课程名称, 课程名, 課程名稱, 科目名称, kcmc, course, module, subject,
        unit, paper, 课程, 科目, 学科, 科目名, 과목, 과목명, kurs, modul, fach, lehrveranstaltung, veranstaltung,
        cours, matière, ue, asignatura, materia, curso, disciplina, insegnamento, corso, vak, mata kuliah, ders,
        przedmiot, предмет, дисциплина, experiment, experiment name, 实验名称, 实验项目, 实验课程, lab name,
        lab course""",
    Role.DEPARTMENT: "subject area, dept, department, subj, course prefix, prefix",
    Role.KIND: """kind, course type, course kind, type, component, theory or laboratory, theory/lab,
        theory/practical, category, course category, subject type, 课程类型, 课程类别, 课程性质, 课程属性, 类型,
        类别, typ, tipo, is lab""",
    Role.CREDITS: """credits, credit, credit hours, course credits, credit points, credits attempted, units, ects,
        ects credits, credit units, credit value, cr, cr hrs, 学分, 學分, 课程学分, xf, 単位, 単位数,
        leistungspunkte, lp, cp, créditos, crediti, cfu, sks, kredi, coefficient, coef, coeff, credits earned""",
    Role.GRADE: f"""theory, theory grade, theory mark, theory marks, theory score, 理论成绩, 理论, 总评成绩, 总评,
        最终成绩, 总成绩, 综合成绩, 成绩, 成績, 百分制成绩, 课程成绩, cj, {COURSE_TOTAL_HEADINGS}, course grade,
        course mark, course score, course result, module grade, module total, module result, unit mark, final grade,
        final mark, final marks, current score, final score, overall result, overall grade, overall mark,
        overall score, overall, weighted total, percentage, percent, pct, pourcentage, prozent, porcentaje,
        total score, total mark, total marks, total points, total, grand total, marks obtained, obtained marks,
        score, mark, marks, grade, numeric grade, module mark, result, final result, 总分, 分数, 得分, 点数, 성적,
        점수, gesamtnote, endnote, gesamt, punkte, note finale, nota final, nota definitiva, definitiva, note, nota,
        calificación, voto, cijfer, nilai, ocena, оценка, балл, tổng điểm, điểm tổng kết, tổng kết,
        điểm tk, tổng, nilai akhir, điểm, bewertung, ergebnis, points, points earned,
        average, avg, mean, moyenne, promedio, 平均分, 平均成绩, letter grade, grade letter, letter, official grade,
        等级, grade points, grade point, gpa, gp, cgpa, sgpa, 绩点""",
    Role.OUT_OF: """out of, max, maximum, max marks, maximum marks, max mark, max score, maximum score, max points,
        points possible, possible points, possible, full marks, max grade, maximum grade, maximum points,
        note maximale, bestwertung, calificación máxima, 满分, barème""",
    Role.RESIT: """resit, resit grade, resit mark, resit score, retake grade, retake score, 补考成绩, 重修成绩,
        补考, 重修, 清考成绩, rattrapage""",
    Role.EVALUATION: """classroom evaluation, class evaluation, evaluation, classroom, classroom performance,
        平时成绩, 平时, 平时分, 平時成績, 课堂表现, 课堂评价""",
    Role.LABORATORY: """laboratory grade, laboratory mark, laboratory score, lab grade, lab mark, lab marks,
        lab score, practical grade, practical mark, practical marks, practical score, 实验成绩, 實驗成績, 实践成绩,
        上机成绩, 实验, laboratory, lab, practical, practice""",
    Role.PART: """assignment, assignment name, assessment, assessment name, assessment type, id assessment, item,
        grade item, item name, task, exam type, exam name, 考核项目""",
    Role.WEIGHT: "weight, weighting, 权重",
    Role.TERM: """academic year, school year, 学年, 学年学期, 开课学期, term, semester, sem, 学期, term code,
        semestre, trimester, quarter, period, session, date, exam date, started on, datum, 考试时间, attempt,
        attempt number, sitting, versuch, 考试性质, 成绩性质, 补重学期, 重修标记""",
    Role.VOIDED: "是否成绩作废, 成绩作废, 是否作废, 作废, voided, void, cancelled",
    Role.REMARK: "成绩备注, 成绩标志, 成绩标识, 特殊原因, 备注, remark, remarks, status, state",
    Role.COMPETITION: """competition, competition name, contest, contest name, event, 竞赛名称, 竞赛, 比赛名称, 比赛,
        赛事名称, 赛事, 大赛名称, 竞赛项目, 比赛项目, 赛项名称, 赛项, 参赛项目, event name, tournament""",
    Role.TEAM: """team, team name, team id, team number, group, 队伍名称, 队名, 队伍, 团队名称, 团队, 中文队名, 参赛队,
        参赛队名称, 参赛队伍, team no, 参赛队编号, 队伍编号, 团队编号, 参赛队号, 队号""",
    Role.MEMBERS: """members, member, team members, students, member names, participants, participant names, winners,
        contestants, other members, 队员, 成员, 团队成员, 参赛学生, 参赛队员, 获奖队员, 队员姓名, 成员姓名, 参赛选手,
        参赛人员, 其他成员, 其他队员, 团队其他成员, 项目成员, 小组成员, 组员""",
    Role.CAPTAIN: "captain, is captain, leader, team leader, role, 队长, 是否队长, 负责人, 角色",
    Role.COACH: "coach, advisor, adviser, supervisor, mentor, 指导教师, 指导老师, 教练, 指导教师姓名, 教练姓名",
    Role.AWARD: "award, prize, result, placing, medal, 奖项, 获奖情况, 奖励, 奖项名称",
    Role.AWARD_LEVEL: "award level, prize level, 获奖级别, 奖项级别, 奖励级别",
    Role.AWARD_GRADE: "award grade, 获奖等级, 奖项等级, 奖励等级, 获奖等次, 国奖, 省奖, 校奖",
    Role.STARTS_ON: """starts on, start, start date, first day, date, 开始日期, 比赛时间, 日期, 时间, 获奖时间,
        year, 年份, 年度""",
    Role.ENDS_ON: "ends on, end, end date, last day, 结束日期",
    Role.FIELD: "field, subject, discipline, 领域, 学科",
    Role.ORGANISER: "organiser, organizer, level, 级别, 竞赛级别",
    Role.THEORY: "theory, theoretical ability, 理论, 理论能力",
    Role.PRACTICE: "practice, practical, practical ability, 实践, 实践能力",
    Role.EXPERIENCE: "experience, 经验, 竞赛经验",
    Role.LEADERSHIP: "leadership, 领导力, 领导能力",
    Role.COOPERATION: "cooperation, teamwork, collaboration, 合作, 合作能力, 协作能力",
    Role.ENERGY: "energy, 精力",
}
RANKS = {role: {word: rank for rank, word in enumerate(keys(listing))} for role, listing in HEADINGS.items()}
# These may number the rows, or be a learning system's own id.
VAGUE_IDS = key_set("id, identifier, user id, sno, enrollment id, 编号, enrolment, enrollment")
COUNTERS = key_set(
    "#, no, nr, num, number, n°, sl no, sr no, serial no, seq, row, stt, tt, lp, lfd nr, nr crt, 序号, 序"
)
FORM_TIMES = keys("completion time, start time, 完成时间, fertigstellungszeit, heure de fin, hora de finalización")
# "Member 1 name", 队员一, 队长学号, 第一作者 and 姓名2: whose seat it is, and what the column says of them.
MEMBER_HEADING = re.compile(
    r"(?:(?:team)?member|student|teammate|participant|contestant|player|(?:参赛)?(?:队员|成员|学生|组员|选手)|作者)"
    r"(?P<seat>\d+|[a-f一二三四五六七八九十])(?:student|full)?(?:name|id|number|no|email|姓名|学号|邮箱)?"
    r"|(?:name|studentid|(?:学生|队员|成员)?(?:姓名|学号))(?P<last>\d\d?)|第(?P<nth>.)(?:作者|队员|成员)(?:姓名|学号)?"
    r"|(?P<captain>captain|(?:team)?leader|队长|负责人)(?:name|id|number|姓名|学号)"
)
UNIX_TIME = r"1\d{9}(\.0+)?"
AVERAGE = re.compile("av|mean|gpa|schnitt|moyenne|promedio|平均|绩点")
GRADE_POINTS = re.compile(r"gradepoints?$|gpa|^gp$|绩点")
PERCENTAGES = key_set("percentage, percent, pct, pourcentage, prozent, porcentaje, 百分制成绩")
THEORY_MARKS = key_set("theory, theory grade, theory mark, theory marks, theory score, 理论成绩, 理论")
# Where no course column is named, one of these may tell a student's rows apart.
CLASS_IDS = keys("session id, class id, section id, crn, class nbr")
CLASS_HEADINGS = [*CLASS_IDS, *keys("class code, class name, class, title, exam, test, lab")]
# Each is also the name of some course or piece of work, which a column of marks under it must be.
ALSO_COURSES = key_set(
    "cp, lp, cr, gp, ue, set, sec, paper, experiment, unit, code, account, first, last, major, program"
)
RESIT_WORDS = re.compile("补考|重修|resit|retake|repeat|supplementary", re.IGNORECASE)

# A heading made of these words and numbers alone is a piece of work, not a course.
WORK_WORDS = key_set(
    """hw, homework, homeworks, quiz, quizzes, q, a, t, p, exam, exams, examination, test, tests, midterm,
    midterms, mid, term, sem, end, final, finals, assignment, assignments, assign, project, projects, proj, lab,
    labs, essay, report, presentation, participation, coursework, cw, ca, cat, cia, ia, mse, ese, internal,
    internals, external, viva, problem, set, ps, pset, week, task, question, exercise, worksheet, bonus, part,
    unit, b, i, ii, iii, oral, written, assessment, continuous, score, mark, marks, grade, points, pts, avg,
    average, paper, classwork, klausur, übung, aufgabe, blatt, devoir, examen, partiel, cc, td, tp, parcial,
    tarea, prova, điểm, thi, gk, ck, qt, tx, uts, uas, tugas, vize"""
)
WORK_IN_CHINESE = re.compile(
    r"(第.{1,3}次)?(期中|期末|作业|测验|小测|考试|卷面|考勤|报告|实验|项目|笔试|技能)+(成绩|分数|分)?[一二三四五六七八九十]?"
)
AVERAGE_WORDS = key_set("average, avg, mean, durchschnitt")
TOTAL_WORDS = key_set("total, overall, weighted, aggregate, sum, percent, percentage, obtained, summe, gesamtpunkte")
BESIDE_TOTAL_WORDS = key_set("final, course, module, term, semester, of, score, scores, mark, marks, grade, points")
LABORATORY_WORDS = key_set(
    "lab, labs, laboratory, practical, practicals, practicum, praktikum, laboratorio, laboratoire, tp, pratiques"
)
EXCUSES = key_set(
    "absent, AB, excused, exempt, deferred, withdrawn, incomplete, audit, 缓考, 免修, 免考, 缺考, 旷考, 休学"
)
YES = key_set("yes, y, true, 1, x, 是, 作废, 已作废, ja, oui, sí")

# Cells under these would be long numbers or words, so small numbers there are marks: Tel is also Telugu.
LONG_FIGURES = key_set("tel, phone, mobile, zip, postcode, dob, address, access")
# Under these stand a few labels, many times over.
LABELS = key_set("section, div, group, team, class, level, form, house, std, notes, comments, feedback, quality")
# A heading is no course's if it has one of these words, and nothing else but numbers and FILLERS.
FIGURES = (LABELS | LONG_FIGURES) | key_set(
    """no, nr, num, number, n°, sno, slno, srno, serial, row, index, unnamed, age, sex, gender, sec, classes,
    division, batch, cohort, intake, set, room, seat, locker, roll, campus, school, college, faculty, institution,
    position, place, present, attended, late, tardy, tardies, failures, backlogs, arrears, sum, aggregate, total,
    tot, obtained, mean, median, min, minimum, max, maximum, highest, lowest, wam, cpi, spi, percent, percentage,
    pct, count, height, weight, income, fee, fees, comment, availability, enroll, enrolment, enrollment, teacher,
    tutor, instructor, outcome, pass, passed, fail, failed, standing, city, country, year, years, extra, version,
    submitted, completed, iq, gruppe, klasse, alter, geschlecht, summe, gesamt, gesamtpunkte, schnitt, prozent,
    platz, jahr, jahrgang, fachsemester, groupe, classe, rang, sexe, somme, classement, année, retards, pourcentage,
    grupo, edad, sexo, suma, puesto, año, porcentaje, turma, idade, soma, età, totale, somma, totaal, leeftijd,
    jumlah, toplam, итого, сумма, возраст, группа, место, 序号, 序, 性别, 年龄, 班级, 班, 行政班, 教学班, 学院, 院系,
    组别, 小组, 考场, 合计, 总计, 综测, 综合测评, 身高, 体重"""
)
FILLERS = key_set(
    """of, in, the, per, out, all, s, sl, sr, name, size, mark, marks, score, scores, points, grade, subject,
    subjects, course, courses, student, students, general, générale, final, grand, weighted, last, term,
    semester, birth, blood, assignments, lectures, sessions, cm, kg, de, des, du, del"""
)
# These words are enough wherever they stand.
SURE_FIGURES = key_set(
    """average, avg, gpa, sgpa, cgpa, percentile, rank, ranking, attendance, absent, absence, absences, hours, days,
    timestamp, durchschnitt, notendurchschnitt, mittelwert, anwesenheit, fehltage, fehlstunden, moyenne, présence,
    présences, assiduité, promedio, asistencia, asistencias, inasistencias, faltas, frequência, assenze, presenze,
    gemiddelde, ortalama, średnia, средний, посещаемость, 平均, 順位, 평균, 석차, 총점"""
)
BY_ITS_START_OR_END = re.compile(
    r"\b(id|no|number|code|date|time|phone|year|age|count|status|feedback|lateness|level|section|group|gender"
    r"|credits)( \d+)?$|^(total|mean|weighted)( \w+)?$|\btotal( \w+)?$"
    r"|^(total (marks|score|points|credits|of)|overall|cumulative|number of|no of|last downloaded|end of line)\b"
    r"|排名|名次|电话|手机|身份证|学分绩|总学分|所得学分|获得学分|平均|均分|加权|总分|出勤|缺勤"
    r"|(日期|时间|年份|学时|[门目次人天]数|[班级校]排|[课格]率|[班座位舍证卡]号)$"
)
SURELY_A_COURSE = re.compile(r"(?i)\b(a|as|o).level$|^(?!sum|max|tot|avg|gpa)[a-z]{2,3}[ _-]?\d{3,4}[a-z]?$")
CREDIT_UNITS = re.compile(
    r"(final|total|term|course|enrolled|earned|attempted|graded|academic|billing)*(units|credits?|ects)"
    r"(units?|hrs|taken|earned|attempted|enrolled|passed|completed)?|sotinchi|sotc|tinchi|学分数"
)


@lru_cache(maxsize=20_000)
def is_never_marks(heading: str) -> bool:
    """True for the heading of some other figure, such as an age, a rank or an average."""
    readings = {words(heading), words(re.split(r"[(\[]", heading)[0] or heading)}
    return not SURELY_A_COURSE.search(heading) and any(map(_names_a_figure, readings))


def _names_a_figure(heading: tuple[str, ...]) -> bool:
    named = {word for word in heading if not word.isdigit()}
    is_figure = named & SURE_FIGURES or (named & FIGURES and not named - FIGURES - FILLERS)
    is_figure_too = BY_ITS_START_OR_END.search(" ".join(heading)) or CREDIT_UNITS.fullmatch("".join(heading))
    return not heading or bool(is_figure or is_figure_too)


@lru_cache(maxsize=20_000)
def ranks_of(heading: str) -> dict[Role, int]:
    """Where a heading stands among those known for each role. A bracket or a translation after it is ignored."""
    start = key(re.split(r"[(\[]|(?<=[\u4e00-\u9fff])[ /]*(?=[A-Za-z])", heading)[0])
    plain = heading.partition("(")[0]
    named, total = set(words(plain)) - BESIDE_TOTAL_WORDS, key(plain)
    if total not in RANKS[Role.GRADE] and named and named <= TOTAL_WORDS | AVERAGE_WORDS:
        # "Term average" and "Final weighted score" amount to these.
        total = "average" if named & AVERAGE_WORDS else "grandtotal"
    loose = {Role.GRADE: total, Role.LABORATORY: ""}
    found = {role: known.get(key(heading), known.get(loose.get(role, start))) for role, known in RANKS.items()}
    return {role: rank for role, rank in found.items() if rank is not None}


def is_piece_of_work(heading: str) -> bool:
    """True for a heading such as "Quiz 2". A short number counts the work, but a long one is a course's."""
    named = [word for word in words(heading) if not (word.isdigit() and len(word) <= 2)]
    return bool(named) and all(word in WORK_WORDS or WORK_IN_CHINESE.fullmatch(word) for word in named)


def names_laboratory(name: str) -> bool:
    parts = words(re.sub("(?i)matlab|gitlab|labview|含实验|实验(班|中学|学校|小学)", "", name))
    if parts and parts[-1] in ("theory", "lecture"):
        return False
    return any(part in LABORATORY_WORDS or "实验" in part or "實驗" in part for part in parts)


def stated_kind(value: str) -> str | None:
    """What a cell in a column of course types says, if anything."""
    if re.search("理论|含实验|theor|lecture|vorlesung", value.casefold()):
        return "theory"
    is_laboratory = names_laboratory(value) or re.search("实践|实训|上机|^practice$|^pr?$|^experiment", key(value))
    return "laboratory" if is_laboratory else None
