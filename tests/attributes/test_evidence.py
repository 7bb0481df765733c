import random
from datetime import date

import pytest
from django.template.loader import render_to_string
from django.urls import reverse

from teambuilder.accounts.models import AuditEntry
from teambuilder.attributes.evidence import student_evidence
from teambuilder.attributes.overrides import set_override
from teambuilder.collection.models import StatedValue


def as_student(student):
    evidence = student_evidence(student, as_students_see=True)
    return evidence, render_to_string("attributes/evidence.html", {"evidence": evidence})


def test_the_lines_add_up_to_the_stored_profile(students, grade, enter, rate):
    chance = random.Random(4)
    for code, credits in enumerate([None, 0, 1.5, 4]):
        for kind in ("theory", "laboratory"):
            for pupil in students[:5]:
                grade(pupil, code, chance.random(), chance.choice([None, 0, chance.random()]), credits, kind)
    for year in (2024, 2025, 2026, 2026):
        team = enter(*students[:5], experience=chance.random(), energy=chance.random() / 2, ends_on=date(year, 2, 1))
        for pupil in students[:5]:
            rate(team, pupil, *[(chance.randint(1, 5), chance.randint(1, 5)) for _ in range(chance.randint(1, 4))])
    for pupil in students[:5]:
        *means, energy = student_evidence(pupil).attributes
        assert [each.from_records for each in means] == pytest.approx([each.value for each in means])
        assert (energy.allowance - energy.total, len(energy.lines)) == (pytest.approx(energy.value), 2)


def test_the_page_shows_the_sum_and_marks_estimates(students, teacher, grade, client_of):
    grade(students[0], "Algebra", 0.8, evaluation=0.6, credits=3)
    grade(students[0], "Logic", 0.5)
    grade(students[1], "Logic", 0.32)
    response = client_of(teacher).get(students[0].get_absolute_url(), {"profile": ""})
    assert "2.720 points ÷ 4 credits = 0.68" in response.text
    evidence = response.context["evidence"]
    assert [each.name for each in evidence.attributes if each.is_estimated] == ["practice", "leadership", "cooperation"]
    assert [series["values"][0] for series in evidence.radar["series"]] == pytest.approx([0.68, 0.5])


def test_unreleased_ratings_change_nothing_that_a_student_sees(students, enter, rate):
    team = enter(*students)
    for pupil in students[:6]:
        rate(team, pupil, (4, 2), (4, 2), (4, 5), shown=True)

    def seen():
        return [[(a.value, a.source, a.lines) for a in as_student(p)[0].attributes[3:5]] for p in students[5:7]]

    before = seen()
    later = enter(*students)
    for pupil in students[:7]:
        rate(later, pupil, (1, 1), (1, 1), (1, 1))
    assert seen() == before
    assert [(value, source) for (value, source, _), _ in before] == [(0.75, "records"), (0.5, "neutral")]
    assert student_evidence(students[5])["leadership"].value == 0.375


def test_a_student_never_sees_a_single_rating(students, enter, rate):
    rate(enter(students[0]), students[0], (1, 1), shown=True)
    leadership = as_student(students[0])[0]["leadership"]
    assert (leadership.value, leadership.lines) == (0.5, [])


def test_a_student_cannot_read_a_classmates_value_from_an_estimate(students, grade, enter, rate):
    grade(students[1], "A", 0.13)
    rate(enter(students[1]), students[1], (1, 1), (2, 2), (1, 1), shown=True)
    evidence, page = as_student(students[0])
    assert (evidence["theory"].value, evidence["leadership"].value) == (0.5, 0.5)
    assert "0.13" not in page
    for pupil in students[2:6]:
        grade(pupil, "A", 0.88)
    assert as_student(students[0])[0]["theory"].value == 0.5
    assert student_evidence(students[0])["theory"].value == pytest.approx(0.73)


def test_a_student_sees_no_reason_no_classmate_and_no_staff_link(students, teacher, grade, enter):
    grade(students[0], "A", 0.9)
    enter(*students[:3], marked_finished=True)
    set_override(students[0], "leadership", 0.2, "Dominates meetings", by=teacher)
    evidence, page = as_student(students[0])
    assert (evidence["leadership"].value, evidence["leadership"].override) == (0.2, None)
    assert len(evidence.radar["series"]) == 1
    for hidden in ("Dominates", students[1].name, 'href="/', "<form"):
        assert hidden not in page


def test_an_override_needs_a_reason_is_audited_and_can_be_removed(students, teacher, grade, client_of, profile_of):
    pupil, client = students[0], client_of(teacher)
    grade(pupil, "A", 0.4)
    url = reverse("attributes:override", args=[pupil.pk, "theory"])
    for bad in ({"value": 0.9, "reason": " "}, {"value": 90, "reason": "x"}, {"value": "nan", "reason": "x"}):
        assert client.post(url, bad).context["form"].errors
    assert not StatedValue.objects.exists()
    page = client.post(url, {"value": 0.9, "reason": "<b>Pupil A</b> was ill"}, follow=True).text
    assert "&lt;b&gt;Pupil A&lt;/b&gt; was ill" in page
    assert profile_of(pupil).theory == 0.9
    client.post(reverse("attributes:override_remove", args=[pupil.pk, "theory"]))
    assert profile_of(pupil).theory == 0.4
    assert list(AuditEntry.objects.filter(actor=teacher, student=pupil).values_list("summary", flat=True)) == [
        "Removed an override. Theory: 0.90",
        "Overrode an attribute. Theory: 0.90",
    ]
    assert client.get(reverse("attributes:override", args=[pupil.pk, "charm"])).status_code == 404
