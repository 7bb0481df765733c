from teambuilder.teams.publishing import publish_plan
from tests.teams.making import make_build, run_quickly


def test_home_always_shows_the_next_step(teacher, outsider, cohort, students, competition, work, client_of):
    def steps(user):
        return [task.action for task in client_of(user).get("/").context["tasks"]]

    assert steps(teacher) == ["Build teams"]
    build = make_build(teacher, cohort, [competition])
    assert steps(teacher) == ["Open the build"]
    run = run_quickly(build, teacher, work)
    assert (steps(teacher), steps(outsider)) == (["Choose a plan"], [])
    publish_plan(run.plans.first(), teacher, version=0)
    assert steps(teacher) == []
