"""Hands a problem to the constraint model: its options under load, and otherwise its teeth."""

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
from gearopt.search.problem import Problem
from gearopt.search.ranking import Ranking

_MOST_OPTIONS = 400_000  # before any ceiling
# A large model lists its solutions slowly, so it is first asked only for those within these shares of the floor.
_LARGE_MODEL, _EXCESSES = 3000, (0.01, 0.02, 0.04, 0.08, 0.16, 0.32, 0.64)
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
        if self.problem.request.load.is_loaded and expected_options(bounds) <= _MOST_OPTIONS:
            try:
                return (yield from self._by_options(bounds, may_give_up))
            except GaveUp:
                if may_give_up:
                    raise
        # Under load this model holds more trains than it need, but it is the smaller one.
        yield from self._by_teeth(bounds.all_row_costs())

    def unnarrowed(self) -> tuple[Enumeration, list[Array]]:
        """Return the enumeration of the whole problem, and a floor under the cost of each row of each table."""
        problem = self.problem
        if not problem.request.load.is_loaded:
            row_costs = [unloaded_costs(problem, position, self.clock) for position in range(len(problem))]
            return self._by_teeth(row_costs), row_costs
        # With no ceiling, these are all the rows that can reach the window and carry their load.
        bounds = Bounds(problem, replace(self.ranking.cutoff, ceiling=inf), self.clock)
        depends_on_load = problem.request.objective not in ("teeth", "largest", "cost")
        if depends_on_load and (count := expected_options(bounds)) > _MOST_OPTIONS:
            raise InputError(
                f"--no-narrowing leaves these loaded stages some {round(count, -4):,} options of teeth, module and "
                f"width, and the model takes {_MOST_OPTIONS:,}; use --solver cp-sat in its place, or narrow --teeth."
            )
        return self.within(bounds, may_give_up=False), bounds.all_row_costs()

    def _by_options(self, bounds: Bounds, may_give_up: bool) -> Enumeration:
        if not len(bounds):
            return
        load_cp_sat()
        from gearopt.search.model.solve import every_choice

        options, count = stage_options(bounds, self.ranking.cutoff), 0
        costs = [each.cost + each.margin for each in options]
        workers, most_conflicts = self.settings.workers, _MOST_CONFLICTS if may_give_up else None
        excesses = _EXCESSES if sum(map(len, options)) > _LARGE_MODEL else ()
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
