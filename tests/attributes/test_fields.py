from django.db import connection
from django.test.utils import CaptureQueriesContext

from teambuilder.accounts.models import Cohort, Student
from teambuilder.attributes.fields import fields_of, values_of
from teambuilder.attributes.overrides import set_override
from teambuilder.collection.fields.services import change_field, create_field, set_values
from teambuilder.collection.models import Course, Grade


def make_cohort(name, admin, field_name="Campus", type_="category", value="North", **options):
    cohort = Cohort.objects.create(name=name)
    student = Student.objects.create(cohort=cohort, number="1", major="Physics")
    field = create_field(cohort, field_name, type_, by=admin, **options)
    set_values(student, {field: value}, by=admin)
    Grade.objects.create(student=student, course=Course.objects.create(cohort=cohort, code="CS:1"), value=0.57)
    return cohort, student, field


def test_a_class_with_only_names_has_no_fields(cohort, students, teacher):
    create_field(cohort, "Empty", "number", by=teacher)
    Course.objects.create(cohort=cohort, code="Unmarked")
    assert fields_of([cohort]) == []
    keys = ["attribute:theory", "attribute:energy", "attribute:experience", "major", "field:0", "nonsense"]
    assert values_of([cohort], keys) == {key: {} for key in keys}


def test_details_marks_and_attributes_read_as_fields_and_defaults_are_unknown(admin):
    cohort, student, field = make_cohort("One", admin)
    other = Student.objects.create(cohort=cohort, number="2", tags=["exchange"])
    set_override(other, "leadership", 0.9, "Led a club", by=admin)
    infos = fields_of([cohort])
    assert [(info.label, info.type, info.origin, info.unit) for info in infos] == [
        ("Campus", "category", "field", ""),
        ("Major", "category", "roster", ""),
        ("Tags", "choices", "roster", ""),
        ("CS:1", "number", "course", "percent"),
        ("Theory", "number", "attribute", ""),
        ("Leadership", "number", "attribute", ""),
    ]
    assert values_of([cohort], [info.key for info in infos]) == {
        f"field:{field.pk}": {student.pk: "North"},
        "major": {student.pk: "Physics"},
        "tags": {other.pk: ["exchange"]},
        "course:theory:CS:1": {student.pk: 57},
        "attribute:theory": {student.pk: 0.57},
        "attribute:leadership": {other.pk: 0.9},
    }


def test_fields_of_one_name_and_type_are_one_and_keys_survive_renaming(admin):
    one, first, field = make_cohort("One", admin)
    two, second, _field = make_cohort("Two", admin, "campus", value="South", is_sensitive=True)
    three, _third, _field = make_cohort("Three", admin, type_="number", value=3)
    shared, apart = (info for info in fields_of([one, two, three]) if info.origin == "field")
    assert (shared.label, shared.is_sensitive, apart.label) == ("Campus (category)", True, "Campus (number)")
    for key in (shared.key, *shared.other_keys):
        assert values_of([one, two, three], [key]) == {key: {first.pk: "North", second.pk: "South"}}
    assert values_of([three], [shared.key]) == {shared.key: {}}
    change_field(field, name="Site", by=admin)
    assert values_of([one], [shared.key]) == {shared.key: {first.pk: "North"}}


def test_more_cohorts_and_keys_take_no_more_queries(admin):
    def queries(cohorts):
        fields_of(cohorts)
        with CaptureQueriesContext(connection) as captured:
            values_of(cohorts, [info.key for info in fields_of(cohorts)])
        return len(captured)

    cohorts = [make_cohort(f"Class {n}", admin, f"Field {n}")[0] for n in range(4)]
    assert queries(cohorts) == queries(cohorts[:1])
