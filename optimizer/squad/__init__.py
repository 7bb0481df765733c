SOLVERS: dict[str, str] = {
    "auto": "spread:solve_auto",
    "exact": "exact:solve_exact",
    "esp": "esp:solve_esp",
    "moead": "moead:solve_moead",
    "cefg": "baselines:solve_cefg",
    "random": "baselines:solve_random",
}
