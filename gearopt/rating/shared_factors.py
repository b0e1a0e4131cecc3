"""Factors of ISO 6336 that VDI 2736 takes over. An `overlap` ratio is given as at most 1."""

import numpy as np

from gearopt.arrays import Floats
from gearopt.gears.cylindrical import Mesh


def zone_factor_squared(mesh: Mesh) -> Floats:
    """Return ZH², which carries the flanks' curvature at the pitch point."""
    zone = 2 * np.cos(mesh.base_helix_rad) / np.tan(mesh.working_pressure_angle_rad)
    return zone / np.cos(mesh.transverse_pressure_angle_rad) ** 2


def contact_ratio_factor_squared(contact_ratio: Floats, overlap: Floats) -> Floats:
    """Return Zε², the relief of the flanks as several teeth share the load."""
    return (4 - contact_ratio) * (1 - overlap) / 3 + overlap / contact_ratio
