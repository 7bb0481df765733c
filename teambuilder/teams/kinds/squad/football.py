"""The football preset of Zhao et al. 2021 (doi:10.1109/ACCESS.2021.3091185), for a sofifa export."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from teambuilder.teams.models import CandidateTable

COST, POSITIONS = "value_eur", "player_positions"
MIDFIELD = "lm lcm cm rcm rm"
# Each objective is the mean of these columns.
COLUMNS = {
    "overall": ["overall"],
    "potential": ["potential"],
    "attack": f"ls st rs lw lf cf rf rw lam cam ram {MIDFIELD}".split(),
    "defence": f"lwb ldm cdm rdm rwb lb lcb cb rcb rb {MIDFIELD}".split(),
    "goalkeeping": [f"goalkeeping_{skill}" for skill in ("diving", "handling", "kicking", "positioning", "reflexes")],
}
LABELS = {
    "overall": _("Overall"),
    "potential": _("Potential"),
    "attack": _("Attack"),
    "defence": _("Defence"),
    "goalkeeping": _("Goalkeeping"),
    "keeper": _("Keeper"),
    "outfield": _("Outfield"),
    "defenders": _("Defenders"),
    "midfielders": _("Midfielders"),
    "forwards": _("Forwards"),
}
LINES = {
    "defenders": {"cb", "lb", "rb", "lwb", "rwb"},
    "midfielders": {"cdm", "cm", "cam", "lm", "rm"},
    "forwards": {"st", "cf", "lw", "rw"},
}
FORMATIONS = ["4-3-3", "4-4-2", "4-5-1", "3-5-2", "3-4-3", "5-3-2"]


def is_football(table: CandidateTable) -> bool:
    return {COST, POSITIONS, *(column for columns in COLUMNS.values() for column in columns)} <= set(table.columns)


def preset(options: dict[str, Any]) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """The roles and objectives, as a build from any other table has them."""
    outfield = [{"name": "outfield", "count": 10, "values": set().union(*LINES.values())}]
    if formation := options.get("formation"):
        lines = zip(LINES.items(), formation.split("-"), strict=True)
        outfield = [{"name": name, "count": int(count), "values": values} for (name, values), count in lines]
    names = [role["name"] for role in outfield]
    scopes = {"attack": names, "defence": names, "goalkeeping": ["keeper"]}
    objectives = [
        {"column": name, "mean_of": columns, "roles": scopes.get(name, []), "minimum": options.get(f"least_{name}")}
        for name, columns in COLUMNS.items()
    ]
    return [{"name": "keeper", "count": 1, "values": {"gk"}}, *outfield], objectives


def without_bonus(rating: str) -> str:
    """A rating such as “89+2” without its bonus, which the paper leaves out."""
    return rating.partition("+")[0].partition("-")[0]
