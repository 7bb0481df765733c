"""The two outside rivals for squads: pymoo's NSGA-II, and HiGHS on the whole table."""

from typing import Any

import highspy
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.core.repair import Repair
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.operators.sampling.rnd import IntegerRandomSampling
from pymoo.optimize import minimize
from scipy import sparse

from optimizer import Plan
from optimizer.squad.outcomes import valid_front
from optimizer.squad.problem import SquadProblem
from optimizer.squad.table import Table


class _CodedSquads(Problem):
    """The paper's coding: each gene is a place in its role's list, sorted by cost. Scored a generation at a time."""

    def __init__(self, table: Table) -> None:
        lengths = table.able.sum(axis=1)
        self.table, self.people = table, np.nonzero(table.able)[1]
        self.starts = (lengths.cumsum() - lengths)[table.groups]
        last = lengths[table.groups] - 1
        super().__init__(n_var=len(last), n_obj=len(table.scores), n_ieq_constr=1, xl=0 * last, xu=last, vtype=int)

    def squads(self, genes: np.ndarray) -> np.ndarray:
        return self.people[genes.astype(int) + self.starts]

    def _evaluate(self, genes: np.ndarray, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        squads = self.squads(genes)
        sums = self.table.sums(squads)
        out["F"], out["G"] = -sums, self.table.violations(squads, sums)


class _RoundAndSort(Repair):
    def _do(self, problem: _CodedSquads, genes: np.ndarray, **kwargs: Any) -> np.ndarray:
        return np.sort(genes.round().astype(int) + problem.starts, axis=1) - problem.starts


def pymoo_nsga2(problem: SquadProblem, seed: int, eliminates_duplicates: bool) -> list[Plan]:
    coded = _CodedSquads(Table(problem))
    algorithm = NSGA2(
        pop_size=400,
        sampling=IntegerRandomSampling(),
        crossover=SBX(prob=0.5, vtype=float),
        mutation=PM(prob=1.0, prob_var=0.1, eta=30, vtype=float),
        repair=_RoundAndSort(),
        eliminate_duplicates=eliminates_duplicates,
    )
    population = minimize(coded, algorithm, ("n_gen", 300), seed=seed).pop
    return [coded.table.plan(squad) for squad in valid_front(coded.table, coded.squads(population.get("X")))]


def plain_highs(problem: SquadProblem) -> float | None:
    """The best score, with a binary for every candidate in every role of theirs, and HiGHS's defaults at gap 0."""
    table = Table(problem)
    roles, people = np.nonzero(table.able)
    columns, limited = np.arange(len(people), dtype=np.int32), table.limited()
    counts = np.eye(len(table.roles))[:, roles]
    minimums = table.scores[limited][:, people] * table.applies[limited][:, roles]
    once = sparse.csr_array((np.ones(len(people)), (people, columns)))[np.flatnonzero(table.able.sum(axis=0) > 1)]
    matrix = sparse.vstack([sparse.csr_array(np.vstack([counts, table.costs[people], minimums])), once], format="csr")
    lower = np.concatenate([table.counts, [0], (table.minimums - table.locked_sums)[limited], np.zeros(once.shape[0])])
    upper = np.concatenate([table.counts, [table.budget_left], np.full(len(limited), np.inf), np.ones(once.shape[0])])
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}.items():
        highs.setOptionValue(name, value)
    highs.addVars(len(columns), np.zeros(len(columns)), np.ones(len(columns)))
    highs.changeColsCost(len(columns), columns, -table.gains(table.weights)[roles, people])
    highs.changeColsIntegrality(len(columns), columns, np.ones(len(columns), dtype=np.uint8))
    highs.addRows(len(lower), lower, upper, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    return float(table.locked_sums @ table.weights - highs.getObjectiveValue())
