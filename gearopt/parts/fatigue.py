"""The strength of a turning shaft at a notch, after Shigley's 11th edition. Axial stress is ignored."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gearopt.arrays import Floats, Pair
from gearopt.parts.steels import Steel
from gearopt.units.customary import INCH_MM, MPA_PER_PSI

FATIGUE_SAFETY, YIELD_SAFETY = 1.5, 1.2
# Marin's factor, by the share of shafts that survive. The endurance limit scatters by 8 %.
_RELIABILITY_FACTORS = {0.5: 1.0, 0.9: 0.897, 0.95: 0.868, 0.99: 0.814, 0.999: 0.753, 0.9999: 0.702}


class Notch(NamedTuple):
    """First estimates of the stress concentration in bending and in torsion."""

    name: str
    radius: float  # in diameters
    bending: float
    torsion: float


SHARP_SHOULDER = Notch("shoulder", 0.02, 2.7, 2.2)
ROUNDED_SHOULDER = Notch("collar", 0.1, 1.7, 1.5)
KEYSEAT = Notch("keyseat", 0.02, 2.14, 3.0)  # worse than a shrink fit, for which it also stands
TOOTH_ROOTS = Notch("roots of the teeth", 0.02, 2.0, 1.6)


def surface_factor(tensile_mpa: Floats) -> Floats:
    """Return ka of a machined surface."""
    return 3.04 * tensile_mpa**-0.217


def size_factor(diameter_mm: Floats) -> Floats:
    """Return kb. The fit for large shafts ends at 254 mm, and is continued."""
    return np.where(diameter_mm <= 51, np.maximum(diameter_mm / 7.62, 1) ** -0.107, 1.51 * diameter_mm**-0.157)


def endurance_limit_mpa(tensile_mpa: Floats, diameter_mm: Floats, reliability: float) -> Floats:
    """Return Se = ka kb ke min(Sut/2, 700).

    >>> round(float(endurance_limit_mpa(469, 41.3, 0.5)))
    157
    """
    failures = -np.log1p(-np.array([reliability, *_RELIABILITY_FACTORS]))
    reliability_factor = np.interp(failures[0], failures[1:], list(_RELIABILITY_FACTORS.values()))
    unnotched_mpa = np.minimum(tensile_mpa / 2, 700)
    return surface_factor(tensile_mpa) * size_factor(diameter_mm) * reliability_factor * unnotched_mpa


def notch_sensitivity(tensile_mpa: Floats, radius_mm: Floats) -> Pair:
    """Return q = 1/(1 + √a/√r) in bending and in torsion, by Neuber's constant.

    >>> [round(float(q), 3) for q in notch_sensitivity(690, 3)]
    [0.847, 0.879]
    """
    kpsi = np.clip(tensile_mpa, 340, 1500) / (1000 * MPA_PER_PSI)
    in_bending = 0.246 + kpsi * (-3.08e-3 + kpsi * (1.51e-5 - 2.67e-8 * kpsi))
    in_torsion = 0.190 + kpsi * (-2.51e-3 + kpsi * (1.35e-5 - 2.67e-8 * kpsi))
    root_radius = np.sqrt(radius_mm / INCH_MM)
    return 1 / (1 + in_bending / root_radius), 1 / (1 + np.maximum(in_torsion, 0) / root_radius)


@dataclass(frozen=True)
class Section:
    """A notched place on a shaft. The first two are its von Mises stress for each N·mm."""

    bending: Floats
    torsion: Floats
    endurance_mpa: Floats
    tensile_mpa: Floats
    yield_mpa: Floats

    @classmethod
    def of(cls, steel: Steel, notch: Notch, diameter_mm: Floats, reliability: float) -> "Section":
        tensile_mpa, yield_mpa = steel.strengths_mpa(diameter_mm)
        q, q_torsion = notch_sensitivity(tensile_mpa, notch.radius * diameter_mm)
        factors = 1 + q * (notch.bending - 1), 1 + q_torsion * (notch.torsion - 1)
        endurance_mpa = endurance_limit_mpa(tensile_mpa, diameter_mm, reliability)
        return cls(*unit_stresses(diameter_mm, *factors), endurance_mpa, tensile_mpa, yield_mpa)

    def fatigue_use(self, moment_nmm: Floats, torque_nmm: Floats, torque_reverses: bool = False) -> Floats:
        """Return 1 over the safety on Goodman's line, σa/Se + σm/Sut. Bending reverses with every turn."""
        if torque_reverses:
            return self._stress_mpa(moment_nmm, torque_nmm) / self.endurance_mpa
        return moment_nmm * (self.bending / self.endurance_mpa) + torque_nmm * (self.torsion / self.tensile_mpa)

    def yield_use(self, moment_nmm: Floats, torque_nmm: Floats) -> Floats:
        """Return 1 over the safety against yield in the first cycle."""
        return self._stress_mpa(moment_nmm, torque_nmm) / self.yield_mpa

    def _stress_mpa(self, moment_nmm: Floats, torque_nmm: Floats) -> Floats:
        return np.sqrt((self.bending * moment_nmm) ** 2 + (self.torsion * torque_nmm) ** 2)


def unit_stresses(diameter_mm: Floats, bending_factor: Floats, torsion_factor: Floats) -> Pair:
    """Return 32 Kf/(π d³) and 16 √3 Kfs/(π d³)."""
    per_moment = 16 / (np.pi * diameter_mm**3)
    return 2 * bending_factor * per_moment, np.sqrt(3) * torsion_factor * per_moment
