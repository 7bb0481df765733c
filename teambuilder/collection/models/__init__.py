from teambuilder.collection.models.activities import REQUIREMENTS, Activity, Membership, Rating, SignUp, Team
from teambuilder.collection.models.courses import Course, Grade
from teambuilder.collection.models.fields import PERCENT, Field, FieldType, FieldValue, Value
from teambuilder.collection.models.stated import Attribute, StatedValue

__all__ = [
    "PERCENT",
    "REQUIREMENTS",
    "Activity",
    "Attribute",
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
