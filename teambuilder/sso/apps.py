from django.apps import AppConfig


class SsoConfig(AppConfig):
    name = "teambuilder.sso"

    def ready(self) -> None:
        from teambuilder.accounts.links import other_ways_in
        from teambuilder.accounts.student_accounts import row_finders
        from teambuilder.collection import hooks
        from teambuilder.sso import people
        from teambuilder.sso.models import NumberedCohort

        row_finders[people.ACCOUNT_KIND] = people.rows_of_account
        other_ways_in.append(people.rows_let_in)
        hooks.derived_models.add(NumberedCohort)
