"""The walls, gaps and bosses of a housing, and what it weighs. The mass is good to perhaps a quarter."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gearopt.arrays import Floats
from gearopt.parts.steels import KG_PER_MM3
from gearopt.parts.wheels import disc_mass_kg

OIL_DENSITY_KG_M3 = 880.0
SUMP_GAPS = 3  # from the lowest tips to the floor
OIL_DEPTH = 1 / 3  # of the slow wheel's diameter, so that a faster and smaller wheel beside it dips too
DRUM_OIL_SHARE = 0.15  # of the room inside a planetary stage's drum; judged
ONE_PIECE_EXTRAS = 1.3


class HousingMaterial(NamedTuple):
    name: str
    description: str
    density_kg_m3: float
    wall_share: float  # of a cast-iron wall
    least_wall_mm: float
    extras: float  # the mass with flanges, feet, ribs, covers and bolts, over that of the bare walls
    holds_oil: bool = True

    def wall_mm(self, torque_nm: Floats) -> Floats:
        """Return the wall for the torque on a casing's slow shaft: in iron, Dunaev's 1.3 T^¼, in whole millimetres.

        >>> float(HOUSINGS["iron"].wall_mm(400)), float(HOUSINGS["iron"].wall_mm(5000))
        (6.0, 11.0)
        """
        wall_mm = self.wall_share * 1.3 * torque_nm**0.25 if self.holds_oil else 0.02 * self._length_mm(torque_nm) + 1.5
        return np.maximum(np.rint(wall_mm), self.least_wall_mm)

    def gap_mm(self, torque_nm: Floats) -> Floats:
        """Return the gap from a gear to a wall: Dunaev's l^⅓ + 3, and less in a small or a dry box."""
        length_mm = self._length_mm(torque_nm)
        in_proportion_mm = (0.06 if self.holds_oil else 0.03) * length_mm
        return np.maximum(np.rint(np.minimum(np.cbrt(length_mm) + 3, in_proportion_mm)), 1)

    def _length_mm(self, torque_nm: Floats) -> Floats:
        """The usual length of a box for this torque. Its true length would reward gears for a step in the rules."""
        return (40 if self.holds_oil else 100) * np.cbrt(torque_nm)

    def box_mass_kg(self, inside_mm: Sequence[Floats], wall_mm: Floats) -> Floats:
        """Return the mass of a box without its bosses: ρ kh δ · 2 (LH + LW + HW), at mid-wall."""
        length, height, width = (side + wall_mm for side in inside_mm)
        return self.plate_mass_kg(2 * self.extras * (length * (height + width) + height * width), wall_mm)

    def plate_mass_kg(self, area_mm2: Floats, wall_mm: Floats) -> Floats:
        return area_mm2 * wall_mm * (self.density_kg_m3 * KG_PER_MM3)

    def boss_mass_kg(self, bearing_mm: Floats, length_mm: Floats, wall_mm: Floats) -> Floats:
        outside, bore = (
            disc_mass_kg(d, length_mm, self.density_kg_m3) for d in (boss_mm(bearing_mm, wall_mm), bearing_mm)
        )
        return outside - bore


HOUSINGS = {
    material.name: material
    for material in (
        HousingMaterial("iron", "cast iron", 7200, 1.0, 6, 2.0),
        HousingMaterial("aluminium", "die-cast aluminium", 2700, 0.6, 3, 2.0),
        HousingMaterial("steel", "welded or machined steel", 7850, 0.8, 4, 2.0),
        HousingMaterial("printed", "printed plastic, greased", 1240, 1.0, 2, ONE_PIECE_EXTRAS, holds_oil=False),
    )
}


def boss_mm(bearing_mm: Floats, wall_mm: Floats) -> Floats:
    """Return the diameter of the boss round a bearing: 1.25 D + 10, and less on a thin wall."""
    return 1.25 * bearing_mm + np.minimum(2 * wall_mm, 10)


def boss_length_mm(bearing_width_mm: Floats, wall_mm: Floats) -> Floats:
    """Return its length from the inside of the wall, with room for a cover and a seal."""
    return bearing_width_mm + 2 * wall_mm


def oil_mass_kg(volume_mm3: Floats) -> Floats:
    return volume_mm3 * (OIL_DENSITY_KG_M3 * KG_PER_MM3)
