"""The skills kind of build, put together from its parts."""

from django.utils.translation import gettext_lazy as _

from teambuilder.teams.kinds.parts import Kind, Publisher
from teambuilder.teams.kinds.seating import SeatingAdviser
from teambuilder.teams.kinds.skills.forms import SkillsBuildForm
from teambuilder.teams.kinds.skills.freezing import SkillsSource
from teambuilder.teams.kinds.skills.model import SkillsModel
from teambuilder.teams.kinds.skills.presenter import SkillsPresenter

MODEL = SkillsModel()
SKILLS = Kind(
    key="skills",
    title=_("Skill teams"),
    task=_("Pick teams by their skills"),
    purpose=_("The best people for the skills that each team needs, from a table or from courses."),
    form=SkillsBuildForm,
    source=SkillsSource(),
    model=MODEL,
    adviser=SeatingAdviser(MODEL, _("In anyone’s place, they would take a team below one of its minimums.")),
    presenter=SkillsPresenter(),
    publisher=Publisher(),
    compared_by_default=("auto", "ga", "aco", "nsga2"),
)
