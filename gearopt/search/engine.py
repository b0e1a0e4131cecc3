"""The search of one line: narrow it, then list everything that is left. Only that listing proves anything."""

from collections.abc import Sequence
from math import inf, log, prod

import numpy as np

from gearopt.arrays import Array
from gearopt.request.request import Settings
from gearopt.search.assembly import Assembly
from gearopt.search.bounds import RATING_EFFORT, Bounds, unloaded_costs
from gearopt.search.clock import Clock
from gearopt.search.line import Line
from gearopt.search.products import ProductJoin
from gearopt.search.ranking import Ranking
from gearopt.search.walk import Listing, Walk

# These steer the effort, never the answer.
_FIRST_BEAM, _WIDEST_BEAM = 256, 262_144
_MOST_ARCS = 3_000_000
_NARROWEST_BIN = 2e-4
_QUICK_WALK = 30_000  # partial trains
_TIGHT_WINDOW = 1e-4
_TOOTH_SETS_PER_BEAM = 512  # the join goes through about this many while a beam follows one train
_FEW_TRAINS = 2000
_FIRST_ASSEMBLED, _MOST_ASSEMBLED = 64, 4096


class LineSearch:
    """Offers a ranking the trains of one line."""

    def __init__(self, line: Line, ranking: Ranking, settings: Settings, clock: Clock) -> None:
        self.line, self.ranking, self.settings, self.clock = line, ranking, settings, clock
        self._assembly = Assembly(line)
        self._bounds: Bounds | None = None
        self._beam = _FIRST_BEAM
        self._done = False

    @property
    def least_cost(self) -> float:
        """A floor under any train of this line that could still enter the ranking."""
        return inf if self._done else 0.0 if self._bounds is None else self._bounds.least_cost

    def start(self) -> None:
        """Find a floor and, usually, some designs: enough to tell which lines are worth finishing first."""
        self.clock.task = str(self.line)
        if self.settings.narrowing:
            self._bounds = Bounds(self.line, self.ranking.cutoff, self.clock)
            if len(self._bounds) and not (self.ranking.closest and self._is_quick_to_walk(self._bounds)):
                self._try_a_beam(self._bounds)

    def finish(self) -> None:
        self.clock.task = str(self.line)
        if self._bounds is None:
            row_costs = [unloaded_costs(self.line, position) for position in range(len(self.line))]
            self._offer(self._by_cp_sat(row_costs), row_costs)
        elif listing := self._narrow(self._bounds):
            self._offer(listing, self._row_costs(self._bounds))
        self._bounds, self._done = None, True

    def _narrow(self, bounds: Bounds) -> Listing | None:
        """Halve the bins and widen the beam until some way of listing the rest suits. None if nothing is left."""
        while True:
            bounds.prune(self.ranking.cutoff)
            if not len(bounds):
                return None
            if listing := self._suitable_listing(bounds):
                return listing
            if len(bounds) <= _MOST_ARCS / 2 and bounds.width > _NARROWEST_BIN:
                bounds.halve(self.ranking.cutoff)
            if len(bounds):
                self._try_a_beam(bounds)

    def _suitable_listing(self, bounds: Bounds) -> Listing | None:
        cutoff, row_costs = self.ranking.cutoff, self._row_costs(bounds)
        # With its widest stage left to follow from the rest, a train is this many choices.
        choices = prod(sorted(int(np.isfinite(costs).sum()) for costs in row_costs)[:-1])
        has_ceiling = cutoff.ceiling < inf and not self.ranking.closest
        if has_ceiling and len(self.line) > 1 and choices <= _FEW_TRAINS:
            return self._by_cp_sat(row_costs)
        if self._is_quick_to_walk(bounds):
            return Walk(bounds, self.ranking).every_chain()
        stalled = self._beam > _WIDEST_BEAM or bounds.width <= _NARROWEST_BIN
        if self.line.is_all_pairs and (self.ranking.closest or log(cutoff.high / cutoff.low) < _TIGHT_WINDOW):
            join = ProductJoin(bounds, self.ranking)
            if join.effort <= self._beam * _TOOTH_SETS_PER_BEAM or (stalled and join.effort < inf):
                return join.every_chain()
            # Bounds on the ratio so far know nothing of prime factors, which CP-SAT reasons about.
            if stalled and self.ranking.target.is_exact and not self.line.request.load.is_loaded:
                return self._by_cp_sat(row_costs)
        return Walk(bounds, self.ranking).every_chain() if stalled else None

    def _is_quick_to_walk(self, bounds: Bounds) -> bool:
        return bounds.partial_trains() <= max(_QUICK_WALK, 4 * self._beam)

    def _try_a_beam(self, bounds: Bounds) -> None:
        self._offer(Walk(bounds, self.ranking).beam(self._beam), self._row_costs(bounds), self._beam / 4)
        self._beam *= 2

    def _by_cp_sat(self, row_costs: Sequence[Array]) -> Listing:
        from gearopt.search.solver import every_chain

        return every_chain(self.line, row_costs, self.ranking, self.clock, self.settings.workers)

    def _row_costs(self, bounds: Bounds) -> list[Array]:
        return [bounds.row_costs(position) for position in range(len(self.line))]

    def _offer(self, listing: Listing, row_costs: Sequence[Array], most_chains: float = inf) -> None:
        for chains, floors in listing:
            first = _FIRST_ASSEMBLED * (8 if self.ranking.cutoff.ceiling < inf else 1)
            for some in self.ranking.best_first(floors, self.line.ratios(chains), first, _MOST_ASSEMBLED):
                self._assembly.offer(chains[some], row_costs, self.ranking)
                self.clock.best = self.ranking.best_cost
                self.clock.check(RATING_EFFORT * len(some))
                if (most_chains := most_chains - len(some)) <= 0:
                    return
