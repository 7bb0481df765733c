"""Class builds for tests."""

from teambuilder.collection.models import Field, FieldValue
from teambuilder.teams.kinds.groups.settings import save_class_build
from teambuilder.teams.models import Build
from tests.teams.making import make_competition


def add_field(students, name, type_, values, **options):
    """Returns its key. `values` follow the students, and an empty one is unknown."""
    field = Field.objects.create(cohort=students[0].cohort, name=name, type=type_, **options)
    FieldValue.objects.bulk_create(
        FieldValue(field=field, student=student, value=value)
        for student, value in zip(students, values, strict=False)
        if value not in (None, "", [])
    )
    return f"field:{field.pk}"


def class_build(teacher, cohort, *criteria, name="Essay", **settings):
    project = make_competition(cohort, name, kind="project")
    changes = {"criteria": list(criteria), **settings}
    return save_class_build(Build(kind="groups"), changes, by=teacher, cohorts=[cohort], activities=[project])


def criterion_setting(criterion, field, **more):
    return {"criterion": criterion, "field": field, **more}


def letters(plan):
    """Each team that has members, as the last letters of their names."""
    names = plan.inputs.names
    return sorted("".join(sorted(names(key)[-1] for key in team["members"])) for team in plan.teams if team["members"])


def posted(form):
    """What a browser would send for the form as it is shown."""
    fields = [*form, *(field for rows in form.lists.values() for row in [rows.management_form, *rows] for field in row)]
    return {
        field.html_name: field.value() for field in fields if field.value() is not None and field.value() is not False
    }
