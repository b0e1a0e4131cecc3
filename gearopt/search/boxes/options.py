"""The options of one depth: every size of every row that the budgets leave, for each bin of the reduction before it."""

from dataclasses import dataclass

import numpy as np

from gearopt.arrays import Array, Floats, expand_ranges, growing_blocks, stack, take
from gearopt.search.bounds.arcs import RATING_EFFORT
from gearopt.search.boxes.budgets import Budgets
from gearopt.search.boxes.columns import Options, StageFloor
from gearopt.search.boxes.floors import Floors
from gearopt.search.boxes.order import Loads
from gearopt.search.candidates.base import Duty
from gearopt.search.clock import Clock
from gearopt.search.sizing.objective import Objective
from gearopt.search.sizing.sized import Sized
from gearopt.search.sizing.stage import sizings
from gearopt.search.sizing.widths import narrowest_width

_FIRST_BIN = 0.3  # of the reduction
_RATED_AT_ONCE, _FLOORED_AT_ONCE = 32_768, 262_144


@dataclass(frozen=True)
class _DutyInSpan(Duty):
    span: Floats = 0  # its row of the budgets


class OptionLister:
    def __init__(self, floors: Floors, depth: int, clock: Clock) -> None:
        self._floors, self._order, self._depth, self._clock = floors, floors.order, depth, clock
        self._table = floors.order.tables[depth]

    def listed(self, rows: Array, budgets: Budgets) -> Options:
        order, depth, floors = self._order, self._depth, self._floors
        cells_per_bin = 2 ** max(round(np.log2(_FIRST_BIN / order.cell)), 0) if 0 < depth < order.last else order.cells
        low, high = order.before(depth, rows, -np.inf, np.inf)
        rows, first, last = take((rows, order.cell_of(low), order.cell_of(high)), low <= high)
        which, bins = expand_ranges(first // cells_per_bin, last // cells_per_bin + 1)
        budgets, spans = budgets.in_spans(
            np.maximum(first[which], bins * cells_per_bin), np.minimum(last[which], (bins + 1) * cells_per_bin - 1)
        )
        rows, bins, spans = take((rows[which], bins, spans), budgets.allow(spans, 0.0, 0.0, 0.0))

        def excess(sized: Sized) -> Array:
            assert isinstance(sized.lossless_duty, _DutyInSpan)
            radius_mm = sized.body.output_radius_mm if order.reduces else sized.body.input_radius_mm
            width_mm = floors.width_mm(depth, StageFloor(np.empty(0)), sized.width_mm)
            return 1.0 * ~budgets.allow(sized.lossless_duty.span, floors.rough_key(depth, sized), radius_mm, width_mm)

        parts = [(rows[:0], rows[:0], np.empty(0))]
        for block in growing_blocks(len(rows), _RATED_AT_ONCE, _RATED_AT_ONCE):
            self._clock.check(RATING_EFFORT * (block.stop - block.start))
            lightest = self._loads(rows[block], bins[block], cells_per_bin).lightest
            duty, none = (
                _DutyInSpan(lightest.speed_rpm, lightest.torque_nm, span=spans[block]),
                np.zeros(len(rows[block])),
            )
            owners, sized, _ = sizings(self._table, rows[block], duty, Objective(excess), none, exact=False)
            parts.append((owners + block.start, sized.module, sized.width_mm))
        owners, module, face_mm = map(np.concatenate, zip(*parts, strict=True))
        options = self._floored(rows[owners], module, face_mm, bins[owners], cells_per_bin)
        stage, width_mm = options.floor, floors.width_mm(depth, options.floor, face_mm)
        return take(
            options,
            budgets.allow(spans[owners], options.key, stage.wheel_radius_mm, width_mm) & np.isfinite(stage.cost),
        )

    def halved(self, options: Options) -> Options:
        """Return the options for bins half as wide, in the slower of which they carry more."""
        cells_per_bin, which = options.cells_per_bin // 2, np.tile(np.arange(len(options)), 2)
        bins = 2 * options.bins[which] + np.repeat([0, 1], len(options))
        rows, module, face_mm = take((options.rows, options.module, options.face_mm), which)
        low, high = self._order.before(self._depth, rows, *self._order.span_of(bins, cells_per_bin))
        slower = np.flatnonzero((low <= high) & (bins % 2 == 0))
        for block in growing_blocks(len(slower), _RATED_AT_ONCE, _RATED_AT_ONCE):
            self._clock.check(RATING_EFFORT * (block.stop - block.start) // 4)
            some = slower[block]
            duty = self._loads(rows[some], bins[some], cells_per_bin).lightest
            sized = Sized(self._table, rows[some], module[some], face_mm[some], duty)
            if duty.torque_nm is not None:
                spans = self._table.width_spans(sized.rows, sized.module_mm)
                no_narrower = tuple((np.maximum(least, sized.width_mm), most) for least, most in spans)
                face_mm[some] = narrowest_width(sized, no_narrower, exact=False)
        kept = (low <= high) & np.isfinite(face_mm)
        return self._finite(self._floored(*take((rows, module, face_mm, bins), kept), cells_per_bin))

    def floored_afresh(self, options: Options) -> Options:
        """Return the same options, now that more is known of the box."""
        return self._finite(
            self._floored(options.rows, options.module, options.face_mm, options.bins, options.cells_per_bin)
        )

    def _finite(self, options: Options) -> Options:
        return take(options, np.isfinite(options.floor.cost))

    def _loads(self, rows: Array, bins: Array, cells_per_bin: int) -> Loads:
        return self._order.loads(self._depth, rows, *self._order.span_of(bins, cells_per_bin))

    def _floored(self, rows: Array, module: Array, face_mm: Array, bins: Array, cells_per_bin: int) -> Options:
        def floor_of(block: slice) -> StageFloor:
            self._clock.check(RATING_EFFORT * (block.stop - block.start) // 4)
            loads = self._loads(rows[block], bins[block], cells_per_bin)
            sized = Sized(self._table, rows[block], module[block], face_mm[block], loads.lightest)
            return self._floors.stage_floor(self._depth, sized, loads)

        blocks = list(growing_blocks(len(rows), _FLOORED_AT_ONCE, _FLOORED_AT_ONCE))
        floor = StageFloor(np.empty(0))
        if blocks:
            floor = stack([floor_of(block) for block in blocks], [block.stop - block.start for block in blocks])
        key = self._floors.key(self._depth, floor.cost, floor.reach_mm, floor.wheel_radius_mm)
        return Options(rows, module, face_mm, bins, cells_per_bin, floor, np.broadcast_to(key, len(rows)))
