from teambuilder.collection.models.competitions import REQUIREMENTS, Competition, Membership, Rating, SignUp, Team
from teambuilder.collection.models.courses import Course, Grade
from teambuilder.collection.models.stated import Attribute, StatedValue

__all__ = [
    "REQUIREMENTS",
    "Attribute",
    "Competition",
    "Course",
    "Grade",
    "Membership",
    "Rating",
    "SignUp",
    "StatedValue",
    "Team",
]
