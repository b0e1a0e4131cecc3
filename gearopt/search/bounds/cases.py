"""Splits a problem into cases, where a rule across stages keeps the floors far below every real train.

The bounds take each stage at its cheapest, whatever the others are. Once `module1 <= 2` is assumed, a rule such as
`module1 == module2` says something of stage 2 alone, and the floors rise.
"""

from copy import copy
from dataclasses import dataclass, replace
from fractions import Fraction
from math import inf, sqrt

import numpy as np

from gearopt.arrays import first_of_each, take
from gearopt.request.rules.names import SIZES, meaning_of
from gearopt.request.rules.syntax import Comparison
from gearopt.search.bounds.arcs import Bounds
from gearopt.search.candidates.base import Candidates
from gearopt.search.problem import Problem
from gearopt.search.ranking import Cutoff
from gearopt.search.rules.clauses import Clause
from gearopt.search.rules.narrowing import under_rules
from gearopt.search.rules.quantities import intervals_in_any_module

# These steer the effort, never the answer.
_MOST_CUTS, _FEW_CUTS = 12, 4
_TIGHT_WINDOW = 1e-3
_LEAST_GAP = 0.02  # between the floor and the ceiling, as a share
_GAP_PER_BIN = 2  # that the width of the bins explains
_FEW_TO_SCREEN, _FEW_TO_SIZE = 300_000, 3000  # partial trains
_NARROWEST_INTERVAL = 1.03  # from end to end, as a ratio


@dataclass(frozen=True)
class Case:
    """The bounds on those trains that meet some `cuts`."""

    bounds: Bounds
    cuts: tuple[Clause, ...] = ()

    def is_worth_splitting(self, cutoff: Cutoff) -> bool:
        """Tell whether many trains are left, for a gap that neither the bins nor a tight window explain."""
        bounds, problem = self.bounds, self.bounds.problem
        gap_may_be_another_rules = problem.request.box_matters or problem.shared_keys
        if not self._names or len(self.cuts) >= (_FEW_CUTS if gap_may_be_another_rules else _MOST_CUTS):
            return False
        is_tight = cutoff.high < cutoff.low * (1 + _TIGHT_WINDOW)
        if is_tight or not bounds.least_cost * (1 + _LEAST_GAP + _GAP_PER_BIN * bounds.width) < cutoff.ceiling < inf:
            return False
        # A rule on teeth is screened for a partial train; one on sizes only once a whole train is sized.
        names_sizes = any(meaning_of(name)[0] in SIZES for name in self._names)
        has_many = bounds.partial_trains() > (_FEW_TO_SIZE if names_sizes else _FEW_TO_SCREEN)
        return has_many and self._widest_name() is not None

    def halves(self, cutoff: Cutoff) -> list["Case"]:
        """Return two cases that have every train of this one between them, the more promising first."""
        name = self._widest_name()
        assert name is not None
        middle = Fraction(round(sqrt(np.prod(self._interval(name))), 3))
        halves = (self._assuming(Clause(Comparison(sign, name, middle)), cutoff) for sign in ("<=", ">"))
        return sorted(halves, key=lambda case: case.bounds.least_cost)

    def _assuming(self, cut: Clause, cutoff: Cutoff) -> "Case":
        problem, cuts = self.bounds.problem, (*self.cuts, cut)
        rows_left = [arcs.rows for arcs in self.bounds.arcs]
        tables = under_rules(problem.tables, (*problem.clauses, *cuts), self.bounds.clock.check, rows_left)
        bounds = copy(self.bounds)
        bounds.problem, bounds.arcs = Problem(problem.request, problem.types, tables), list(bounds.arcs)
        resized = [at for at in problem.positions_named_by(*SIZES) if _has_lost_sizes(problem.tables[at], tables[at])]
        for position, (table, arcs) in enumerate(zip(tables, bounds.arcs, strict=True)):
            if position in resized:
                arcs = replace(arcs, rated_at_nm=np.full(len(arcs.rows), -inf))
            if table.rules is not None:
                bounds.arcs[position] = take(arcs, np.flatnonzero(table.rules.allowed[arcs.rows].any(axis=1)))
        bounds.prune(cutoff)
        if resized and len(bounds):
            bounds.rate(cutoff)
        return Case(bounds, cuts)

    @property
    def _names(self) -> list[str]:
        """The names in rules across stages that can bear on the cost."""
        request = self.bounds.problem.request
        sizes_are_free = not request.load.is_loaded and request.objective in ("teeth", "largest")
        names = {name for clause in self.bounds.problem.clauses if len(clause.positions) > 1 for name in clause.names}
        return sorted(name for name in names if not (sizes_are_free and meaning_of(name)[0] in SIZES))

    def _widest_name(self) -> str | None:
        """Return the name whose value is least certain, if any is worth a cut."""
        name = max(self._names, key=self._spread, default=None)
        return name if name is not None and self._spread(name) > _NARROWEST_INTERVAL else None

    def _spread(self, name: str) -> float:
        low, high = self._interval(name)
        return high / low if low else 1.0

    def _interval(self, name: str) -> tuple[float, float]:
        """Return the least and the greatest value of a name, over the arcs that are left."""
        position = meaning_of(name)[1]
        table, rows = self.bounds.problem.tables[position], self.bounds.arcs[position].rows
        assert table.rules is not None
        low, high = intervals_in_any_module(table, [name], rows[first_of_each(rows)])[name]
        least, most = table.rules.intervals[name]
        return max(float(low.min()), least), min(float(high.max()), most)


def _has_lost_sizes(before: Candidates, after: Candidates) -> bool:
    """Tell whether a row that is left may cost more than it did."""
    assert before.rules is not None and after.rules is not None
    rows = after.rules.allowed.any(axis=1)
    return after.rules.on_width is not None or not np.array_equal(before.rules.allowed[rows], after.rules.allowed[rows])
