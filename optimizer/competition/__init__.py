"""Teams for academic competitions (Qu et al. 2024, doi:10.1109/TLT.2023.3343525)."""

SOLVERS: dict[str, str] = {
    "auto": "auto:solve",
    "exact": "exact:solve",
    "mopso-ddi": "mopso_ddi:solve",
    "mopso": "mopso:solve",
    "ss-mopso": "ss_mopso:solve",
    "nsga2": "nsga2:solve",
    "fcta": "baselines:solve_fcta",
    "fcpa": "baselines:solve_fcpa",
    "fctpa": "baselines:solve_fctpa",
    "random": "baselines:solve_random",
}
