import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from teambuilder.accounts.models import AuditEntry, Student
from teambuilder.collection.fields.names import sounds_sensitive
from teambuilder.collection.fields.services import change_field, create_field, delete_field, set_values
from teambuilder.collection.models import FieldValue
from teambuilder.privacy.erasure import erase_student
from teambuilder.privacy.export import export_student


def held(field):
    return dict(field.values.values_list("student__number", "value"))


@pytest.mark.parametrize(
    ("type_", "given", "stored"),
    [
        ("category", "  Main   campus ", "Main campus"),
        ("category", "12", "12"),
        ("number", 0, 0.0),
        ("choices", ["Java", " ", "C", "Java"], ["Java", "C"]),
        ("times", ["tue-9", "mon-10", "mon-9"], ["mon-9", "mon-10", "tue-9"]),
        ("ranking", ["Rover", "App"], ["Rover", "App"]),
    ],
)
def test_a_value_is_tidied_stored_and_cleared(type_, given, stored, cohort, students, teacher):
    field = create_field(cohort, "Fact", type_, by=teacher)
    set_values(students[0], {field: given}, by=teacher)
    assert held(field) == {"0001": stored}
    assert AuditEntry.objects.first().summary == "Set Fact for a student of Class A"
    set_values(students[0], {field: None}, by=teacher)
    assert held(field) == {}


def test_one_bad_value_saves_none(cohort, students, teacher, outsider):
    good = create_field(cohort, "Good", "category", by=teacher)
    stranger = Student.objects.create(cohort=outsider.cohorts.get(), number="1")
    bad = {
        "category": [3, ["a"], "x" * 201, "a\0"],
        "number": ["3", True, float("nan"), float("inf"), 10**400],
        "choices": ["a", [1], ["a;b"], [str(n) for n in range(201)]],
        "times": [["mon-24"], ["monday"]],
        "classmates": [[stranger.pk], [students[0].pk], ["0002"], [True], [[1]]],
    }
    for type_, examples in bad.items():
        field = create_field(cohort, type_, type_, by=teacher)
        for value in examples:
            with pytest.raises(ValidationError) as refusal:
                set_values(students[0], {good: "fine", field: value}, by=teacher)
            assert list(refusal.value.message_dict) == [str(field.pk)]
    with pytest.raises(ValidationError, match="no such field"):
        set_values(stranger, {good: "fine"}, by=outsider)
    assert not FieldValue.objects.exists()


def test_an_outsider_can_change_nothing(cohort, students, teacher, outsider):
    field = create_field(cohort, "Campus", "category", by=teacher)
    for attempt in (
        lambda: create_field(cohort, "Mine", "category", by=outsider),
        lambda: change_field(field, name="Mine", by=outsider),
        lambda: set_values(students[0], {field: "North"}, by=outsider),
        lambda: delete_field(field, by=outsider),
    ):
        with pytest.raises(PermissionDenied):
            attempt()


def test_names_are_unique_whatever_their_case_and_some_suggest_a_sensitive_field(cohort, teacher):
    assert create_field(cohort, "Gender", "category", by=teacher).is_sensitive
    with pytest.raises(ValidationError, match="already has a field"):
        create_field(cohort, " gender", "number", by=teacher)
    assert all(map(sounds_sensitive, ["StudentEthnicity", "has_disability", "First-gen", "性别", "Race/Ethnicity"]))
    assert not any(map(sounds_sensitive, ["Section", "Language", "Sussex campus", "Average", "Trace"]))


def test_a_new_type_converts_every_value_or_none(cohort, students, teacher):
    field = create_field(cohort, "Fact", "category", by=teacher)
    for student, text in zip(students, ["3", "3.5", "high"], strict=False):
        set_values(student, {field: text}, by=teacher)
    with pytest.raises(ValidationError, match="Pupil C cannot be converted: “high” is not a number"):
        change_field(field, type="number", name="Level", by=teacher)
    assert (cohort.fields.get().name, held(field)["0001"]) == ("Fact", "3")
    set_values(students[2], {field: ""}, by=teacher)
    assert held(change_field(field, type="number", by=teacher)) == {"0001": 3, "0002": 3.5}

    free = create_field(cohort, "Free", "category", by=teacher)
    set_values(students[0], {free: "Mon 9-11, Sunday 23:00"}, by=teacher)
    assert held(change_field(free, type="times", by=teacher)) == {"0001": ["mon-9", "mon-10", "sun-23"]}
    assert held(change_field(free, type="category", by=teacher)) == {"0001": "Mon 9–11; Sun 23–24"}

    mates = create_field(cohort, "Mates", "category", by=teacher)
    set_values(students[0], {mates: "pupil b, 0003"}, by=teacher)
    assert held(change_field(mates, type="classmates", by=teacher)) == {"0001": [students[1].pk, students[2].pk]}
    with pytest.raises(ValidationError, match="cannot become another type"):
        change_field(mates, type="category", by=teacher)


@pytest.fixture
def wishes(cohort, students, teacher):
    field = create_field(cohort, "Wishes", "classmates", by=teacher)
    first, second, third, *_others = students
    for student, named in {first: [second], second: [first, third], third: [first]}.items():
        set_values(student, {field: [each.pk for each in named]}, by=teacher)
    return field


def test_an_export_has_whom_they_named_and_never_who_named_them(wishes, students, admin):
    exported = export_student(admin, students[0])
    assert exported["fields"] == [{"field": "Wishes", "type": "classmates", "value": ["Pupil B"]}]
    assert "Pupil C" not in str(exported)


@pytest.mark.parametrize("way", ["erasure", "row", "query"])
def test_a_student_leaves_every_list_however_they_are_deleted(way, wishes, students, admin):
    if way == "erasure":
        erase_student(admin, students[0])
    elif way == "row":
        students[0].delete()
    else:
        Student.objects.filter(number__in=["0001", "0012"]).delete()
    assert held(wishes) == {"0002": [students[2].pk]}
