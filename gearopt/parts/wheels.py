"""The bodies of gears: solid, or a rim and a hub joined by a web."""

import numpy as np

from gearopt.arrays import Floats, Pair
from gearopt.parts.steels import DENSITY_KG_M3, KG_PER_MM3

HUB_DIAMETERS, RIM_MODULES, WEB_SHARE = 1.6, 3.0, 0.4
BACKING_MODULES = 2.5  # behind the large end of a bevel wheel's teeth: a little over their depth
_LEAST_RECESS_MM = 40.0  # between its two diameters; a smaller one is not worth cutting


def disc_mass_kg(diameter_mm: Floats, length_mm: Floats, density: Floats = DENSITY_KG_M3) -> Floats:
    return diameter_mm**2 * length_mm * (density * (np.pi / 4 * KG_PER_MM3))


def recess_mm(root_mm: Floats, module_mm: Floats, bore_mm: Floats) -> Pair:
    """Return the diameters of the hub and of the inside of the rim. They are equal in a solid gear."""
    hub_mm, rim_mm = HUB_DIAMETERS * bore_mm, root_mm - 2 * RIM_MODULES * module_mm
    return hub_mm, np.where(rim_mm - hub_mm > _LEAST_RECESS_MM, rim_mm, hub_mm)


def gear_mass_kg(
    pitch_mm: Floats, root_mm: Floats, module_mm: Floats, length_mm: Floats, density: Floats, bore_mm: Floats
) -> Floats:
    """Return the mass of a gear with the shaft that fills its bore. It never falls as the bore grows.

    >>> round(float(gear_mass_kg(200, 195, 2, 40, 7850, 40)), 2)
    5.52
    """
    hub_mm, rim_mm = recess_mm(root_mm, module_mm, bore_mm)
    webbed = pitch_mm**2 - (1 - WEB_SHARE) * (rim_mm**2 - hub_mm**2)
    # Where the gear is the denser, its bore counts as of its own material, so that a thicker shaft is never lighter.
    steel_in_bore = bore_mm**2 * np.maximum(DENSITY_KG_M3 - density, 0)
    return (webbed * density + steel_in_bore) * length_mm * (np.pi / 4 * KG_PER_MM3)
