from django.apps import AppConfig


class AttributesConfig(AppConfig):
    name = "teambuilder.attributes"

    def ready(self) -> None:
        from teambuilder.collection import hooks

        hooks.derived_models.update(self.get_models())
