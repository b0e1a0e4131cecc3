"""Columns of trains on their way to being sized."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any

import numpy as np

from gearopt.arrays import Array, Table
from gearopt.request.rules.names import meaning_of
from gearopt.search.candidates.base import Duty
from gearopt.search.problem import Problem
from gearopt.search.rules.quantities import interval_of
from gearopt.search.sizing.sized import Sized


@dataclass(frozen=True)
class SizedTrains:
    """A row for each train. Arrays of two dimensions have a column for each position."""

    problem: Problem
    origin: Array  # which of the selections that were handed in
    selections: Array
    modules: Array
    widths_mm: Array
    torques_nm: Array
    mesh_angles_deg: Array
    cost: Array
    volume_mm3: Array
    power_share: Array  # of the stated power, at the next stage to be sized

    @classmethod
    def unsized(cls, problem: Problem, selections: Array) -> "SizedTrains":
        each_stage, each_train = np.zeros(selections.shape), np.zeros(len(selections))
        sizes = np.zeros_like(selections), each_stage, each_stage, each_stage
        return cls(problem, np.arange(len(selections)), selections, *sizes, each_train, each_train, each_train + 1)

    def __len__(self) -> int:
        return len(self.selections)

    def with_stage(self, position: int, sized: Sized) -> "SizedTrains":
        modules, widths_mm, torques_nm = self.modules.copy(), self.widths_mm.copy(), self.torques_nm.copy()
        modules[:, position], widths_mm[:, position] = sized.module, sized.width_mm
        if sized.lossless_duty.torque_nm is not None:
            torques_nm[:, position] = sized.lossless_duty.torque_nm
        volume_mm3 = self.volume_mm3 + sized.body.volume_mm3
        at_output = self.problem.request.load.output_torque_nm is not None
        share = self.power_share * sized.power_passed_on ** (-1 if at_output else 1)
        return replace(
            self, modules=modules, widths_mm=widths_mm, torques_nm=torques_nm, volume_mm3=volume_mm3, power_share=share
        )

    def stage(self, position: int) -> Sized:
        """Return a position that has been sized."""
        load = self.problem.request.load
        speed_rpm = self.problem.duty(self.problem.ratios(self.selections[:, :position]), 1.0).speed_rpm
        duty = Duty(speed_rpm, self.torques_nm[:, position] if load.is_loaded else None)
        table, columns = self.problem.tables[position], (self.selections, self.modules, self.widths_mm)
        rows, module, width_mm = (column[:, position] for column in columns)
        return Sized(table, rows, module, width_mm, duty)

    def stages(self) -> list[Sized]:
        return [self.stage(position) for position in range(len(self.problem))]

    def values_of(self, names: Iterable[str]) -> dict[str, Array]:
        """Return the values of the names in a clause, whose positions have been sized."""
        return {name: self._value_of(*meaning_of(name)) for name in names}

    def _value_of(self, quantity: str, position: int) -> Array:
        if quantity == "width":
            return self.widths_mm[:, position]
        table = self.problem.tables[position]
        return interval_of(table, quantity, self.selections[:, position], self.modules[:, position])[0]


def joined(parts: Sequence[Table]) -> Table:
    """Return sized trains of one problem end to end, or likewise any dataclass of them and of columns."""
    first: Any = parts[0]
    if is_dataclass(first) and not isinstance(first, type):
        columns = {field.name: joined([getattr(part, field.name) for part in parts]) for field in fields(first)}
        first = replace(first, **columns)
    elif isinstance(first, np.ndarray):
        first = np.concatenate([np.asarray(part) for part in parts])
    return first
