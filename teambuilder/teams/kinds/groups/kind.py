"""The class kind of build, put together from its parts."""

from django.utils.translation import gettext_lazy as _

from teambuilder.teams.kinds.groups.adviser import ClassAdviser
from teambuilder.teams.kinds.groups.forms import ClassBuildForm
from teambuilder.teams.kinds.groups.freezing import ClassRulebook, ClassSource
from teambuilder.teams.kinds.groups.model import ClassModel
from teambuilder.teams.kinds.groups.presenter import ClassPresenter
from teambuilder.teams.kinds.groups.publisher import ClassPublisher
from teambuilder.teams.kinds.groups.rulebook import CLASS_RULES
from teambuilder.teams.kinds.parts import Kind

GROUPS = Kind(
    key="groups",
    title=_("Class teams"),
    task=_("Split a class into teams"),
    purpose=_("Place everyone in a class, by your own criteria or at random."),
    form=ClassBuildForm,
    source=ClassSource(),
    model=ClassModel(),
    adviser=ClassAdviser(),
    presenter=ClassPresenter(),
    publisher=ClassPublisher(),
    compared_by_default=("auto", "random"),
    rulebook=ClassRulebook(CLASS_RULES),
    needs_cohorts=True,
    is_for_classes=True,
)
