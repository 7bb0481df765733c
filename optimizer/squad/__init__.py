SOLVERS: dict[str, str] = {}
