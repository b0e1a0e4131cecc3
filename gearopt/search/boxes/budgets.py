"""What a stage may cost while nothing is known of the faster ones. It limits the sizes that are rated at all."""

from dataclasses import dataclass, replace
from math import inf

import numpy as np

from gearopt.arrays import Array, Bools, Floats, Groups, expand_ranges
from gearopt.search.boxes.columns import Options, Partial
from gearopt.search.boxes.floors import Floors

_LEAST_RADIUS_MM, _RADIUS_STEP, _RADII = 0.1, 0.03, 420


@dataclass(frozen=True)
class Budgets:
    """The greatest key of a depth, with `per_mm` for each millimetre of the box's width that its stage takes."""

    floors: Floors
    depth: int
    table: Array  # by cell of the reduction, and by the radius of the stage's wheel
    per_mm: float = 0.0

    @classmethod
    def at_the_start(cls, floors: Floors, ceiling: float) -> "Budgets":
        return cls(floors, 0, np.full((floors.order.cells, 1), ceiling))

    @classmethod
    def after_starts(cls, floors: Floors, starts: Partial) -> "Budgets":
        per_mm, budget = 0.0, starts.budget
        if floors.box_depths > 1 and not floors.looks_up_by_radius(1):
            per_mm = float(np.min(floors.slopes(floors.outline(starts, 0.0), 2)))
            budget = budget + per_mm * (floors.least_width_mm(starts) - starts.taken_mm)
        return cls._of(floors, 1, floors.order.cell_of(starts.reduction), starts.room_mm, budget, per_mm)

    @classmethod
    def _of(cls, floors: Floors, depth: int, cells: Array, room_mm: Floats, budget: Array, per_mm: float) -> "Budgets":
        table = np.full((floors.order.cells, _RADII if floors.passes_a_shaft(depth) else 1), -inf)
        np.maximum.at(table, (cells, _column(table, room_mm)), budget)
        return cls(floors, depth, np.maximum.accumulate(table[:, ::-1], axis=1)[:, ::-1], per_mm)

    def after(self, options: Options, ceiling: float) -> "Budgets":
        """Return those of the next depth."""
        floors, order, stage = self.floors, self.floors.order, options.floor
        spent = options.key + self.per_mm * floors.width_mm(self.depth, stage, options.face_mm)
        steps = np.floor(order.reductions[self.depth][options.rows] / order.cell).astype(np.intp)
        radii = np.broadcast_to(_column(self.table, stage.wheel_radius_mm), len(options))
        groups = Groups(options.bins, steps, radii)
        first = options.bins[groups.firsts] * options.cells_per_bin
        group, cells = expand_ranges(first, np.minimum(first + options.cells_per_bin, order.cells))
        left, least = self.table[cells, radii[groups.firsts][group]], groups.least(spent)[group]
        if floors.looks_up_by_radius(self.depth):
            left = np.where(least <= left, floors.most_key(self.depth + 1, ceiling), -inf)
        elif order.problem.objective.combine is np.add:
            left = left - least
        ends = np.clip(cells + steps[groups.firsts][group] + [[0], [1]], 0, order.cells - 1)
        return self._of(floors, self.depth + 1, ends, groups.most(stage.room_mm)[group], left, self.per_mm)

    def in_spans(self, first: Array, last: Array) -> tuple["Budgets", Array]:
        """Return budgets with a row for each distinct span of cells, and the row of each span."""
        spans, rows = np.unique(first * len(self.table) + last, return_inverse=True)
        greatest = [
            self.table[start : stop + 1].max(axis=0)
            for start, stop in zip(*divmod(spans, len(self.table)), strict=True)
        ]
        return replace(self, table=np.reshape(greatest, (-1, self.table.shape[1]))), rows

    def allow(self, rows: Array, key: Floats, wheel_radius_mm: Floats, width_mm: Floats) -> Bools:
        return key + self.per_mm * width_mm <= self.table[rows, _column(self.table, wheel_radius_mm)]


def _column(table: Array, radius_mm: Floats) -> Array:
    steps = np.log(np.maximum(radius_mm, _LEAST_RADIUS_MM) / _LEAST_RADIUS_MM) / _RADIUS_STEP
    return np.minimum(steps, table.shape[1] - 1).astype(np.intp)
