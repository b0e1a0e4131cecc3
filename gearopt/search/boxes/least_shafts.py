"""Floors under the shafts of a stage whose neighbours are not yet known.

A lighter duty never makes a part heavier, and nor does leaving a load out. So a shaft is taken at its shortest,
with its one known gear no further from a bearing than it will be, and without what a longer span would ease.
"""

from dataclasses import replace
from math import inf

import numpy as np

from gearopt.arrays import Floats, Groups
from gearopt.search.boxes.columns import ShaftFloor
from gearopt.train.gearbox.sizing.basis import Basis
from gearopt.train.gearbox.sizing.gearing import Force, Member
from gearopt.train.gearbox.sizing.shaft_choice import size_shafts
from gearopt.train.gearbox.sizing.shaft_duty import ShaftDuty

# Gears whose measures lie this close, as logarithms, share one floor.
_CLOSE, _ROUGH = 0.05, 0.3


class Classes(Groups):
    """Gears that are nearly alike. Each class is stood for by a gear that asks no more of a shaft than any in it."""

    def __init__(self, gear: Member, *alike: Floats) -> None:
        measures = [(gear.torque_nm, _CLOSE), (gear.force.effect(1.0), _CLOSE), (gear.root_mm, _CLOSE)]
        measures += [(gear.axial_n, _ROUGH), (gear.length_mm, _ROUGH), *((each, _CLOSE) for each in alike)]
        super().__init__(*(np.floor(np.log(np.clip(each, 1e-9, 1e12)) / step).astype(int) for each, step in measures))

    def lightest(self, gear: Member, keeps_couple: bool = False) -> Member:
        """Between bearings, a longer span eases the couple of a thrust."""
        least = ("torque_nm", "speed_rpm", "pitch_mm", "length_mm", "density", "axial_n")
        force = Force(self.least(np.hypot(gear.force.tangential_n, gear.force.radial_n)))
        if keeps_couple:
            force = Force(*map(self.least, (gear.force.tangential_n, gear.force.radial_n, gear.force.couple_nmm)))
        return replace(
            gear,
            **{name: self.least(getattr(gear, name)) for name in least},
            root_mm=self.most(gear.root_mm),
            module_mm=self.most(gear.module_mm) if gear.steel else self.least(gear.module_mm),
            radius_mm=0.0,
            force=force,
        )


def least_shaft(duty: ShaftDuty, basis: Basis, margin_kg: Floats = inf) -> ShaftFloor:
    """Return floors under any shaft for a heavier duty that weighs no more than a margin above the lightest."""
    size = size_shafts(duty, basis, margin_kg)
    ends_kg = sum(end.mass_kg for end in duty.ends if end and not end.gear)
    sizes = (
        np.where(np.isfinite(size.mass_kg), each, 0.0)
        for each in (size.body_mm, size.bore_mm, size.outer_mm, size.width_mm)
    )
    return ShaftFloor(size.mass_kg + ends_kg, *sizes)


def with_hub(shaft: ShaftFloor, wheel: Member) -> ShaftFloor:
    return replace(shaft, cost=shaft.cost + wheel.mass_kg(shaft.body_mm) - wheel.mass_kg(0.0))
