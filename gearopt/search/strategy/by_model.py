"""Hands a problem to the constraint model: as options, or where the teeth alone tell its cost, as teeth."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from gearopt.arrays import Array
from gearopt.errors import InputError
from gearopt.request.request import Settings
from gearopt.search.bounds.arcs import Bounds, unloaded_costs
from gearopt.search.bounds.options import expected_options, stage_options
from gearopt.search.clock import Clock
from gearopt.search.enumeration.walk import Enumeration
from gearopt.search.errors import GaveUp
from gearopt.search.model.loading import load_cp_sat
from gearopt.search.model.options import StageOptions, unsized_options
from gearopt.search.problem import Problem
from gearopt.search.ranking import Ranking

_MOST_OPTIONS = 400_000  # before any ceiling
# A large model lists its solutions slowly, so it is first asked only for those within these shares of the floor.
_LARGE_MODEL, _EXCESSES = 3000, (0.01, 0.02, 0.04, 0.08, 0.16, 0.32, 0.64)
_MOST_TABLED_ROWS = 3000  # CP-SAT takes minutes to load a long table, and cannot be stopped meanwhile
_MOST_CONFLICTS, _MOST_SOLUTIONS = 3000, 1024  # past either, the walk is far quicker


@dataclass(frozen=True)
class ModelSearch:
    """Lists every selection of a problem that may meet a ranking's cut-off, by CP-SAT."""

    problem: Problem
    ranking: Ranking
    settings: Settings
    clock: Clock

    def within(self, bounds: Bounds, may_give_up: bool) -> Enumeration:
        """List what the bounds have left. Where another method stands by, this one may raise `GaveUp`."""
        row_costs, is_loaded = bounds.all_row_costs(), self.problem.request.load.is_loaded
        teeth_will_do = _suits_the_tooth_model(self.problem, row_costs)
        if is_loaded or not teeth_will_do:
            try:
                return (yield from self._by_options(bounds, may_give_up))
            except GaveUp as too_large:
                if may_give_up:
                    raise
                if not teeth_will_do:
                    raise InputError(self._too_large()) from too_large
        # Under load this model holds more trains than it need, but it is the smaller one.
        yield from self._by_teeth(row_costs)

    def unnarrowed(self) -> tuple[Enumeration, list[Array]]:
        """Return the enumeration of the whole problem, and a floor under the cost of each row of each table."""
        problem = self.problem
        if not problem.request.load.is_loaded:
            row_costs = [unloaded_costs(problem, position, self.clock) for position in range(len(problem))]
            if _suits_the_tooth_model(problem, row_costs):
                return self._by_teeth(row_costs), row_costs
        # With no ceiling, these are all the rows that can reach the window and carry their load.
        bounds = Bounds(problem, replace(self.ranking.cutoff, ceiling=inf), self.clock)
        return self.within(bounds, may_give_up=False), bounds.all_row_costs()

    def _too_large(self) -> str:
        flag, other = ("--solver cp-sat", "auto") if self.settings.narrowing else ("--no-narrowing", "cp-sat")
        return (
            f"with {flag}, the stages have too many options of teeth, module and width for the model; "
            f"use --solver {other} in its place, or narrow --teeth."
        )

    def _options(self, bounds: Bounds) -> list[StageOptions]:
        if not self.problem.request.load.is_loaded:
            tables = zip(bounds.all_row_costs(), self.problem.tables, strict=True)
            return [unsized_options(costs, table.own_module) for costs, table in tables]
        if expected_options(bounds) > _MOST_OPTIONS:
            raise GaveUp
        return stage_options(bounds, self.ranking.cutoff)

    def _by_options(self, bounds: Bounds, may_give_up: bool) -> Enumeration:
        if not len(bounds):
            return
        options, count = self._options(bounds), 0
        load_cp_sat()
        from gearopt.search.model.solve import every_choice

        costs = [each.cost + each.margin for each in options]
        workers, most_conflicts = self.settings.workers, _MOST_CONFLICTS if may_give_up else None
        excesses = _EXCESSES if sum(map(len, options)) > _LARGE_MODEL and not self.ranking.closest else ()
        for assumed in (*(bounds.least_cost * (1 + excess) for excess in excesses), inf):
            ranking = self.ranking.below(assumed)
            for taken in every_choice(self.problem, options, ranking, self.clock, workers, most_conflicts):
                rows = [each.rows[column] for each, column in zip(options, taken.T, strict=True)]
                yield np.column_stack(rows), self.problem.selection_costs(taken, costs)
                if may_give_up and (count := count + len(taken)) > _MOST_SOLUTIONS:
                    raise GaveUp
            if self.ranking.cutoff.ceiling <= assumed:
                return

    def _by_teeth(self, row_costs: Sequence[Array]) -> Enumeration:
        load_cp_sat()
        from gearopt.search.model.solve import every_tooth_set

        for selections in every_tooth_set(self.problem, row_costs, self.ranking, self.clock, self.settings.workers):
            yield selections, self.problem.selection_costs(selections, row_costs)


def _suits_the_tooth_model(problem: Problem, row_costs: Sequence[Array]) -> bool:
    """That model looks a stage's cost up in a table, unless it is the sum or the larger of a pair's teeth."""
    for table, costs in zip(problem.tables, row_costs, strict=True):
        rows = np.flatnonzero(np.isfinite(costs))
        counts = (
            table.denominator[rows] + table.numerator[rows],
            np.maximum(table.denominator[rows], table.numerator[rows]),
        )
        counts_teeth = table.is_pair and any(np.array_equal(costs[rows], each) for each in counts)
        if len(rows) > _MOST_TABLED_ROWS and not counts_teeth:
            return False
    return True
