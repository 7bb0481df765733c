from django.apps import AppConfig


class StartersConfig(AppConfig):
    name = "teambuilder.starters"

    def ready(self) -> None:
        from teambuilder.collection import hooks

        # A page that deletes something counts the teams that go with it, and need not count their parts.
        hooks.derived_models.update(self.get_model(name) for name in ("Terms", "Offer"))
