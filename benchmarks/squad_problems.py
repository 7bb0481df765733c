"""Generated squad problems."""

from typing import Any

import numpy as np

LINES = ("defender", "midfielder", "forward")


def league_problem(players: int, seed: int, formation: str | None = None, budget: int = 100_000_000) -> dict[str, Any]:
    """Footballers whose price grows steeply with ability. In a formation such as "4-3-3", many can fill two lines."""
    rng = np.random.default_rng(seed)
    overall = rng.normal(66, 7, players).clip(45, 94).round()
    potential = (overall + rng.exponential(5, players)).clip(max=95).round()
    leaning = rng.uniform(-1, 1, players)
    keeper = rng.random(players) < 0.11
    costs = np.exp(0.15 * (overall - 66) + 0.04 * (potential - 71) + 0.2 * leaning + rng.normal(0, 0.25, players))
    scores = {
        "overall": overall,
        "potential": potential,
        "attack": overall - 3 + 14 * np.minimum(leaning, 0) + rng.normal(0, 2, players),
        "defence": overall - 3 - 18 * np.maximum(leaning, 0) + rng.normal(0, 2, players),
        "goalkeeping": overall - 1 + rng.normal(0, 1.5, players),
    }
    field = dict(zip(LINES, map(int, formation.split("-")), strict=True)) if formation else {"outfield": 10}

    def roles(player: int) -> list[str]:
        lines = [line for line, at in zip(LINES, (-0.7, 0, 0.7), strict=True) if abs(leaning[player] - at) <= 0.5]
        return ["keeper"] if keeper[player] else lines if formation else ["outfield"]

    return {
        "format": 1,
        "model": "squad",
        "budget": budget,
        "roles": {"keeper": 1, **field},
        "objectives": [
            {"id": "overall"},
            {"id": "potential"},
            {"id": "attack", "roles": list(field)},
            {"id": "defence", "roles": list(field)},
            {"id": "goalkeeping", "roles": ["keeper"]},
        ],
        "candidates": [
            {
                "id": f"p{n}",
                "cost": 10_000 * (1 + round(90 * costs[n])),
                "roles": roles(n),
                "scores": {name: round(float(values[n]), 2) for name, values in scores.items()},
            }
            for n in range(players)
        ],
    }
