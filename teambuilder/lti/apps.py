from django.apps import AppConfig


class LtiConfig(AppConfig):
    name = "teambuilder.lti"

    def ready(self) -> None:
        from teambuilder.accounts.links import other_ways_in
        from teambuilder.accounts.student_accounts import row_finders
        from teambuilder.collection import hooks
        from teambuilder.lti import members
        from teambuilder.lti.models import Column, Course, Delivery, Member, WaitingRoster

        row_finders[members.ACCOUNT_KIND] = members.rows_of_account
        other_ways_in.append(members.rows_let_in)
        hooks.derived_models.update([Column, Course, Delivery, Member, WaitingRoster])
