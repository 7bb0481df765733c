"""Solves an integer program with HiGHS, over the few variables that its linear relaxation finds promising."""

import math
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy.sparse import csr_array

from optimizer.groups.kernels.layout import Array
from optimizer.groups.rows import Rows
from optimizer.search import Search
from optimizer.seating.highs import Model, Status

# The first core has the variables whose use would add at most this to the relaxation's cost.
FIRST_MARGIN = 1.0
MARGIN_GROWTH = 4.0
# Above HiGHS's own tolerances, for costs of the order of 1.
ROUNDING = 1e-5


class Solution(NamedTuple):
    """No solution costs less than `bound`, which is infinite where there is proven to be none."""

    values: Any
    bound: float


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


def read_solution(model: Model) -> Solution:
    """Run a model that has integers."""
    status, info = model.run(), model.highs.getInfo()
    if status == Status.kInfeasible:
        return Solution(None, math.inf)
    is_sound = status in (Status.kOptimal, Status.kTimeLimit, Status.kInterrupt, Status.kSolutionLimit)
    bound = info.mip_dual_bound if is_sound and info.mip_dual_bound < math.inf else -math.inf
    is_found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    return Solution(np.rint(model.highs.getSolution().col_value).astype(int) if is_found else None, bound)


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
        with Model(self.search) as model:
            for name, value in self.options.items():
                model.highs.setOptionValue(name, value)
            self._load(model, core)
            whole = self.whole[core].astype(np.uint8)
            model.highs.changeColsIntegrality(len(whole), np.arange(len(whole), dtype=np.int32), whole)
            found, bound = read_solution(model)
        if found is None:
            return Solution(None, bound)
        values = np.zeros(len(core), int)
        values[core] = found
        return Solution(values, bound)

    def _load(self, model: Model, core: Array) -> None:
        """Rows that the core's variables cannot break are left out."""
        matrix, ceilings = self.matrix[:, core], self.ceilings[core]
        needed = (matrix.minimum(0) @ ceilings < self.lower) | (matrix.maximum(0) @ ceilings > self.upper)
        columns = matrix[needed].tocsc()
        model.add_empty_rows(self.lower[needed], self.upper[needed])
        model.add_columns(self.costs[core], ceilings, columns.indptr[:-1], columns.indices, columns.data)
