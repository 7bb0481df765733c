from teambuilder.accounts.models.audit import AuditEntry
from teambuilder.accounts.models.cohorts import Cohort, CohortsQuerySet
from teambuilder.accounts.models.links import PersonalLink
from teambuilder.accounts.models.records import PendingChange, Record, RecordQuerySet
from teambuilder.accounts.models.school import School
from teambuilder.accounts.models.students import Student
from teambuilder.accounts.models.users import Role, User

__all__ = [
    "AuditEntry",
    "Cohort",
    "CohortsQuerySet",
    "PendingChange",
    "PersonalLink",
    "Record",
    "RecordQuerySet",
    "Role",
    "School",
    "Student",
    "User",
]
