from django.core.management import CommandParser

from teambuilder.importing.layouts.choices import Kind
from teambuilder.importing.management.commands import import_records


class Command(import_records.Command):
    help = "Import a grade file, creating the cohort and its students if they are new. On any error, nothing changes."

    def add_kind(self, parser: CommandParser) -> None:
        parser.set_defaults(kind=Kind.GRADES.value)
