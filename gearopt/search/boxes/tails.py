"""Tables by cell of the reduction so far and cell of the width that is left.

Going back from the fast end they give floors under the stages to come. Going forward they give budgets: the
greatest key that the stages to come may have in any train within the ceiling.
"""

from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np

from gearopt.arrays import Array, Floats, expand_ranges, first_of_each, growing_blocks, take
from gearopt.search.bounds.arcs import LOG_SLACK
from gearopt.search.boxes.columns import Options, Partial, Tail
from gearopt.search.boxes.floors import Floors
from gearopt.search.clock import Clock
from gearopt.train.geometry.layout import SAME_MM

_ENTRIES_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class _Arcs:
    """Groups of options, each from one cell. A group steps `cells` on, or one more, and takes `width` cells."""

    group: Array
    start: Array
    cells: Array
    width: Array


class _Groups:
    """The options of a depth that the tables cannot tell apart."""

    def __init__(self, options: Options, reductions: Array, widths: Array, cell: float) -> None:
        steps = np.floor(reductions / cell).astype(np.intp)
        keys = (options.bins * (np.ptp(steps) + 1) + steps - steps.min()) * (widths.max() + 1) + widths
        self._order = np.argsort(keys)
        self._starts = first_of_each(keys[self._order])
        self.of_each = np.searchsorted(keys[self._order[self._starts]], keys)
        self.bins, self.steps, self.widths = take((options.bins, steps, widths), self._order[self._starts])

    def least(self, column: Floats) -> Array:
        return np.minimum.reduceat(np.broadcast_to(column, len(self._order))[self._order], self._starts)


