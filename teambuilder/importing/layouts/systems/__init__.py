"""The gradebooks of learning systems, a module for each."""

from teambuilder.importing.layouts.columns import Columns
from teambuilder.importing.layouts.systems.blackboard import BLACKBOARD
from teambuilder.importing.layouts.systems.brightspace import BRIGHTSPACE
from teambuilder.importing.layouts.systems.canvas import CANVAS
from teambuilder.importing.layouts.systems.google_classroom import GOOGLE_CLASSROOM
from teambuilder.importing.layouts.systems.google_forms import GOOGLE_FORMS
from teambuilder.importing.layouts.systems.gradescope import GRADESCOPE
from teambuilder.importing.layouts.systems.microsoft_teams import MICROSOFT_TEAMS
from teambuilder.importing.layouts.systems.moodle import MOODLE
from teambuilder.importing.layouts.systems.system import System

# The first that recognises a table reads it.
SYSTEMS = [CANVAS, BLACKBOARD, BRIGHTSPACE, MOODLE, GRADESCOPE, MICROSOFT_TEAMS, GOOGLE_CLASSROOM, GOOGLE_FORMS]


def recognise_system(columns: Columns) -> System | None:
    return next((system for system in SYSTEMS if system.recognises(columns)), None)
