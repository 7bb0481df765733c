"""ESP (Zhao et al. 2021, Algorithm 1): NSGA-II with constraint domination on cost-sorted genes."""

import numpy as np

from optimizer.results import Outcome
from optimizer.search import Search
from optimizer.selection import best_first, tournament
from optimizer.squad.genes import Coding
from optimizer.squad.outcomes import History, on_table, outcome_of, points_of
from optimizer.squad.table import Table


@on_table
def solve_esp(table: Table, search: Search) -> Outcome:
    coding, history = Coding(table, search), History(table, search)
    genes, generation = coding.random(), 0
    while True:
        squads = coding.squads(genes)
        sums = table.sums(squads)
        violations = table.violations(squads, sums)
        kept = best_first(sums, violations)[: coding.size]
        genes, squads = genes[kept], squads[kept]
        history.note(generation, sums[kept[violations[kept] == 0]])
        if generation >= coding.generations or search.should_stop():
            return outcome_of(table, squads, history)
        search.report(generation / coding.generations, lambda: points_of(table, squads))  # noqa: B023
        generation += 1
        mothers, fathers = (genes[tournament(len(genes), kept.shape, coding.rng)] for _parent in range(2))
        genes = np.unique(np.vstack([genes, coding.children(mothers, fathers)]), axis=0)
