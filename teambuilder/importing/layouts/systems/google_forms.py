"""A Google Forms quiz: a timestamp, a score such as `8 / 10`, and then answers, which may be numbers."""

from teambuilder.importing.layouts.choices import Role
from teambuilder.importing.layouts.columns import Column, Columns
from teambuilder.importing.layouts.systems.system import System


def _recognises(columns: Columns) -> bool:
    score = columns.headed("score", "totalscore")
    return columns[0].key == "timestamp" and score is not None and score.share(r"[\d.,]+ / [\d.,]+") > 0.8


def _claim_marks(columns: Columns) -> list[Column]:
    columns[0].assign(Role.TERM)
    return [column for column in columns if column.key in ("score", "totalscore")]


GOOGLE_FORMS = System("Google Forms", _recognises, _claim_marks)
