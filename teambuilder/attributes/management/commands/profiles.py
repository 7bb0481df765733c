import csv
from typing import Any

from django.core.management import CommandParser
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, Cohort
from teambuilder.attributes.profiles import current_profiles
from teambuilder.collection.models import Attribute
from teambuilder.commands import BadInput, DatabaseCommand
from teambuilder.web.downloads import as_text


class Command(DatabaseCommand):
    help = "Print a cohort's profiles as CSV."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--cohort", required=True, metavar="NAME")

    def handle(self, *args: Any, **options: Any) -> None:
        named = Cohort.objects.filter(name=options["cohort"])
        cohort = named.filter(owner=None).first() or named.first()
        if cohort and cohort.owner_id and named.count() > 1:
            raise BadInput(_("Several teachers have a class called “%s”. Download it from its page.") % cohort)
        if cohort is None:
            known = ", ".join(Cohort.objects.values_list("name", flat=True)) or _("none yet")
            names = {"name": options["cohort"], "known": known}
            raise BadInput(_("There is no cohort “%(name)s”. Cohorts: %(known)s.") % names)
        AuditEntry.log(None, "export", _("Printed the profiles of %s") % cohort)
        writer = csv.writer(self.stdout, lineterminator="\n")
        writer.writerow(["student", *Attribute.values])
        for profile in current_profiles([cohort]):
            writer.writerow([as_text(profile.student.number), *(f"{value:.6f}" for value in profile.values)])
