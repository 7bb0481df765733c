"""Several teams from one pool, each as deep and as broad in its skills as it can be (Ngo et al. 2022)."""

SOLVERS: dict[str, str] = {
    "auto": "exact:solve_auto",
    "exact": "exact:solve_exact",
    "sweep": "sweep:solve_sweep",
    "ga": "genetic:solve_ga",
    "aco": "ants:solve_aco",
    "nsga2": "genetic:solve_nsga2",
}
