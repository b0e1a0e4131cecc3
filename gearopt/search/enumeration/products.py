"""Lists the selections of gear pairs in a very tight window, by joining products of teeth.

The ratio is the product of the driven gears over that of the drivers, whichever meets which. So the distinct
products of each are sorted and joined, and only the few that match are factorised and paired.
"""

from collections.abc import Iterator
from functools import cached_property
from math import comb, factorial, inf

import numpy as np

from gearopt.arrays import Array, blocks_by_weight, expand_ranges, first_of_each, growing_blocks, take
from gearopt.search.bounds.arcs import Bounds
from gearopt.search.enumeration.pairing import pairings
from gearopt.search.enumeration.tooth_sets import Products, factorise, least_sum, products_of
from gearopt.search.enumeration.walk import Enumeration
from gearopt.search.ranking import Ranking

_MOST_AT_ONCE = 200_000
_FACTORISED_AT_ONCE = 1024
_FIRST_SPARE_TEETH, _SPARE_GROWTH = 8, 1.3

Matches = Iterator[tuple[Products, Products, float]]
"""Batches of driver products, each with a driven product that may make the ratio, and a limit on all the teeth."""


class ProductJoin:
    """The join over the rows that are still within the bounds. It may raise `GaveUp`."""

    def __init__(self, bounds: Bounds, ranking: Ranking) -> None:
        self.problem, self.ranking, self.clock = bounds.problem, ranking, bounds.clock
        self._count, self._least_cost = len(self.problem), bounds.least_cost
        self._row_costs = [bounds.row_costs(position) for position in range(self._count)]
        tables = list(zip(self.problem.tables, self._row_costs, strict=True))
        self._drivers = np.unique(np.concatenate([table.denominator[costs < inf] for table, costs in tables]))
        self._driven = np.unique(np.concatenate([table.numerator[costs < inf] for table, costs in tables]))
        per_stage = min(float((costs / (table.numerator + table.denominator)).min()) for table, costs in tables)
        self._is_symmetric = all(self.problem.follows_its_like[1:])
        self._cost_per_tooth = per_stage / (1 if self.problem.objective.combine is np.add else self._count)

    @property
    def tooth_sets(self) -> int:
        """How many sets of gears there may be to go through."""
        return comb(max(len(self._drivers), len(self._driven)) + self._count - 1, self._count)

    def every_selection(self) -> Enumeration:
        """List every selection that may meet the cut-off."""
        matches = self._exact_matches() if self.ranking.target.is_exact else self._window_matches()
        for drivers, driven, most_sum in matches:
            self.clock.check(len(drivers.values))
            floor = (drivers.least_sums + driven.least_sums) * self._cost_per_tooth
            for some in self.ranking.best_first(floor, driven.values / drivers.values, 32, _FACTORISED_AT_ONCE):
                yield from self._selections_of(take(drivers, some), take(driven, some), min(most_sum, self._most_sum))

    @property
    def _most_sum(self) -> float:
        """Of all the teeth of a train that meets the cut-off."""
        return self.ranking.cutoff.ceiling / self._cost_per_tooth if self._cost_per_tooth else inf

    def _side(self, teeth: Array, other: Array, low: float, high: float, most_sum: float) -> Products:
        """Return the products of one side, when the other side's is from `low` to `high` times as large."""
        count, low = self._count, max(low, 1e-300)
        fewest, most = float(other[0]) ** count, float(other[-1]) ** count
        affordable = (most_sum / (count + least_sum(low, count))) ** count * (1 + 1e-6)
        spare_sum = most_sum - float(least_sum(max(fewest, float(teeth[0]) ** count * low), count))
        return products_of(teeth, count, fewest / high, min(most / low, affordable), spare_sum, self.clock)

    def _window_matches(self) -> Matches:
        cutoff, most_sum = self.ranking.cutoff, self._most_sum
        drivers = self._side(self._drivers, self._driven, cutoff.low, cutoff.high, most_sum)
        if not len(drivers.values):
            return
        driven = self._side(self._driven, self._drivers, 1 / cutoff.high, 1 / max(cutoff.low, 1e-300), most_sum)
        driven_products = driven.values.astype(float)
        for block in growing_blocks(len(drivers.values), 64, _MOST_AT_ONCE):
            cutoff, driver_products = self.ranking.cutoff, drivers.values[block]
            first, last = (
                np.searchsorted(driven_products, driver_products * cutoff.low),
                np.searchsorted(driven_products, driver_products * cutoff.high, "right"),
            )
            for part in blocks_by_weight(last - first, _MOST_AT_ONCE):
                which, mates = expand_ranges(first[part], last[part])
                yield take(drivers, which + block.start + part.start), take(driven, mates), most_sum

    def _exact_matches(self) -> Matches:
        """The smaller product fixes the larger, so only one side is listed, under a rising limit on teeth."""
        ratio = self.ranking.target.window.low
        sides = (self._drivers, self._driven) if ratio >= 1 else (self._driven, self._drivers)
        times, share = max(ratio, 1 / ratio).as_integer_ratio()
        largest = int(sides[1][-1]) ** self._count
        if times > largest or largest >= 2**63:
            yield from self._window_matches() if times <= largest else ()
            return
        every_sum = self._count * float(sides[0][-1] + sides[1][-1])
        spare = _FIRST_SPARE_TEETH if self._least_cost else inf
        while True:
            most_sum = min(self._least_cost / (self._cost_per_tooth or 1) + spare, self._most_sum, every_sum)
            small = self._side(*sides, times / share * (1 - 1e-9), times / share * (1 + 1e-9), most_sum)
            small = take(small, (small.values % share == 0) & (small.values // share <= largest // times))
            values = small.values // share * times
            large = Products(values, least_sum(values, self._count))
            small, large = take((small, large), small.least_sums + large.least_sums <= most_sum)
            yield (small, large, most_sum) if ratio >= 1 else (large, small, most_sum)
            if most_sum >= min(self._most_sum, every_sum):
                return
            spare *= _SPARE_GROWTH

    def _selections_of(self, drivers: Products, driven: Products, most_sum: float) -> Enumeration:
        # The smaller products have fewer factors, and most of their sets cannot mesh with enough teeth.
        reduces = self.ranking.target.reduces
        small, large = (drivers, driven) if reduces else (driven, drivers)
        teeth = (self._drivers, self._driven) if reduces else (self._driven, self._drivers)
        of_small, small_sets = factorise(small.values, teeth[0], self._count, most_sum - large.least_sums, self.clock)
        most_mates = np.sort(self._most_mates[small_sets], axis=1)
        meshing = most_mates.prod(axis=1, dtype=float) >= large.values[of_small] * (1 - 1e-9)
        of_small, small_sets, most_mates = take((of_small, small_sets, most_mates), meshing)
        left = of_small[first_of_each(of_small)]
        of_left, large_sets = factorise(
            large.values[left], teeth[1], self._count, (most_sum - small.least_sums)[left], self.clock
        )
        first, last = (np.searchsorted(left[of_left], of_small, side) for side in ("left", "right"))
        for part in blocks_by_weight(last - first, _MOST_AT_ONCE):
            which, mates = expand_ranges(first[part], last[part])
            self.clock.check(len(which))
            which, mates = take((which, mates), np.all(large_sets[mates, ::-1] <= most_mates[part][which], axis=1))
            sets = small_sets[part][which], large_sets[mates]
            driver_sets, driven_sets = sets if reduces else sets[::-1]
            yield from self._paired(driver_sets, driven_sets, most_sum)

    def _paired(self, drivers: Array, driven: Array, most_sum: float) -> Enumeration:
        sums = drivers.sum(axis=1) + driven.sum(axis=1)
        order = np.argsort(sums, kind="stable")
        for block in growing_blocks(len(order), 8, max(_MOST_AT_ONCE // self._pairings, 1)):
            some = order[block][sums[order[block]] <= min(self._most_sum, most_sum)]
            if not len(some):
                return
            self.clock.check(len(some) * self._pairings)
            selections = pairings(self.problem, drivers[some], driven[some], self._row_costs, self._is_symmetric)
            yield selections, self.problem.selection_costs(selections, self._row_costs)

    @cached_property
    def _most_mates(self) -> Array:
        """By the teeth of a gear on the side with the smaller product, the most that any mate of it has."""
        most = np.zeros(max(self._drivers[-1], self._driven[-1]) + 1, dtype=np.int64)
        for table, costs in zip(self.problem.tables, self._row_costs, strict=True):
            gears, mates = (
                (table.denominator, table.numerator)
                if self.ranking.target.reduces
                else (table.numerator, table.denominator)
            )
            np.maximum.at(most, gears[costs < inf], mates[costs < inf])
        return most

    @property
    def _pairings(self) -> int:
        orders = factorial(self._count)
        return orders if self._is_symmetric else orders**2
