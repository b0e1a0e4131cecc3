"""Candidates for one stage, each given a module, a face width and a duty."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gearopt.arrays import Array, Bools, Floats
from gearopt.rating.service import Estimate
from gearopt.search.candidates.base import Candidates, Duty
from gearopt.train.geometry.bodies import Body
from gearopt.train.geometry.layout import box_mm, shaft_diameter_mm

# Up to mirror images and quarter turns, these are the directions in which a fold can point a stage.
_FOLD_DIRECTIONS_DEG = (0.0, 30.0)


@dataclass(frozen=True)
class Sized:
    """Columns of stages. What follows from them is worked out only when a rule or the objective asks."""

    table: Candidates
    rows: Array
    module: Array  # an index into the table's modules
    width_mm: Array
    lossless_duty: Duty  # at the input, were this stage to lose nothing

    @cached_property
    def module_mm(self) -> Array:
        return self.table.modules_mm[self.module]

    @cached_property
    def body(self) -> Body:
        return self.table.body(self.rows, self.module_mm, self.width_mm)

    @cached_property
    def own_boxes(self) -> list[tuple[Floats, Floats, Floats]]:
        """The box round the stage alone, for each way in which it may point."""
        stated_deg, body = self.table.request.load.mesh_angles_deg or (), replace(self.body, on_idler=False)
        return [box_mm([body], [angle]) for angle in {*_FOLD_DIRECTIONS_DEG, *stated_deg}]

    @cached_property
    def efficiency(self) -> Floats:
        return self.table.efficiency(self.rows, self.module_mm, self.width_mm, self.lossless_duty)

    @property
    def power_passed_on(self) -> Floats:
        return self.efficiency if self.table.loses_power else 1.0

    @cached_property
    def duty(self) -> Duty:
        """When the load is given at the output, the input must also supply what the stage loses."""
        if self.lossless_duty.torque_nm is None or self.table.request.load.output_torque_nm is None:
            return self.lossless_duty
        return Duty(self.lossless_duty.speed_rpm, self.lossless_duty.torque_nm / self.power_passed_on)

    @property
    def utilisation(self) -> Array:
        """At most 1 just where the stage carries its duty. Infinite where it cannot be rated."""
        return self._utilisation(Estimate.VERDICT)

    @property
    def least_utilisation(self) -> Array:
        """Above 1, the stage fails at this duty and at any slower one. If its table is monotone, only then."""
        return self._utilisation(Estimate.FLOOR)

    @property
    def rough_utilisation(self) -> Array:
        """Above 1, the stage fails at any slower duty, narrower face and smaller module too."""
        return self._utilisation(Estimate.ROUGH_FLOOR)

    def _utilisation(self, estimate: Estimate) -> Array:
        found = self.table.utilisation(self.rows, self.module_mm, self.width_mm, replace(self.duty, estimate=estimate))
        return np.where(found >= 0, found, np.inf)

    @property
    def is_rated_in_range(self) -> Bools:
        # A floor is quicker under a spectrum, and has the same range.
        duty = replace(self.duty, estimate=Estimate.FLOOR)
        return self.table.is_rated_in_range(self.rows, self.module_mm, self.width_mm, duty)

    @cached_property
    def shafts_mm(self) -> tuple[Floats, Floats]:
        """The diameters of the input and output shafts: none without a load, or where a housing's rules size them."""
        if self.duty.torque_nm is None or self.table.request.is_housed:
            return 0.0, 0.0
        torque_out_nm = self.duty.torque_nm * self.table.ratio[self.rows] * self.power_passed_on
        stress_mpa = self.table.request.load.shaft_stress_mpa
        return (
            0.0 if self.table.on_idler else shaft_diameter_mm(self.duty.torque_nm, stress_mpa),
            0.0 if self.table.drives_idler else shaft_diameter_mm(torque_out_nm, stress_mpa),
        )
