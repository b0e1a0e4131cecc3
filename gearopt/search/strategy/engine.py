"""The search of one problem: narrow it, then list everything that is left. Only that enumeration proves anything."""

from collections.abc import Sequence
from fractions import Fraction
from math import inf, prod

import numpy as np

from gearopt.arrays import Array
from gearopt.request.request import Settings
from gearopt.search.bounds.arcs import RATING_EFFORT, Bounds, unloaded_costs
from gearopt.search.bounds.box import is_stacked, narrow_by_box
from gearopt.search.clock import Clock
from gearopt.search.enumeration.products import ProductJoin
from gearopt.search.enumeration.tooth_sets import TooManySets
from gearopt.search.enumeration.walk import Enumeration, Walk
from gearopt.search.problem import Problem
from gearopt.search.ranking import Ranking
from gearopt.search.sizing.sizer import TrainSizer

# These steer the effort, never the answer.
_FIRST_BEAM, _WIDEST_BEAM = 256, 262_144  # partial trains; the beam doubles with each halving of the bins
_MOST_ARCS, _NARROWEST_BIN = 3_000_000, 2e-4  # where halving stops
_BIN_FOR_BOX, _FEW_ARCS = 0.05, 20_000  # either makes it worth pairing the last two stages in a box
_QUICK_WALK = 30_000  # partial trains
_TIGHT_WINDOW = 1e-4
_CP_SAT_CHOICES_OF_TWO_STAGES, _CP_SAT_CHOICES = 3000, 30_000
_TOOTH_SETS_PER_BEAM = 512  # the join goes through about this many while a beam follows one train
_JOINABLE_SETS = 72_000_000  # four gears of up to 200 teeth
_BEAM_BEFORE_AN_EXACT_JOIN = 8192
_SCOUTED_ROWS, _LEAST_STRIDE, _SCOUTING_ROUNDS = 10_000, 8, 3
_SCOUTED_TOLERANCES = (Fraction(1, 10**4), Fraction(1, 100))
_FIRST_SIZED, _MOST_SIZED = 64, 4096  # selections at a time


