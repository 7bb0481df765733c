from teambuilder.collection.models import Activity, Course, Field, Team
from tests.routes.expectations import ADMIN, OWNER, STAFF, Route


def routes(world):
    course = Course.objects.create(cohort=world.cohort, code="CS1")
    team = Team.objects.create(activity=world.competition, name="Owls")
    project = Activity.objects.create(name="Essay", kind="project")
    project.cohorts.add(world.cohort)
    pages = {
        project: ["project_edit", "project_delete", "project_sign_ups", "project_team_new"],
        world.cohort: ["cohort_edit", "student_new", "course_new", "fields", "field_new"],
        Field.objects.create(cohort=world.cohort, name="Campus"): ["field_edit", "field_delete"],
        world.students[0]: ["student_edit", "student_values"],
        course: ["course", "course_edit", "course_delete"],
        world.competition: ["competition_edit", "competition_next", "competition_delete", "sign_ups", "team_new"],
        team: ["team", "team_edit", "team_delete"],
    }
    return {f"collection:{name}": Route(OWNER, [row.pk]) for row, names in pages.items() for name in names} | {
        "collection:awards": Route(OWNER, [world.competition.pk]),
        "collection:award_lists": Route(ADMIN),
        "collection:cohort_new": Route(STAFF),
        "collection:cohort_delete": Route(ADMIN, [world.cohort.pk]),
        "collection:project_new": Route(STAFF),
        "collection:sign_up_switch": Route(OWNER, [world.competition.pk], "post"),
        "collection:team_members": Route(OWNER, [team.pk], "post", {"add": world.students[0].pk}),
    }
