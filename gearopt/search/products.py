"""Lists the chains of gear pairs in a very tight window, by joining products of teeth.

The ratio is the product of the driven gears over that of the drivers, whichever meets which. So the distinct
products of each are sorted and joined, and only the few that match are factorised and paired.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations, product
from math import comb, inf

import numpy as np

from gearopt.arrays import Array, blocks_by_weight, expand_ranges, first_of_each, growing_blocks
from gearopt.search.bounds import Bounds
from gearopt.search.clock import Clock
from gearopt.search.line import Line
from gearopt.search.ranking import Ranking
from gearopt.search.walk import Listing

# A product, its least sum of teeth and its largest gear are packed into one integer and sorted together.
_SUM_BITS, _GEAR_BITS = 12, 10
_PRODUCT_BITS = 63 - _SUM_BITS - _GEAR_BITS
_MOST_TOOTH_SETS = 72_000_000  # four gears of up to 200 teeth; about 0.6 GB
_MOST_AT_ONCE = 200_000


@dataclass(frozen=True)
class _Products:
    """The distinct products of 1, 2, ... gears, each sorted, and the least sum of teeth of each of the last."""

    teeth: Array
    levels: list[Array]
    least_sums: Array

    def factorise(self, products: Array, most_sums: Array) -> tuple[Array, Array]:
        """Return every set of gears with one of these products, as (which product, teeth)."""
        owners, sets = np.arange(len(products)), np.empty((len(products), 0), dtype=np.int64)
        for level in reversed(self.levels[:-1]):
            fitting = products[:, None] % self.teeth == 0
            if sets.shape[1]:
                fitting &= self.teeth <= sets[:, -1:]
            which, gear = np.nonzero(fitting)
            rest = products[which] // self.teeth[gear]
            known = level[np.minimum(np.searchsorted(level, rest), len(level) - 1)] == rest
            which, products = which[known], rest[known]
            owners, sets = owners[which], np.column_stack([sets[which], self.teeth[gear[known]]])
        kept = sets.sum(axis=1) <= most_sums[owners]
        return owners[kept], sets[kept]


def _products(teeth: Array, count: int, low: float, high: float, most_sum: float, clock: Clock) -> _Products:
    """Return the products of `count` gears that lie from low to high."""
    products, sums, largest = (
        np.ones(1, dtype=np.int64),
        np.zeros(1, dtype=np.int64),
        np.zeros(1, dtype=np.int64),
    )
    levels = [products]
    for left in reversed(range(count)):
        # Gears are added in rising order, so only sets that end no higher are extended.
        order = np.argsort(largest, kind="stable")
        products, sums, ends = products[order], sums[order], np.searchsorted(largest[order], teeth, "right")
        parts = []
        for gear, end in zip(teeth.tolist(), ends, strict=True):
            clock.check(end // 2)
            longer, total = products[:end] * gear, sums[:end] + gear
            kept = (longer >= low / float(teeth[-1]) ** left) & (longer <= high / gear**left)
            kept &= total <= most_sum - left * gear
            parts.append((longer[kept] << _SUM_BITS | total[kept]) << _GEAR_BITS | gear)
        packed = np.concatenate(parts)
        del parts
        packed.sort()
        packed = packed[first_of_each(packed >> _SUM_BITS + _GEAR_BITS)]
        products, largest = packed >> _SUM_BITS + _GEAR_BITS, packed & (1 << _GEAR_BITS) - 1
        sums = packed >> _GEAR_BITS & (1 << _SUM_BITS) - 1
        levels.append(products)
    return _Products(teeth, levels, sums)


class ProductJoin:
    """The join over the rows that are still within the bounds."""

    def __init__(self, bounds: Bounds, ranking: Ranking) -> None:
        self.line, self.ranking, self.clock = bounds.line, ranking, bounds.clock
        self._row_costs = [bounds.row_costs(position) for position in range(len(self.line))]
        alive = [
            (table, np.isfinite(costs))
            for table, costs in zip(self.line.tables, self._row_costs, strict=True)
        ]
        self._drivers = np.unique(np.concatenate([table.under[rows] for table, rows in alive]))
        self._driven = np.unique(np.concatenate([table.over[rows] for table, rows in alive]))
        per_stage = min(
            (costs / (table.over + table.under)).min()
            for table, costs in zip(self.line.tables, self._row_costs, strict=True)
        )
        adds_up = self.line.objective.combine is np.add
        self._cost_per_tooth = float(per_stage) / (1 if adds_up else len(self.line))

    @property
    def effort(self) -> float:
        """How many sets of gears there are to go through; infinite if they would not fit in memory."""
        count, most = len(self.line), int(max(self._drivers[-1], self._driven[-1]))
        packs = most**count < 1 << _PRODUCT_BITS and most * count < 1 << _SUM_BITS and most < 1 << _GEAR_BITS
        sets = comb(max(len(self._drivers), len(self._driven)) + count - 1, count)
        return sets if packs and sets <= _MOST_TOOTH_SETS else inf

    def every_chain(self) -> Listing:
        """List every chain that may meet the cut-off."""
        count, cutoff = len(self.line), self.ranking.cutoff
        most_sum = self._most_sum()
        fewest, most = (float(self._driven[end]) ** count for end in (0, -1))
        spare_sum = most_sum - count * self._driven[0]
        drivers = _products(
            self._drivers, count, fewest / cutoff.high, most / max(cutoff.low, 1e-300), spare_sum, self.clock
        )
        if not len(drivers.least_sums):
            return
        ends, spare_sum = drivers.levels[-1][[0, -1]], most_sum - drivers.least_sums.min()
        driven = _products(
            self._driven, count, ends[0] * cutoff.low, ends[1] * cutoff.high, spare_sum, self.clock
        )
        for under, over in self._matches(drivers, driven):
            yield from self._chains_of(drivers, driven, under, over)

    def _most_sum(self) -> float:
        return self.ranking.cutoff.ceiling / self._cost_per_tooth if self._cost_per_tooth else inf

    def _matches(self, drivers: _Products, driven: _Products) -> Iterator[tuple[Array, Array]]:
        """Yield the places of driver and driven products whose quotient may do, the most promising first."""
        unders, overs = drivers.levels[-1], driven.levels[-1].astype(float)
        for block in growing_blocks(len(unders), 4096, _MOST_AT_ONCE):
            cutoff = self.ranking.cutoff
            first = np.searchsorted(overs, unders[block] * cutoff.low)
            last = np.searchsorted(overs, unders[block] * cutoff.high, "right")
            for part in blocks_by_weight(last - first, _MOST_AT_ONCE):
                under, over = expand_ranges(first[part], last[part])
                self.clock.check(len(under) + part.stop - part.start)
                under += block.start + part.start
                floor = (drivers.least_sums[under] + driven.least_sums[over]) * self._cost_per_tooth
                for some in self.ranking.best_first(floor, overs[over] / unders[under], 32, 4096):
                    yield under[some], over[some]

    def _chains_of(self, drivers: _Products, driven: _Products, under: Array, over: Array) -> Listing:
        most_sum = self._most_sum()
        of_drivers, driver_sets = drivers.factorise(
            drivers.levels[-1][under], most_sum - driven.least_sums[over]
        )
        of_driven, driven_sets = driven.factorise(
            driven.levels[-1][over], most_sum - drivers.least_sums[under]
        )
        first, last = np.searchsorted(of_driven, of_drivers), np.searchsorted(of_driven, of_drivers, "right")
        orders = tooth_orders(self.line, keep_one_order=all(self.line.follows_its_like[1:]))
        for part in blocks_by_weight((last - first) * len(orders[0]), _MOST_AT_ONCE):
            which, mates = expand_ranges(first[part], last[part])
            self.clock.check(len(which) * len(orders[0]))
            sets = driver_sets[part][which], driven_sets[mates]
            cheap = sets[0].sum(axis=1) + sets[1].sum(axis=1) <= self._most_sum()
            arranged = (
                teeth[cheap][:, order].reshape(-1, len(self.line))
                for teeth, order in zip(sets, orders, strict=True)
            )
            chains = self.line.chains_with(*arranged)
            yield chains, self.line.chain_costs(chains, self._row_costs)


def tooth_orders(line: Line, keep_one_order: bool) -> tuple[Array, Array]:
    """Return every way to place a set of drivers and a set of driven gears, as two arrays of indices."""
    every = list(permutations(range(len(line))))
    drivers, driven = zip(*product(every[:1] if keep_one_order else every, every), strict=True)
    return np.array(drivers), np.array(driven)
