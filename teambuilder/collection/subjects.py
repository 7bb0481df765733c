"""The list of subjects. Neighbours in it are near subjects, so its order sets the numbers behind similarity."""

from django.utils.translation import gettext_lazy as _

DISCIPLINES = [
    (
        _("Arts and humanities"),
        [
            ("fine-art", _("Fine art, music and media")),
            ("design", _("Design")),
            ("languages", _("Languages and literature")),
            ("philosophy", _("History and philosophy")),
        ],
    ),
    (
        _("Society"),
        [
            ("law", _("Law and debating")),
            ("education", _("Education")),
            ("social-science", _("Social science")),
        ],
    ),
    (
        _("Business"),
        [
            ("management", _("Management and marketing")),
            ("entrepreneurship", _("Entrepreneurship")),
            ("economics", _("Economics and finance")),
        ],
    ),
    (
        _("Computing and mathematics"),
        [
            ("mathematics", _("Mathematics and modelling")),
            ("data-science", _("Statistics, data and AI")),
            ("computer-science", _("Computer science")),
            ("software", _("Software engineering")),
            ("security", _("Networks and security")),
        ],
    ),
    (
        _("Engineering"),
        [
            ("electronics", _("Electronics")),
            ("robotics", _("Robotics and automation")),
            ("mechanical", _("Mechanical and aerospace")),
            ("civil", _("Civil engineering and architecture")),
            ("materials", _("Materials and energy")),
        ],
    ),
    (
        _("Natural science"),
        [
            ("physics", _("Physics")),
            ("chemistry", _("Chemistry")),
            ("earth", _("Earth and environment")),
            ("biology", _("Biology")),
        ],
    ),
    (
        _("Life and health"),
        [
            ("agriculture", _("Agriculture and food")),
            ("medicine", _("Medicine and pharmacy")),
            ("sport", _("Sport and health")),
        ],
    ),
]
FIELD_NAMES = {key: name for _discipline, subjects in DISCIPLINES for key, name in subjects}
