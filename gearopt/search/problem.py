"""A problem: a table of candidates for each position, from input to output. The search takes one at a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import pairwise
from math import prod

import numpy as np

from gearopt.arrays import Array, Floats
from gearopt.gears.planetary import RING
from gearopt.request.request import Request
from gearopt.search.candidates.base import Candidates, Duty
from gearopt.search.sizing.objective import OBJECTIVES, Objective


@dataclass(frozen=True)
class SharedKey:
    """Two positions whose rows go together only when their keys are equal."""

    first: int
    second: int
    first_keys: Array
    second_keys: Array


class Problem:
    """A selection is a row of each table: an array of selections has a column for each position."""

    def __init__(self, request: Request, types: tuple[str, ...], tables: tuple[Candidates, ...]) -> None:
        self.request, self.types, self.tables = request, types, tables

    def __len__(self) -> int:
        return len(self.tables)

    def __str__(self) -> str:
        return " + ".join(self.types)

    @property
    def objective(self) -> Objective:
        return OBJECTIVES[self.request.objective]

    @property
    def is_all_pairs(self) -> bool:
        return all(table.is_pair for table in self.tables)

    @property
    def ratio_span(self) -> tuple[float, float]:
        """The least and the greatest ratio of any selection."""
        least, most = (prod(float(end(table.ratio)) for table in self.tables) for end in (np.min, np.max))
        return least, most

    @cached_property
    def inline_pair(self) -> tuple[int, ...]:
        """The two positions that share a centre distance, if any do."""
        offset = tuple(position for position, table in enumerate(self.tables) if table.shape == "offset")
        return offset if self.request.inline else ()

    @property
    def ring_sharing_pairs(self) -> list[tuple[int, int]]:
        """The positions of each two successive planetary sets, if they must run in one ring."""
        sets = [position for position, table in enumerate(self.tables) if table.shape == "coaxial"]
        return list(pairwise(sets)) if self.request.shared_ring else []

    @cached_property
    def shared_keys(self) -> tuple[SharedKey, ...]:
        shared_keys = [
            SharedKey(position, position + 1, before.gear_keys[:, 1], after.gear_keys[:, 0])
            for position, (before, after) in enumerate(pairwise(self.tables))
            if after.on_idler
        ]
        if self.inline_pair:
            first, second = self.inline_pair
            shared_keys.append(
                SharedKey(first, second, self.tables[first].center_keys, self.tables[second].center_keys)
            )
        # A shared ring is never shifted, so its teeth say all.
        for first, second in self.ring_sharing_pairs:
            shared_keys.append(
                SharedKey(first, second, self.tables[first].gear_keys[:, RING], self.tables[second].gear_keys[:, RING])
            )
        return tuple(shared_keys)

    @cached_property
    def follows_its_like(self) -> tuple[bool, ...]:
        """For each position, whether its stage could swap with the one before and no rule would notice."""
        request, stock = self.request, self.request.stock
        heeds_speed = request.load.input_speed_rpm is not None and (request.max_velocity or request.min_efficiency)
        heeds_layout = request.shaft_clearance is not None or request.box_matters
        order_matters = request.load.is_loaded or heeds_speed or heeds_layout or (stock is not None and stock.clusters)
        return (False, *(not order_matters and after is before for before, after in pairwise(self.tables)))

    def ratios(self, selections: Array) -> Array:
        """Return the ratio of each selection, or of its first stages, to within rounding."""
        ratio = np.ones(len(selections))
        for table, rows in zip(self.tables, selections.T, strict=False):
            ratio *= table.ratio[rows]
        return ratio

    def selections_with(self, unders: Array, overs: Array) -> Array:
        """Return every selection whose stages have the quotients in a row of `overs` over one of `unders`."""
        owners, selections = np.arange(len(overs)), np.empty((len(overs), 0), dtype=np.intp)
        for position, table in enumerate(self.tables):
            which, rows = table.rows_with(overs[owners, position], unders[owners, position])
            owners, selections = owners[which], np.column_stack([selections[which], rows])
            kept = self.shares_its_keys(selections)
            owners, selections = owners[kept], selections[kept]
        return selections

    def shares_its_keys(self, selections: Array) -> Array:
        """Tell whether the newest stage of each partial selection goes with the earlier ones."""
        joined = np.ones(len(selections), dtype=bool)
        for shared in self.shared_keys:
            if shared.second == selections.shape[1] - 1:
                joined &= shared.first_keys[selections[:, shared.first]] == shared.second_keys[selections[:, -1]]
        return joined

    def selection_costs(self, selections: Array, row_costs: Sequence[Array]) -> Array:
        """Return the cost of each selection, given that of each row of each table."""
        return reduce(
            self.objective.combine, (costs[rows] for costs, rows in zip(row_costs, selections.T, strict=True))
        )

    def duty(self, ratio_before: Array, whole_ratio: Floats, power_share: Floats = 1.0) -> Duty:
        """Return the duty of a stage, given the ratio of those before it and its share of the stated power."""
        load = self.request.load
        speed_rpm = None if load.input_speed_rpm is None else load.input_speed_rpm / ratio_before
        if load.output_torque_nm is not None:
            return Duty(speed_rpm, load.output_torque_nm / whole_ratio * ratio_before * power_share)
        if load.input_torque_nm is not None:
            return Duty(speed_rpm, load.input_torque_nm * ratio_before * power_share)
        return Duty(speed_rpm, None)
