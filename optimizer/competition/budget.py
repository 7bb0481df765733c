"""The units in which `auto`'s work is counted."""

from optimizer.competition.problem import CompetitionProblem

# With neither a time limit nor iterations.
DEFAULT_MOVES_PER_SEAT = 150_000
MOST_DEFAULT_MOVES = 24_000_000
# In a round, and so the most threads that a search of a given number of iterations can use.
EPISODES = 8


def relative_speed(problem: CompetitionProblem) -> float:
    """How fast moves go, as a share of their speed with teams of five."""
    return min(1.0, 20 / (max(max(competition.teams) for competition in problem.competitions) + 15))
