"""Figures that stand among the marks and are not marks: ages, ranks, attendance, totals and averages."""

import re
from itertools import pairwise

from teambuilder.importing.layouts.vocabulary import keys, words

# A heading is no course's if it has one of these words, and nothing else but numbers and FILLERS.
FIGURES = set(
    keys(
        """no, nr, num, number, n°, sno, slno, srno, serial, row, index, unnamed, age, sex, gender, section, sec,
        group, class, classes, division, div, batch, cohort, intake, set, form, house, room, seat, locker, roll,
        std, campus, school, college, faculty, institution, level, position, place, present, attended, late, tardy,
        tardies, failures, backlogs, arrears, sum, aggregate, total, tot, obtained, mean, median, min, minimum, max,
        maximum, highest, lowest, wam, cpi, spi, percent, percentage, pct, count, height, weight, income, fee, fees,
        zip, postcode, phone, mobile, tel, notes, comment, comments, feedback, availability, access, enroll,
        enrolment, enrollment, teacher, tutor, instructor, team, outcome, pass, passed, fail, failed, standing,
        address, city, country, dob, year, years, quality, extra, version, submitted, completed, iq, gruppe, klasse,
        alter, geschlecht, summe, gesamt, gesamtpunkte, schnitt, prozent, platz, jahr, jahrgang, fachsemester,
        groupe, classe, rang, sexe, somme, classement, année, retards, pourcentage, grupo, edad, sexo, suma, puesto,
        año, porcentaje, turma, idade, soma, età, totale, somma, totaal, leeftijd, jumlah, toplam, итого, сумма,
        возраст, группа, место, 序号, 序, 性别, 年龄, 班级, 班, 行政班, 教学班, 学院, 院系, 组别, 小组, 考场, 合计,
        总计, 综测, 综合测评, 身高, 体重"""
    )
)
FILLERS = set(
    keys(
        """of, in, the, per, out, all, s, sl, sr, name, size, mark, marks, score, scores, points, grade, subject,
        subjects, course, courses, student, students, general, générale, final, grand, weighted, last, term,
        semester, birth, blood, assignments, lectures, sessions, cm, kg, de, des, du, del"""
    )
)
# These words are enough wherever they stand.
SURE_FIGURES = set(
    keys(
        """average, avg, gpa, sgpa, cgpa, percentile, rank, ranking, attendance, absent, absence, absences, hours, days,
        timestamp, durchschnitt, notendurchschnitt, mittelwert, anwesenheit, fehltage, fehlstunden, moyenne, présence,
        présences, assiduité, promedio, asistencia, asistencias, inasistencias, faltas, frequência, assenze, presenze,
        gemiddelde, ortalama, średnia, средний, посещаемость, 平均, 順位, 평균, 석차, 총점"""
    )
)
BY_ITS_START_OR_END = re.compile(
    r"\b(id|no|number|code|date|time|phone|year|age|count|status|feedback|lateness|level|section|group|gender"
    r"|credits)( \d+)?$|^(total|mean|weighted)( \w+)?$|\btotal( \w+)?$"
    r"|^(total (marks|score|points|credits|of)|overall|cumulative|number of|no of|last downloaded|end of line)\b"
    r"|排名|名次|电话|手机|身份证|学分绩|总学分|所得学分|获得学分|平均|均分|加权|总分|出勤|缺勤"
    r"|(日期|时间|年份|学时|[门目次人天]数|[班级校]排|[课格]率|[班座位舍证卡]号)$"
)
SURELY_A_COURSE = re.compile(r"(?i)\b(a|as|o).level$|^(?!sum|max|tot|avg|gpa)[a-z]{2,3}[ _-]?\d{3,4}[a-z]?$")
# With fewer students, marks could add up or run in order by chance.
ENOUGH_ROWS = 4
LONGEST_SUM = 60

Figures = list[float | None]


def is_never_marks(heading: str) -> bool:
    if SURELY_A_COURSE.search(heading):
        return False
    before_bracket = re.split(r"[(\[]", heading)[0]
    return _names_a_figure(words(heading)) or (bool(before_bracket) and _names_a_figure(words(before_bracket)))


def _names_a_figure(heading: tuple[str, ...]) -> bool:
    named = {word for word in heading if not word.isdigit()}
    is_figure = named & SURE_FIGURES or (named & FIGURES and not named - FIGURES - FILLERS)
    return not heading or bool(is_figure or BY_ITS_START_OR_END.search(" ".join(heading)))


def worked_out_from_others(figures: Figures, before: list[Figures]) -> bool:
    """Whatever its heading: a rank, a row number, or the sum or mean of the columns just before it."""
    nearest = before[-LONGEST_SUM:]
    return _are_places(figures) or any(_sums_up(figures, nearest[start:]) for start in range(len(nearest) - 1))


def _are_places(figures: Figures) -> bool:
    """1, 2, 2, 4: a place is its position in the order, or is shared with the one above."""
    places = sorted(figure for figure in figures if figure is not None)
    if len(set(places)) < max(ENOUGH_ROWS + 1, len(places) / 2) or places[0] != 1:
        return False
    return all(place in (above, position) for position, (above, place) in enumerate(pairwise(places), 2))


def _sums_up(figures: Figures, parts: list[Figures]) -> bool:
    is_sum = is_mean = True
    spreads = set()
    for row, figure in enumerate(figures):
        marks = [mark for part in parts if (mark := part[row]) is not None]
        if figure is None or not marks:
            continue
        rounding = 0.51 if figure.is_integer() else 0.051
        is_sum &= abs(sum(marks) - figure) <= rounding
        is_mean &= any(abs(sum(marks) / count - figure) <= rounding for count in (len(marks), len(parts)))
        if not (is_sum or is_mean):
            return False
        spreads.add(max(marks) - min(marks))
    # A student's marks that all lie together are near their mean in any case.
    return len(spreads) >= ENOUGH_ROWS and max(spreads) > 2 * ENOUGH_ROWS
