from django.urls import path

from teambuilder.teams.views import builds, editor, exports, mending, plans, publishing, rules, runs, years

app_name = "teams"
urlpatterns = [
    path("builds/", builds.builds, name="builds"),
    path("builds/new/", builds.build_new, name="build_new"),
    path("builds/year/", years.year_report, name="year_report"),
    path("builds/<uuid:build_id>/", builds.build, name="build"),
    path("builds/<uuid:build_id>/settings/", builds.build_settings, name="build_settings"),
    path("builds/<uuid:build_id>/start/", builds.build_start, name="build_start"),
    path("builds/<uuid:build_id>/copy/", builds.build_copy, name="build_copy"),
    path("builds/<uuid:build_id>/delete/", builds.build_delete, name="build_delete"),
    path("builds/<uuid:build_id>/rules/new/<slug:kind>/", rules.rule_new, name="rule_new"),
    path("builds/<uuid:build_id>/rules/<int:rule_id>/delete/", rules.rule_delete, name="rule_delete"),
    path("builds/<uuid:build_id>/compare/", runs.comparison_new, name="comparison_new"),
    path("builds/<uuid:build_id>/simulation/", years.simulation, name="simulation"),
    path("runs/<uuid:run_id>/", runs.run, name="run"),
    path("runs/<uuid:run_id>/progress/", runs.run_progress, name="run_progress"),
    path("runs/<uuid:run_id>/cancel/", runs.run_cancel, name="run_cancel"),
    path("runs/<uuid:run_id>/delete/", runs.run_delete, name="run_delete"),
    path("runs/<uuid:run_id>/follow-up/", runs.run_follow_up, name="run_follow_up"),
    path("plans/<uuid:plan_id>/", editor.editor, name="editor"),
    path("plans/<uuid:plan_id>/adjust/", editor.adjust, name="adjust"),
    path("plans/<uuid:plan_id>/rebuild/", editor.rebuild, name="rebuild"),
    path("plans/<uuid:plan_id>/late-changes/", mending.mend, name="mend"),
    path("plans/<uuid:plan_id>/person/", plans.person, name="person"),
    path("plans/<uuid:plan_id>/people/", plans.people, name="people"),
    path("plans/<uuid:plan_id>/compare/", plans.side_by_side, name="side_by_side"),
    path("plans/<uuid:plan_id>/publish/", publishing.publish, name="publish"),
    path("plans/<uuid:plan_id>/export/", exports.export, name="export"),
    path("plans/<uuid:plan_id>/print/", exports.printable, name="printable"),
    path("publications/<uuid:publication_id>/withdraw/", publishing.publication_withdraw, name="withdraw"),
]
