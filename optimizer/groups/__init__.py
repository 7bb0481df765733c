"""Class teams: everyone gets one team, and no team is worse off by the teacher's criteria than it must be.

Pages may import `problem`, `criteria`, `rules`, `scoring`, `advice`, `repairing`, `bounds`, `obstacles` and
`dealing`, which load neither numba nor HiGHS.
"""

SOLVERS: dict[str, str] = {
    "auto": "auto:solve",
    "exact": "exact:solve",
    "random": "baseline:solve",
}
