"""The one matcher: whether a table's row, or words in a text, are about a student, and whether that is sure."""

from teambuilder.accounts.matching.basis import Basis
from teambuilder.accounts.matching.mentions import Mention, MentionFinder
from teambuilder.accounts.matching.person import Person
from teambuilder.accounts.matching.rows import Clues, Rosters

__all__ = ["Basis", "Clues", "Mention", "MentionFinder", "Person", "Rosters"]
