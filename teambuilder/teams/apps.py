from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class TeamsConfig(AppConfig):
    name = "teambuilder.teams"

    def ready(self) -> None:
        from teambuilder.collection import hooks
        from teambuilder.teams import record_use

        hooks.part_of.update(dict.fromkeys(self.get_models(), _("a build")))
        hooks.derived_models.update(map(self.get_model, ["RowLink", "TeamStrength"]))
        hooks.deletion_refusal.connect(record_use.deletion_refusal)
        hooks.used_since.connect(record_use.has_run_since)
