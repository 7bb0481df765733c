from django.apps import AppConfig


class ApiConfig(AppConfig):
    name = "teambuilder.api"

    def ready(self) -> None:
        from allauth.account import signals

        from teambuilder.api import tokens

        signals.password_reset.connect(tokens.revoke_all)
        signals.password_changed.connect(tokens.revoke_all_if_asked)
