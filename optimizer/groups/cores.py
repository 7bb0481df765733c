"""Solves an integer program over a core: the few variables that its linear relaxation finds promising."""

import math
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from optimizer.arrays import Array
from optimizer.groups.rows import Rows
from optimizer.highs import Model, Solution, Status
from optimizer.search import Search

# The first core has the variables whose use would add at most this to the relaxation's cost.
FIRST_MARGIN = 1.0
MARGIN_GROWTH = 4.0
# Above HiGHS's own tolerances, for costs of the order of 1.
ROUNDING = 1e-5


def solve_rows(rows: Rows, search: Search, nodes: int | None, **options: Any) -> Solution:
    """Widens the core until nothing outside it could do better. With `nodes`, it settles for the first solution."""
    program = _Program(rows, search, options | ({} if nodes is None else {"mip_max_nodes": nodes}))
    relaxed, losses = program.relax() if program.costs.any() else (-math.inf, 0 * program.costs)
    has_whole_costs = not (program.costs % 1).any()
    best, cost, bound, margin = None, math.inf, relaxed, FIRST_MARGIN
    while bound < cost and not search.should_stop():
        core = losses <= margin + ROUNDING
        values, inside = program.choose(core)
        if values is not None and program.costs @ values < cost:
            best, cost = values, float(program.costs @ values)
        outside = math.inf if core.all() else relaxed + losses[~core].min()
        bound = max(bound, min(inside, outside))
        if has_whole_costs and math.isfinite(bound):
            bound = math.ceil(bound - ROUNDING)
        if outside >= cost or (nodes is not None and best is not None):
            break
        margin = min(margin * MARGIN_GROWTH, cost - relaxed)
    return Solution(best, bound)


class _Program:
    def __init__(self, rows: Rows, search: Search, options: dict[str, Any]) -> None:
        self.search, self.options = search, options
        self.costs, self.ceilings = np.array(rows.costs, float), np.array(rows.ceilings, float)
        self.whole = np.array(rows.whole, bool)
        self.lower, self.upper = np.array(rows.limits, float).T
        entries = (np.array(rows.factors, float), rows.variables, [*rows.starts, len(rows.variables)])
        self.matrix = csr_array(entries, shape=(len(self.lower), len(self.costs)))

    def relax(self) -> tuple[float, Array]:
        """A bound on the cost, and how much using each variable adds to it."""
        with Model(self.search) as model:
            self._load(model, np.ones(len(self.costs), bool))
            status = model.run()
            if status != Status.kOptimal:
                return math.inf if status == Status.kInfeasible else -math.inf, 0 * self.costs
            losses = np.maximum(0, model.highs.getSolution().col_dual) * self.whole
            return model.highs.getInfo().objective_function_value - ROUNDING, losses

    def choose(self, core: Array) -> Solution:
        """The best solution that uses only the core's variables."""
        with Model(self.search, **self.options) as model:
            self._load(model, core)
            model.make_whole(self.whole[core])
            found, bound = model.solve_whole()
        if found is None:
            return Solution(None, bound)
        values = np.zeros(len(core), int)
        values[core] = found
        return Solution(values, bound)

    def _load(self, model: Model, core: Array) -> None:
        """Gives HiGHS the core's variables, and only those rows that they could break."""
        matrix, ceilings = self.matrix[:, core], self.ceilings[core]
        needed = (matrix.minimum(0) @ ceilings < self.lower) | (matrix.maximum(0) @ ceilings > self.upper)
        columns = matrix[needed].tocsc()
        model.add_empty_rows(self.lower[needed], self.upper[needed])
        model.add_columns(self.costs[core], ceilings, columns.indptr[:-1], columns.indices, columns.data)
