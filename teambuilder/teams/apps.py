from django.apps import AppConfig
from django.db.models.signals import pre_delete


class TeamsConfig(AppConfig):
    name = "teambuilder.teams"

    def ready(self) -> None:
        # Models cannot be imported until the apps are ready.
        from teambuilder.teams.building import delete_builds_of

        pre_delete.connect(delete_builds_of, sender="accounts.Cohort")
