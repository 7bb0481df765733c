from teambuilder.teams.editing import adjustable
from teambuilder.teams.publishing import publish_plan
from tests.routes.expectations import OWNER, STAFF, Route
from tests.teams.classes import class_build
from tests.teams.making import give_attributes, make_build, run_quickly


def routes(world):
    give_attributes(world.students)
    build = make_build(world.teacher, world.cohort, [world.competition])
    run = run_quickly(build, world.teacher, world.work)
    plan = adjustable(run.plans.first(), world.teacher)
    publication = publish_plan(plan, world.teacher, version=0)
    rule = build.rules.create(kind="not_alone", values={"tag": "exchange"})
    member = {"person": plan.teams[0]["members"][0], "team": 0, "edit": 1}
    on_build = {name: Route(OWNER, [build.pk]) for name in ("build", "build_settings", "comparison_new", "simulation")}
    on_build |= {name: Route(OWNER, [build.pk], "post") for name in ("build_start", "build_copy", "build_delete")}
    on_plan = {name: Route(OWNER, [plan.pk]) for name in ("editor", "people", "side_by_side", "publish", "printable")}
    on_plan |= {name: Route(OWNER, [plan.pk], "post") for name in ("adjust", "rebuild")}
    class_plan = run_quickly(class_build(world.teacher, world.cohort), world.teacher, world.work).plans.get()
    others = {
        "mend": Route(OWNER, [class_plan.pk]),
        "builds": Route(STAFF),
        "year_report": Route(STAFF),
        "build_new": Route(STAFF),
        "rule_new": Route(OWNER, [build.pk, "apart"]),
        "rule_delete": Route(OWNER, [build.pk, rule.pk], "post"),
        "run": Route(OWNER, [run.pk]),
        "run_progress": Route(OWNER, [run.pk]),
        "run_follow_up": Route(OWNER, [run.pk], "post"),
        "run_delete": Route(OWNER, [run.pk], "post"),
        "run_cancel": Route(OWNER, [run.pk], "post"),
        "person": Route(OWNER, [plan.pk], data=member),
        "export": Route(OWNER, [plan.pk], data={"format": "csv"}),
        "withdraw": Route(OWNER, [publication.pk], "post"),
    }
    return {f"teams:{name}": route for name, route in (on_build | on_plan | others).items()}
