"""A generated table in the layout of a sofifa export."""

import csv
import io
from random import Random

from teambuilder.teams.kinds.squad.football import COLUMNS

RATINGS = list(dict.fromkeys(COLUMNS["attack"] + COLUMNS["defence"]))
POSITIONS = ["GK", "CB", "LB, LM", "CM, CDM", "ST", "RW, RM"]


def football_csv(players=60):
    """Player 0 is a keeper with a value of 0. Player 1 is rated 80+2 up front, 50+2 at the back and 65+2 between."""
    random, text = Random(3), io.StringIO()
    writer = csv.writer(text)
    writer.writerow(
        [
            "sofifa_id",
            "short_name",
            "overall",
            "potential",
            "value_eur",
            "player_positions",
            *COLUMNS["goalkeeping"],
            *RATINGS,
        ]
    )
    for number in range(players):
        position, overall = POSITIONS[number % len(POSITIONS)], random.randint(55, 90)
        attack, defence = (
            (80, 50) if number == 1 else (overall - random.randint(0, 25), overall - random.randint(0, 25))
        )
        ratings = [
            (attack + defence) // 2
            if name in COLUMNS["attack"] and name in COLUMNS["defence"]
            else attack
            if name in COLUMNS["attack"]
            else defence
            for name in RATINGS
        ]
        keeping = [overall - random.randint(0, 6) if position == "GK" else 10 for _skill in range(5)]
        outfield = ["" if position == "GK" else f"{rating}+2" for rating in ratings]
        value = (overall - 50) ** 2 * 10_000 if number else 0
        writer.writerow(
            [number, f"Player {number}", overall, overall + random.randint(0, 8), value, position, *keeping, *outfield]
        )
    return text.getvalue()
