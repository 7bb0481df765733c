"""A competition's level from its three questions (Qu et al. 2024, Table I), and so its six numbers."""

from collections.abc import Iterable
from heapq import nlargest

from teambuilder.accounts.models import School
from teambuilder.analysis.ahp import Matrix, priorities
from teambuilder.analysis.similarity import FIELD_VALUES, CompetitionTraits, similarity
from teambuilder.collection.models import Activity

QUESTIONS = {
    "organiser": Activity.Organiser.values,
    "entry": Activity.Entry.values,
    "history": Activity.History.values,
}
# The paper gives no matrices. These are ours: ratios of importance, and so fully consistent.
_IMPORTANCE = {"questions": [4, 2, 1], "organiser": [8, 4, 2, 1], "entry": [4, 2, 2, 1], "history": [4, 2, 1]}
DEFAULT_MATRICES: dict[str, Matrix] = {
    name: [[row / column for column in scores] for row in scores] for name, scores in _IMPORTANCE.items()
}


class LevelScale:
    """The school's weights for the three questions and their answers, which give each competition its level."""

    def __init__(self, school: School) -> None:
        self.matrices: dict[str, Matrix] = DEFAULT_MATRICES | school.level_matrices
        self.priorities = {name: priorities(matrix) for name, matrix in self.matrices.items()}

    def level(self, competition: Activity) -> float:
        return sum(
            weight * self.priorities[question].weights[answers.index(getattr(competition, question))]
            for weight, (question, answers) in zip(self.priorities["questions"].weights, QUESTIONS.items(), strict=True)
        )

    def traits(self, competition: Activity) -> CompetitionTraits:
        return CompetitionTraits(
            FIELD_VALUES[competition.field],
            self.level(competition),
            competition.theory,
            competition.practice,
            competition.experience,
            competition.energy,
        )

    def most_similar(
        self, competition: Activity, others: Iterable[Activity], count: int
    ) -> list[tuple[Activity, float]]:
        """The `count` others that are most like the competition, each with its similarity."""
        own = self.traits(competition)
        scored = ((other, similarity(own, self.traits(other))) for other in others if other.pk != competition.pk)
        return nlargest(count, scored, key=lambda pair: pair[1])

    def bounds(self) -> tuple[float, float]:
        """The lowest and the highest level that any answers give."""
        pairs = list(zip(self.priorities["questions"].weights, QUESTIONS, strict=True))
        low, high = (sum(w * pick(self.priorities[name].weights) for w, name in pairs) for pick in (min, max))
        return low, high
