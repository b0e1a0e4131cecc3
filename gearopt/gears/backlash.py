"""How much teeth are thinned for backlash, and the play that this leaves."""

from bisect import bisect_left
from math import cos

from gearopt.gears.cylindrical import Mesh

# DIN 3967's tolerance series 25, by pitch diameter.
_DIAMETERS_UP_TO_MM = (10, 50, 125, 280, 560, 1000, 1600)
_TOLERANCES_MM = (0.02, 0.03, 0.04, 0.05, 0.06, 0.08, 0.1, 0.13)
# In modules; judged. Plastic teeth get this backlash, and fine metal ones no more.
_AMPLE_BACKLASH, _WIDEST_TOLERANCE = 0.1, 0.05


def recommended_thinning_mm(diameter_mm: float, module_mm: float, pressure_angle_rad: float, plastic: bool) -> float:
    """Return one gear's half of the least backlash of ISO/TR 10064-2, as a loss of normal tooth thickness.

    The gear's diameter stands for the centre distance. The halves of a pair then add up to the whole, and a gear
    has the same teeth whatever it meets.

    >>> round(recommended_thinning_mm(100, 2, 0.349, plastic=False), 4)
    0.0603
    """
    ample_mm, least_mm = _AMPLE_BACKLASH * module_mm, 2 / 3 * (0.06 + 0.0005 * diameter_mm + 0.03 * module_mm)
    return (ample_mm if plastic else min(least_mm, ample_mm)) / (2 * cos(pressure_angle_rad))


def thickness_tolerance_mm(diameter_mm: float, module_mm: float) -> float:
    """Return how much thinner still a tooth may be made."""
    return min(_TOLERANCES_MM[bisect_left(_DIAMETERS_UP_TO_MM, diameter_mm)], _WIDEST_TOLERANCE * module_mm)


def mounted_backlash(mesh: Mesh) -> float:
    """Return what the centre distance adds to the backlash, as a thinning of both gears together, in modules."""
    if mesh.center is None:
        return 0.0
    return float(mesh.backlash * mesh.teeth[0] / mesh.working_diameters[0])


def play_rad(mesh: Mesh, member: int, thinning: float) -> float:
    """Return how far a member turns while its mate is held, with the teeth of both `thinning` modules thinner in all.

    >>> round(play_rad(Mesh((20, 50)), 1, 0.1), 6)
    0.004
    """
    return 2 * max(thinning + mounted_backlash(mesh), 0) / abs(int(mesh.teeth[member]))
