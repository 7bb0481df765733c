from teambuilder.collection.models.activities import HAS_AWARD, REQUIREMENTS, Activity, Membership, Rating, SignUp, Team
from teambuilder.collection.models.awards import AwardSettings
from teambuilder.collection.models.courses import Course, Grade
from teambuilder.collection.models.fields import PERCENT, Field, FieldType, FieldValue, Value
from teambuilder.collection.models.stated import Attribute, StatedValue

__all__ = [
    "HAS_AWARD",
    "PERCENT",
    "REQUIREMENTS",
    "Activity",
    "Attribute",
    "AwardSettings",
    "Course",
    "Field",
    "FieldType",
    "FieldValue",
    "Grade",
    "Membership",
    "Rating",
    "SignUp",
    "StatedValue",
    "Team",
    "Value",
]
