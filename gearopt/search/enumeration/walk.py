"""Lists selections by extending partial trains along the arcs, the last stage by a join on its ratio."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gearopt.arrays import Array, blocks_by_weight, expand_ranges, growing_blocks, take
from gearopt.search.bounds.arcs import LOG_SLACK, Bounds
from gearopt.search.enumeration.index import GroupedIndex
from gearopt.search.enumeration.screen import Screen
from gearopt.search.problem import SharedKey
from gearopt.search.ranking import Ranking

_MOST_AT_ONCE = 200_000
_BRANCHES_PER_BEAM = 16

Enumeration = Iterator[tuple[Array, Array]]
"""Batches of (selections, a floor under the cost of each)."""


@dataclass(frozen=True)
class _Partial:
    """Trains as far as some position."""

    selections: Array
    log_ratio: Array
    spent: Array
    floor: Array  # under the whole train


class Walk:
    """A walk over the arcs as they stand. It reads the ranking's cut-off afresh at every step."""

    def __init__(self, bounds: Bounds, ranking: Ranking) -> None:
        self.bounds, self.ranking, self.problem = bounds, ranking, bounds.problem
        self._combine, self._last = self.problem.objective.combine, len(self.problem) - 1
        self._screen = Screen(self.problem)
        self._branches = [
            GroupedIndex(arcs.bins, self._combine(arcs.cost, arcs.after)) for arcs in bounds.arcs[: self._last]
        ]
        self._last_costs = bounds.row_costs(self._last)
        self._last_rows = np.flatnonzero(np.isfinite(self._last_costs))
        self._start = _Partial(np.empty((1, 0), dtype=np.intp), np.zeros(1), np.zeros(1), np.zeros(1))

    def every_selection(self) -> Enumeration:
        """List every selection that may meet the cut-off."""
        return self._descend(self._start)

    def beam(self, width: int) -> Enumeration:
        """List some promising selections, keeping `width` partial trains at each position. It proves nothing."""
        partial, budget = self._start, width * _BRANCHES_PER_BEAM
        for _ in range(self._last):
            first, last = self._open_branches(partial)
            last = np.minimum(last, first + budget // max(len(first), 1))
            partial = self._extend(partial, first, last, width)
        batches = []
        for batch in self._finish(partial):
            batches.append(batch)
            if (budget := budget - len(batch[1])) <= 0:
                break
        if batches:
            selections, floors = zip(*batches, strict=True)
            yield np.concatenate(selections), np.concatenate(floors)

    def _descend(self, partial: _Partial) -> Enumeration:
        if partial.selections.shape[1] == self._last:
            yield from self._finish(partial)
            return
        for block in growing_blocks(len(partial.floor), 16, _MOST_AT_ONCE):
            some = take(partial, block)
            first, last = self._open_branches(some)
            for part in blocks_by_weight(last - first, _MOST_AT_ONCE):
                yield from self._descend(self._extend(take(some, part), first[part], last[part]))

    def _open_branches(self, partial: _Partial) -> tuple[Array, Array]:
        allowance = self.problem.objective.allowance(self.ranking.cutoff.ceiling, partial.spent)
        branches = self._branches[partial.selections.shape[1]]
        return branches.between(self.bounds.bin_of(partial.log_ratio), -np.inf, allowance)

    def _extend(self, partial: _Partial, first: Array, last: Array, most: int | None = None) -> _Partial:
        """Return the trains one stage longer, the most promising first: all of them, or so many at most."""
        self.bounds.clock.check(int((last - first).sum()))
        position = partial.selections.shape[1]
        arcs, table = self.bounds.arcs[position], self.problem.tables[position]
        owners, places = expand_ranges(first, last)
        picked = self._branches[position].order[places]
        kept = np.flatnonzero(self._may_follow(partial, owners, arcs.rows[picked]))
        owners, picked = owners[kept], picked[kept]
        spent = self._combine(partial.spent[owners], arcs.cost[picked])
        floor = self._combine(spent, arcs.after[picked])
        order = _least_first(floor, most)
        owners, rows = owners[order], arcs.rows[picked[order]]
        selections = np.column_stack([partial.selections[owners], rows])
        return _Partial(selections, partial.log_ratio[owners] + table.log_ratio[rows], spent[order], floor[order])

    def _may_follow(self, partial: _Partial, owners: Array, rows: Array) -> Array:
        """Apply the shared keys and the screen, and keep one order of like stages: that of rising ratio."""
        position, alike = partial.selections.shape[1], self.problem.follows_its_like
        log_ratio, fitting = self.problem.tables[position].log_ratio, np.ones(len(rows), dtype=bool)
        for shared in self.problem.shared_keys:
            if shared.second == position:
                fitting &= shared.first_keys[partial.selections[owners, shared.first]] == shared.second_keys[rows]
        if alike[position]:
            fitting &= log_ratio[rows] >= log_ratio[partial.selections[owners, -1]]
        if position < self._last and all(alike[position + 1 :]):
            least_total = partial.log_ratio[owners] + log_ratio[rows] * (len(self.problem) - position)
            fitting &= least_total <= np.log(self.ranking.cutoff.high) + LOG_SLACK
        if self._screen.is_needed:
            longer = np.column_stack([partial.selections[owners[fitting]], rows[fitting]])
            fitting[fitting] = self._screen.passes(longer)
        return fitting

    def _finish(self, partial: _Partial) -> Enumeration:
        for block in growing_blocks(len(partial.floor), 16, _MOST_AT_ONCE):
            self.bounds.clock.check(block.stop - block.start)
            some, cutoff = take(partial, block), self.ranking.cutoff
            some = take(some, some.floor <= cutoff.ceiling)
            ratio = self.problem.ratios(some.selections)
            first, last = self._by_ratio.between(self._groups_for(some), cutoff.low / ratio, cutoff.high / ratio)
            for part in blocks_by_weight(last - first, _MOST_AT_ONCE):
                owners, places = expand_ranges(first[part], last[part])
                owners += part.start
                self.bounds.clock.check(len(owners))
                rows = self._last_rows[self._by_ratio.order[places]]
                floors = self._combine(some.spent[owners], self._last_costs[rows])
                kept = np.flatnonzero(floors <= cutoff.ceiling)
                kept = kept[self._may_follow(some, owners[kept], rows[kept])]
                yield np.column_stack([some.selections[owners[kept]], rows[kept]]), floors[kept]

    @cached_property
    def _last_shared(self) -> SharedKey | None:
        return next((shared for shared in self.problem.shared_keys if shared.second == self._last), None)

    @cached_property
    def _last_keys(self) -> Array:
        if self._last_shared is None:
            return np.zeros(len(self._last_rows), dtype=np.int64)
        return self._last_shared.second_keys[self._last_rows]

    @cached_property
    def _by_ratio(self) -> GroupedIndex:
        return GroupedIndex(self._last_keys, self.problem.tables[-1].ratio[self._last_rows])

    def _groups_for(self, partial: _Partial) -> Array:
        """Return the group of last stages that each train goes with."""
        if self._last_shared is None:
            return np.zeros(len(partial.floor), dtype=np.intp)
        return self._last_shared.first_keys[partial.selections[:, self._last_shared.first]]


def _least_first(values: Array, most: int | None) -> Array:
    """Return the places of the least values in rising order, with ties as they came."""
    if most is None or most >= len(values):
        return np.argsort(values, kind="stable")
    places = np.flatnonzero(values <= np.partition(values, most - 1)[most - 1])
    return places[np.argsort(values[places], kind="stable")[:most]]