class ProblemSearch:
    """Offers a ranking the trains of one problem."""

    def __init__(self, problem: Problem, ranking: Ranking, settings: Settings, clock: Clock) -> None:
        self.problem, self.ranking, self.settings, self.clock = problem, ranking, settings, clock
        self._sizer = TrainSizer(problem)
        self._bounds: Bounds | None = None
        self._beam = _FIRST_BEAM
        self._join_fits, self._done = True, False

    @property
    def least_cost(self) -> float:
        """A floor under any train of this problem that could still enter the ranking."""
        return inf if self._done else 0.0 if self._bounds is None else self._bounds.least_cost

    def start(self) -> None:
        """Find a floor and, usually, some designs: enough to tell which problems are worth finishing first."""
        self.clock.task = str(self.problem)
        if not self.settings.narrowing:
            return
        stride = max(len(table) for table in self.problem.tables) // _SCOUTED_ROWS
        if stride >= _LEAST_STRIDE and not self.ranking.is_full:
            ranking = self.ranking.within(_SCOUTED_TOLERANCES[-1]) if self.ranking.closest else self.ranking
            # An even stride would see only every other tooth count.
            self._scout(ranking, stride | 1)
        self._bounds = bounds = Bounds(self.problem, self.ranking.cutoff, self.clock)
        if not self.ranking.closest:
            self._try_a_beam(bounds)
        elif bounds.partial_trains() > _QUICK_WALK:
            # A beam follows the cheapest trains in the window, so it must be given one near the target.
            for tolerance in _SCOUTED_TOLERANCES:
                if not self.ranking.is_full:
                    self._scout(self.ranking.within(tolerance))

    def finish(self) -> None:
        """Offer the ranking every train that could enter it."""
        self.clock.task = str(self.problem)
        if self._bounds is None:
            row_costs = [unloaded_costs(self.problem, position) for position in range(len(self.problem))]
            self._offer(self._by_cp_sat(row_costs), row_costs)
        else:
            self._narrow_and_list(self._bounds)
        self._bounds, self._done = None, True

    def _scout(self, ranking: Ranking, stride: int = 1) -> None:
        """Find some good designs in a part of the problem, so that most of the rest is never looked at."""
        sample = Bounds(self.problem, ranking.cutoff, self.clock, stride)
        for halvings in range(_SCOUTING_ROUNDS if len(self.problem) > 2 else 1):
            if halvings:
                sample.halve(ranking.cutoff)
            if len(sample):
                self._offer(Walk(sample, ranking).beam(_FIRST_BEAM), self._row_costs(sample), _FIRST_BEAM)
            if self.ranking.closest and self.ranking.is_full:
                return

    def _narrow_and_list(self, bounds: Bounds) -> None:
        """Halve the bins and widen the beam until some way to enumerate the rest suits."""
        bounds.prune(self.ranking.cutoff)
        while self._narrowed_by_box(bounds):
            if enumeration := self._suitable_enumeration(bounds):
                try:
                    return self._offer(enumeration, self._row_costs(bounds))
                except TooManySets:
                    self._join_fits = False
            if len(bounds) <= _MOST_ARCS / 2 and bounds.width > _NARROWEST_BIN:
                bounds.halve(self.ranking.cutoff)
            self._try_a_beam(bounds)
            bounds.prune(self.ranking.cutoff)
        return None

    def _narrowed_by_box(self, bounds: Bounds) -> bool:
        """Once the bins are fine enough for it to pay. Tell whether any arc is left."""
        is_worth_it = bounds.width <= _BIN_FOR_BOX or len(self.problem) == 2 or len(bounds) <= _FEW_ARCS
        if len(bounds) and is_stacked(self.problem) and is_worth_it:
            narrow_by_box(bounds, self.ranking.cutoff)
        return len(bounds) > 0

    def _suitable_enumeration(self, bounds: Bounds) -> Enumeration | None:
        """Return a way to list what is left, or None if narrowing further should pay."""
        cutoff, row_costs = self.ranking.cutoff, self._row_costs(bounds)
        is_tight = self.ranking.closest or cutoff.high < cutoff.low * (1 + _TIGHT_WINDOW)
        suits_cp_sat = self._is_about_teeth_alone and (self.ranking.target.is_exact or not is_tight)
        is_stalled = self._beam > _WIDEST_BEAM or bounds.width <= _NARROWEST_BIN

        if suits_cp_sat and cutoff.ceiling < inf and _is_small_for_cp_sat(row_costs):
            return self._by_cp_sat(row_costs)
        if bounds.partial_trains() <= max(4 * self._beam, 0 if suits_cp_sat else _QUICK_WALK):
            return Walk(bounds, self.ranking).every_selection()
        if is_tight and self.problem.is_all_pairs and self._join_fits:
            join = ProductJoin(bounds, self.ranking)
            if is_stalled or self._is_time_for(join, bounds):
                return join.every_selection()
        if is_stalled and suits_cp_sat and is_tight:
            # Bounds on the ratio so far know nothing of prime factors, which CP-SAT reasons about.
            return self._by_cp_sat(row_costs)
        return Walk(bounds, self.ranking).every_selection() if is_stalled else None

    def _is_time_for(self, join: ProductJoin, bounds: Bounds) -> bool:
        if self.ranking.target.is_exact and not self.problem.request.load.is_loaded:
            finds_nothing = not self.ranking.solutions and len(bounds) > _MOST_ARCS / 3
            return self._beam >= _BEAM_BEFORE_AN_EXACT_JOIN or finds_nothing
        # Narrowing gains nothing without a ceiling.
        if self.ranking.cutoff.ceiling == inf and join.tooth_sets <= _JOINABLE_SETS:
            return True
        return join.tooth_sets <= self._beam * _TOOTH_SETS_PER_BEAM

    @property
    def _is_about_teeth_alone(self) -> bool:
        """Whether the CP-SAT model states the whole problem. Under load, size depends on the stages before."""
        request = self.problem.request
        counts_teeth = request.objective in ("teeth", "largest") and not self.ranking.closest
        return counts_teeth and self.problem.is_all_pairs and not request.load.is_loaded

    def _try_a_beam(self, bounds: Bounds) -> None:
        if len(bounds):
            self._offer(Walk(bounds, self.ranking).beam(self._beam), self._row_costs(bounds), self._beam / 4)
        self._beam *= 2

    def _by_cp_sat(self, row_costs: Sequence[Array]) -> Enumeration:
        from gearopt.search.model.solve import every_tooth_set

        for selections in every_tooth_set(self.problem, row_costs, self.ranking, self.clock, self.settings.workers):
            yield selections, self.problem.selection_costs(selections, row_costs)

    def _row_costs(self, bounds: Bounds) -> list[Array]:
        return [bounds.row_costs(position) for position in range(len(self.problem))]

    def _offer(self, enumeration: Enumeration, row_costs: Sequence[Array], most_selections: float = inf) -> None:
        for selections, floors in enumeration:
            first = _FIRST_SIZED * (8 if self.ranking.cutoff.ceiling < inf else 1)
            for some in self.ranking.best_first(floors, self.problem.ratios(selections), first, _MOST_SIZED):
                self._sizer.offer(selections[some], row_costs, self.ranking)
                self.clock.check(RATING_EFFORT * len(some))
                if (most_selections := most_selections - len(some)) <= 0:
                    return


def _is_small_for_cp_sat(row_costs: Sequence[Array]) -> bool:
    """With its widest stage left to follow from the rest, a train is this many choices."""
    *others, _ = sorted(int(np.isfinite(costs).sum()) for costs in row_costs)
    return prod(others) <= (_CP_SAT_CHOICES if len(others) > 1 else _CP_SAT_CHOICES_OF_TWO_STAGES)
