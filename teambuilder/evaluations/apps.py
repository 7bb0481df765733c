from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class EvaluationsConfig(AppConfig):
    name = "teambuilder.evaluations"

    def ready(self) -> None:
        from teambuilder.collection import hooks
        from teambuilder.evaluations.feedback import released_ratings
        from teambuilder.evaluations.models import Round

        hooks.part_of.update(dict.fromkeys(self.get_models(), _("an evaluation round")))
        hooks.released_ratings.connect(released_ratings)
        started = Round.objects.exclude(status=Round.Status.DRAFT)
        hooks.evaluation_started.connect(lambda activity: started.filter(activity=activity).exists())
