"""Columns of trains on their way to being sized."""

from dataclasses import dataclass, replace

import numpy as np

from gearopt.arrays import Array
from gearopt.search.candidates import Duty
from gearopt.search.line import Line
from gearopt.search.sized import Sized


@dataclass(frozen=True)
class Builds:
    """A row for each train. Arrays of two dimensions have a column for each position."""

    line: Line
    origin: Array  # which of the chains that were handed in
    chains: Array
    modules: Array
    widths_mm: Array
    torques_nm: Array
    mesh_angles_deg: Array
    cost: Array
    volume_mm3: Array
    power_share: Array  # of the stated power, at the next stage to be sized

    @classmethod
    def unsized(cls, line: Line, chains: Array) -> "Builds":
        each_stage, each_train = np.zeros(chains.shape), np.zeros(len(chains))
        sizes = np.zeros_like(chains), each_stage, each_stage, each_stage
        return cls(line, np.arange(len(chains)), chains, *sizes, each_train, each_train, each_train + 1)

    def __len__(self) -> int:
        return len(self.chains)

    def with_stage(self, position: int, sized: Sized) -> "Builds":
        modules, widths_mm, torques_nm = self.modules.copy(), self.widths_mm.copy(), self.torques_nm.copy()
        modules[:, position], widths_mm[:, position] = sized.module, sized.width_mm
        if sized.lossless_duty.torque_nm is not None:
            torques_nm[:, position] = sized.lossless_duty.torque_nm
        volume_mm3 = self.volume_mm3 + sized.body.volume_mm3
        return replace(self, modules=modules, widths_mm=widths_mm, torques_nm=torques_nm, volume_mm3=volume_mm3)

    def stage(self, position: int) -> Sized:
        """Return a position that has been sized."""
        load = self.line.request.load
        speed_rpm = self.line.duty(self.line.ratios(self.chains[:, :position]), 1.0).speed_rpm
        duty = Duty(speed_rpm, self.torques_nm[:, position] if load.is_loaded else None)
        table, columns = self.line.tables[position], (self.chains, self.modules, self.widths_mm)
        rows, module, width_mm = (column[:, position] for column in columns)
        return Sized(table, rows, module, width_mm, duty)

    def stages(self) -> list[Sized]:
        return [self.stage(position) for position in range(len(self.line))]
