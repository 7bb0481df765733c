from teambuilder.collection.models.activities import REQUIREMENTS, Activity, Membership, Rating, SignUp, Team
from teambuilder.collection.models.courses import Course, Grade
from teambuilder.collection.models.stated import Attribute, StatedValue

__all__ = [
    "REQUIREMENTS",
    "Activity",
    "Attribute",
    "Course",
    "Grade",
    "Membership",
    "Rating",
    "SignUp",
    "StatedValue",
    "Team",
]