class Tails:
    """`options` has every depth, but those of the slow stage are not used. None may be empty."""

    def __init__(self, floors: Floors, options: list[Options], width_cells: int, clock: Clock) -> None:
        self._floors, self._order, self._options, self._clock = floors, floors.order, options, clock
        order, self._objective = floors.order, floors.order.problem.objective
        self._depths = range(1, len(options))
        widths_mm = {
            depth: floors.width_mm(depth, options[depth].floor, options[depth].face_mm) for depth in self._depths
        }
        total_mm = sum(each.max() for each in widths_mm.values())
        limits_width = width_cells > 1 and total_mm > 0 and floors.widths_mm[0] < inf
        self._unit_mm = float(np.ceil(total_mm / width_cells)) if limits_width else inf
        widths = {depth: self._cells_in(each) for depth, each in widths_mm.items()}
        self._columns = int(sum(each.max() for each in widths.values())) + 1
        self._groups = {
            depth: _Groups(options[depth], order.reductions[depth][options[depth].rows], widths[depth], order.cell)
            for depth in self._depths
        }
        ends = np.full((order.cells, self._columns), inf)
        ends[order.cell_of(order.low - LOG_SLACK) : order.cell_of(order.high + LOG_SLACK) + 1] = 0
        self._tables = {len(options): Tail(ends, ends, ends, ends)}
        self._arcs: dict[int, _Arcs] = {}
        for depth in reversed(self._depths):
            self._arcs[depth] = self._arcs_of(depth)
            self._tables[depth] = self._table(depth)

    def _cells_in(self, width_mm: Floats) -> Array:
        return (
            np.zeros(np.shape(width_mm), np.intp)
            if self._unit_mm == inf
            else np.floor(np.minimum(width_mm + 4 * SAME_MM, 1e12) / self._unit_mm).astype(np.intp)
        )

    def _places(self, reduction: Array, left_mm: Floats) -> tuple[Array, Array]:
        return self._order.cell_of(reduction), np.clip(self._cells_in(left_mm), 0, self._columns - 1)

    def after(self, partial: Partial) -> Tail:
        left_mm = self._floors.widths_mm[partial.last_width] - partial.taken_mm
        table, places = self._tables[partial.depth + 1], self._places(partial.reduction, left_mm)
        return Tail(table.cost[places], table.key[places], table.wheel_radius_mm[places], table.extent_mm[places])

    def key_after(self, depth: int, reduction: Array, left_mm: Floats) -> Array:
        """Return what the stages after a depth add to its key; infinite if there can be none."""
        return self._added_keys[depth][self._places(reduction, left_mm)]

    @cached_property
    def _added_keys(self) -> dict[int, Array]:
        return {depth: self._added(depth, self._tables[depth + 1].key) for depth in self._depths}

    def _added(self, depth: int, keys_after: Array) -> Array:
        return _barring(keys_after) if self._floors.looks_up_by_radius(depth) else keys_after

    def least_key_after(self, depth: int) -> Array:
        """Return for each option the least of `key_after`, wherever in its bin it starts."""
        groups, arcs = self._groups[depth], self._arcs[depth]
        least = np.full(len(groups.bins), inf)
        np.minimum.at(least, arcs.group, _either_cell(self._added_keys[depth][:, -1])[arcs.start + arcs.cells + 1])
        return least[groups.of_each]

    def _arcs_of(self, depth: int) -> _Arcs:
        order, groups, cells_per_bin = self._order, self._groups[depth], self._options[depth].cells_per_bin
        open_cells = np.flatnonzero(np.isfinite(self._tables[depth + 1].cost[:, -1]))
        low, high = map(order.cell_of, order.reached(depth))
        first = np.maximum(
            np.maximum(groups.bins * cells_per_bin, low), open_cells.min(initial=order.cells) - groups.steps - 1
        )
        last = np.minimum(
            np.minimum((groups.bins + 1) * cells_per_bin - 1, high), open_cells.max(initial=-2) - groups.steps
        )
        group, start = expand_ranges(first, last + 1)
        group, start = take((group, start), np.argsort(start, kind="stable"))
        return _Arcs(group, start, groups.steps[group], groups.widths[group])

    def _blocks(self, depth: int) -> list[_Arcs]:
        most = _ENTRIES_AT_ONCE // self._columns + 1
        return [take(self._arcs[depth], block) for block in growing_blocks(len(self._arcs[depth].group), most, most)]

    def _beyond(self, table: Array, arcs: _Arcs) -> Array:
        """Return a table's entries where arcs end, by the width that was left where they start."""
        self._clock.check(len(arcs.group) * self._columns // 16)
        padded = np.hstack([np.full((len(table) + 1, self._columns), inf), _either_cell(table)])
        shifted = np.lib.stride_tricks.sliding_window_view(padded, self._columns, axis=1)
        return shifted[arcs.start + arcs.cells + 1, self._columns - arcs.width]

    def _table(self, depth: int) -> Tail:
        options, groups, after, floors = (
            self._options[depth],
            self._groups[depth],
            self._tables[depth + 1],
            self._floors,
        )

        def least(own: Floats, beyond: Array) -> Array:
            table, own = np.full(beyond.shape, inf), groups.least(own)
            for arcs in self._blocks(depth):
                starts = first_of_each(arcs.start)
                totals = self._objective.combine(own[arcs.group, None], self._beyond(beyond, arcs))
                table[arcs.start[starts]] = np.minimum(table[arcs.start[starts]], np.minimum.reduceat(totals, starts))
            return table

        floor = options.floor
        cost, radius_mm = least(floor.cost, after.cost), least(floor.wheel_radius_mm, _barring(after.cost))
        if floors.looks_up_by_radius(depth):
            return Tail(cost, radius_mm, radius_mm, _barring(cost))
        if not floors.lengthens(depth):
            return Tail(cost, cost, radius_mm, _barring(cost))
        extent_mm = least(floor.reach_mm, after.extent_mm) if floors.is_straight else radius_mm
        return Tail(cost, least(options.key, after.key), radius_mm, extent_mm)

    def affordable(self, starts: Partial, ceiling: float) -> list[Array]:
        """Tell for each depth after the slow one which options some train within the ceiling could have."""
        floors, budgets = self._floors, np.full((self._order.cells, self._columns), -inf)
        left_mm = floors.widths_mm[starts.last_width] - starts.taken_mm
        np.maximum.at(budgets, self._places(starts.reduction, left_mm), starts.budget)
        verdicts = []
        for depth in self._depths:
            groups, keys = self._groups[depth], self._options[depth].key
            most, least_keys = np.full(len(groups.bins), -inf), groups.least(keys)
            passed_on = np.full((self._order.cells + 2, 2 * self._columns), -inf)
            for arcs in self._blocks(depth):
                beyond, own = self._beyond(self._added_keys[depth], arcs), budgets[arcs.start]
                allowed = np.where(np.isfinite(beyond), self._left(own, beyond), -inf)
                np.maximum.at(most, arcs.group, allowed.max(axis=1))
                which, column = np.nonzero(least_keys[arcs.group, None] <= allowed)
                ends = arcs.start[which] + arcs.cells[which] + 1, column - arcs.width[which]
                np.maximum.at(passed_on, ends, self._left(own[which, column], least_keys[arcs.group[which]]))
            verdicts.append(keys <= most[groups.of_each])
            budgets = np.maximum(passed_on[1:-1], passed_on[:-2])[:, : self._columns]
            if floors.looks_up_by_radius(depth):
                budgets = np.where(budgets > -inf, floors.most_key(depth + 1, ceiling), -inf)
        return verdicts

    def _left(self, budget: Array, spent: Array) -> Array:
        with np.errstate(invalid="ignore"):
            return np.where(spent <= budget, budget, -inf) if self._objective.combine is np.maximum else budget - spent


def _barring(table: Array) -> Array:
    return np.where(np.isfinite(table), 0.0, inf)


def _either_cell(table: Array) -> Array:
    """Return the lesser of each cell and the next, starting one before the first."""
    edge = np.full((1, *table.shape[1:]), inf)
    return np.minimum(np.concatenate([edge, table]), np.concatenate([table, edge]))
