"""One squad with roles to fill, a budget and several objectives (Zhao et al. 2021)."""

SOLVERS: dict[str, str] = {
    "auto": "auto:solve_auto",
    "exact": "exact:solve_exact",
    "esp": "esp:solve_esp",
    "moead": "moead:solve_moead",
    "cefg": "baselines:solve_cefg",
    "random": "baselines:solve_random",
}
