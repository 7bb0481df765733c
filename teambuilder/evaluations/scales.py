"""What each level from 1 to 5 looks like."""

from django.utils.translation import gettext_lazy as _

LEVELS = {
    "leadership": {
        1: _("Waited to be told, and let tasks drop"),
        2: _("Did tasks when asked, but seldom proposed any"),
        3: _("Took charge of their own part"),
        4: _("Often proposed a way forward and kept work moving"),
        5: _("Set the direction and brought out the best in others"),
    },
    "cooperation": {
        1: _("Was hard to reach, or made the work harder"),
        2: _("Joined in unevenly, and others had to cover"),
        3: _("Did their share and answered messages"),
        4: _("Was reliable, listened and helped when asked"),
        5: _("Offered help unasked and settled disagreements"),
    },
}
