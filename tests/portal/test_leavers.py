import json

import pytest

from teambuilder.accounts.models import AuditEntry, Student, User
from teambuilder.collection.models import Membership, Rating, Team
from teambuilder.portal.leavers import remove_student
from teambuilder.teams.models import Inputs
from teambuilder.teams.names import student_key
from teambuilder.teams.publishing import publish_plan
from tests.teams.making import make_build, run_quickly


@pytest.fixture
def own_class(cohort, teacher):
    cohort.owner = teacher
    cohort.save()


def test_a_leaver_goes_from_roster_teams_and_runs(own_class, teacher, cohort, students, competition, work, client_of):
    run = run_quickly(make_build(teacher, cohort, [competition]), teacher, work)
    publish_plan(run.plans.first(), teacher, version=0)
    leaver, *others = [seat.student for seat in Membership.objects.order_by("pk")]
    leaver.user = User.objects.create_user("leaver", email=leaver.email, role="student")
    leaver.save()
    client, page = client_of(teacher), f"/students/{leaver.pk}/remove/"
    assert "Coding Cup: Team" in client.get(page).text
    assert f"Removed {leaver} from the class." in client.post(page, follow=True).text
    assert cohort.students.count() == 11
    assert [seat.student for seat in Membership.objects.order_by("pk")] == others
    assert not User.objects.filter(username="leaver").exists()
    assert f'"{student_key(leaver.pk)}"' not in json.dumps(list(Inputs.objects.values()), default=str)
    assert AuditEntry.objects.filter(summary="Removed a student from Class A").count() == 1
    reopened = client.get(run.get_absolute_url()).text
    assert (leaver.name in reopened, others[0].name in reopened) == (False, True)


def test_someone_who_was_rated_stays(own_class, teacher, students, competition, client_of):
    team = Team.objects.create(activity=competition, name="Owls")
    Rating.objects.create(team=team, student=students[0], leadership=3, cooperation=4)
    assert "only an admin can erase them" in client_of(teacher).post(f"/students/{students[0].pk}/remove/").text
    assert Student.objects.count() == 12


def test_only_whoever_manages_the_class_removes_a_student(own_class, colleague, outsider, students, client_of):
    page = f"/students/{students[0].pk}/remove/"
    assert [client_of(user).post(page).status_code for user in (colleague, outsider)] == [403, 404]
    assert page not in client_of(colleague).get(students[0].get_absolute_url()).text
    assert Student.objects.count() == 12


def test_a_rule_goes_only_if_it_says_nothing_without_the_leaver(teacher, cohort, students, competition, admin):
    build, (leaver, second, third) = make_build(teacher, cohort, [competition]), students[:3]
    for kind, others in [("apart", [second]), ("together", [second, third]), ("exclude", []), ("exclude", [third])]:
        build.rules.create(kind=kind).students.set([leaver, *others])
    remove_student(leaver, by=admin)
    left = [(rule.kind, set(rule.students.all())) for rule in build.rules.all()]
    assert left == [("together", {second, third}), ("exclude", {third})]
