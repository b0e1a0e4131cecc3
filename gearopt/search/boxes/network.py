"""All the options that a ceiling leaves, narrowed round by round, with the slow stages to start from."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf

import numpy as np

from gearopt.arrays import Array, Floats, growing_blocks, stack, take
from gearopt.search.boxes.budgets import Budgets
from gearopt.search.boxes.columns import Options, Partial, Tail
from gearopt.search.boxes.floors import Floors
from gearopt.search.boxes.options import OptionLister
from gearopt.search.boxes.tails import Tails
from gearopt.search.clock import Clock

# These steer the effort, never the answer.
_NARROWEST_BIN = 0.05
_MOST_OPTIONS = 1_500_000
_WIDTHS_SPLIT_OFF = 12
TRAINS_AT_ONCE = 32_768


class Exhausted(Exception):
    """Some depth has no option left."""


class Network:
    """Of some rows of each depth's table. If it is empty, it raises `Exhausted`."""

    width_cells = 96

    def __init__(self, floors: Floors, rows: Sequence[Array], ceiling: float, clock: Clock) -> None:
        self.floors, self.order, self.ceiling, self._clock = floors, floors.order, ceiling, clock
        self._listers = [OptionLister(floors, depth, clock) for depth in range(self.order.last + 1)]
        floors.least_inside_mm, floors.least_faces_mm = 0.0, [0.0] * len(rows)
        self.options = [_some(self._listers[0].listed(rows[0], Budgets.at_the_start(floors, ceiling)))]
        self.starts = self._slow_stages(self.options[0])
        if not len(self.starts):
            raise Exhausted
        self._choose_the_slope()
        self.starts = self._within(self.starts, None)
        if not len(self.starts):
            raise Exhausted
        budgets = Budgets.after_starts(floors, self.starts)
        for depth in range(1, len(rows)):
            self.options.append(_some(self._listers[depth].listed(rows[depth], budgets)))
            if depth < self.order.last:
                budgets = budgets.after(self.options[depth], ceiling)
        self._narrow(width_cells=1)
        while wide := [depth for depth in range(1, self.order.last) if self._is_wide(self.options[depth])]:
            for depth in wide:
                self.options[depth] = _some(self._listers[depth].halved(self.options[depth]))
            self._narrow(width_cells=1)
        self._narrow(self.width_cells)
        if floors.knows_its_width and self.order.last:
            floors.least_inside_mm = floors.least_width_mm(self.starts).min()
            closing = floors.box_depths - 1
            self.options[closing] = _some(self._listers[closing].floored_afresh(self.options[closing]))
            self._narrow(self.width_cells)

    def _is_wide(self, options: Options) -> bool:
        is_loaded = self.floors.request.load.is_loaded
        return (
            is_loaded
            and options.cells_per_bin > max(_NARROWEST_BIN / self.order.cell, 1)
            and len(options) < _MOST_OPTIONS
        )

    def _choose_the_slope(self) -> None:
        """Any slope gives a floor. That of the boxes which will be walked gives a close one."""
        if self.floors.lengthens(1):
            some = take(
                self.starts, np.argsort(self.starts.cost)[: len(self.starts) // 4 + 1 : len(self.starts) // 1024 + 1]
            )
            box = self.floors.outline(replace(some, taken_mm=some.taken_mm + some.faces_mm[0] / 2), 0.0)
            self.floors.slope = float(np.median(self.floors.slopes(box, *self.floors.growing_sides(1))))

    def _slow_stages(self, options: Options) -> Partial:
        floors, gaps_mm = self.floors, self.floors.gaps_mm()
        options = take(options, np.repeat(np.arange(len(options)), len(gaps_mm)))
        gap_mm, stage = np.resize(gaps_mm, len(options)), options.floor
        taken_mm = floors.gap_count * gap_mm + floors.width_mm(0, stage, options.face_mm)
        starts = Partial(
            (stage,),
            (options.rows,),
            (options.module,),
            (options.face_mm,),
            reduction=self.order.reductions[0][options.rows],
            first_width=floors.place_of(taken_mm),
            last_width=np.full(len(options), len(floors.widths_mm) - 1),
            gap_mm=gap_mm,
            taken_mm=taken_mm,
            cost=stage.cost,
            shafts=(stage.slow_shaft, stage.fast_shaft),
            floor=np.zeros(len(options)),
            budget=np.zeros(len(options)),
        )
        return take(starts, starts.first_width <= starts.last_width)

    def _within(self, partial: Partial, tails: Tails | None, budgets: bool = True) -> Partial:
        parts = []
        for block in list(growing_blocks(len(partial), TRAINS_AT_ONCE, TRAINS_AT_ONCE)) or [slice(0)]:
            self._clock.check(TRAINS_AT_ONCE)
            some = take(partial, block)
            some = self.floors.bounded(some, tails.after(some) if tails else Tail(), self.ceiling, budgets)
            parts.append(take(some, (some.floor <= self.ceiling) & (some.floor < inf)))
        return stack(parts, list(map(len, parts)))

    def _narrow(self, width_cells: int) -> None:
        if not len(self.starts):
            raise Exhausted
        self._put_on_their_shafts()
        self.tails = Tails(self.floors, self.options, width_cells, self._clock)
        self.starts = self._within(self.starts, self.tails, budgets=width_cells == 1)
        if width_cells > 1:
            self.starts = self._within(self._for_each_width(self.starts), self.tails)
        if not len(self.starts):
            raise Exhausted
        for depth, kept in enumerate(self.tails.affordable(self.starts, self.ceiling), start=1):
            options = replace(self.options[depth], least_key_after=self.tails.least_key_after(depth))
            self.options[depth] = _some(take(options, kept))
            self.floors.least_faces_mm[depth] = self.options[depth].face_mm.min()

    def _put_on_their_shafts(self) -> None:
        """A stage's slow shaft is no slighter than that of any slower pinion which it could follow."""
        order, shaft = self.order, self.starts.shafts[-1]
        first = last = order.cell_of(self.starts.reduction)
        for depth in range(1, min(self.floors.box_depths, order.last + 1)):
            options, reductions = self.options[depth], order.reductions[depth][self.options[depth].rows]
            low, high = order.before(depth, options.rows, *order.span_of(options.bins, options.cells_per_bin))
            sizes_mm = (_least_in_spans(first, last, each, order.cells) for each in (shaft.body_mm, shaft.outer_mm))
            stage = self.floors.on_shafts(
                depth, options.floor, *(each[order.cell_of(low), order.cell_of(high)] for each in sizes_mm)
            )
            kept = np.isfinite(stage.cost)
            self.options[depth] = _some(take(replace(options, floor=stage), kept))
            shaft, first, last = (
                self.options[depth].floor.fast_shaft,
                *(order.cell_of(end + reductions)[kept] for end in (low, high)),
            )

    def _for_each_width(self, starts: Partial) -> Partial:
        """Split the spans of widths until each train has one. A box of one stage is as wide as that needs."""
        done = []
        while True:
            is_single = (starts.first_width == starts.last_width) | (self.floors.box_depths == 1)
            done.append(take(starts, is_single))
            if not len(starts := take(starts, ~is_single)):
                return stack(done, list(map(len, done)))
            middle = starts.first_width + np.minimum((starts.last_width - starts.first_width) // 2, _WIDTHS_SPLIT_OFF)
            halves = replace(starts, last_width=middle), replace(starts, first_width=middle + 1)
            starts = self._within(stack(halves, [len(starts)] * 2), self.tails, budgets=False)


def _least_in_spans(first: Array, last: Array, values: Floats, cells: int) -> Array:
    """Return a table, by its first and its last cell, of the least value of any span that meets a span."""
    least = np.full((cells, cells), inf)
    np.minimum.at(least, (last, first), values)
    return np.minimum.accumulate(np.minimum.accumulate(least[::-1])[::-1], axis=1)


def _some(options: Options) -> Options:
    if not len(options):
        raise Exhausted
    return options
