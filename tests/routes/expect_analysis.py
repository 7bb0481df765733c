from teambuilder.analysis.panels import start_panel
from tests.routes.expectations import ADMIN, OWNER, STAFF, Route


def routes(world):
    panel = start_panel(world.competition, [world.teacher, world.admin], by=world.teacher)
    return {
        "analysis:panel_new": Route(OWNER, [world.competition.pk]),
        "analysis:panels": Route(STAFF),
        "analysis:panel": Route(OWNER, [panel.pk]),
        "analysis:panel_step": Route(OWNER, [panel.pk], "post", {"step": "end"}),
        "analysis:settings": Route(ADMIN),
        "analysis:levels": Route(ADMIN),
    }
