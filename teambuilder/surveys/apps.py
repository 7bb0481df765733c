from django.apps import AppConfig


class SurveysConfig(AppConfig):
    name = "teambuilder.surveys"

    def ready(self) -> None:
        from teambuilder.collection import hooks
        from teambuilder.surveys import for_builds
        from teambuilder.surveys.models import Invitation, Upload
        from teambuilder.teams import asking

        hooks.derived_models.update([Invitation, Upload])
        asking.surveys_of.connect(for_builds.surveys_of)
        asking.surveyed_fields.connect(for_builds.surveyed_fields)
        asking.clocks_of.connect(for_builds.clocks_of)
