"""The load, life and material factors of AGMA 2001, in SI units."""

from math import exp, log, pi, sqrt

import numpy as np

from gearopt.arrays import Floats, Pair
from gearopt.rating.material import Material
from gearopt.rating.service import Service
from gearopt.units.customary import FT_MIN_PER_M_S, INCH_MM, MICROINCH_UM

REVERSED_BENDING_STRENGTH = 0.7
MOST_CHARTED_CYCLES = 1e10
# The scale and slope of YN at long life, in general service.
LONG_BENDING_LIFE = (1.3558, 0.0178)
MAX_FACE_WIDTH_MM = 40 * INCH_MM

_ALIGNMENT = {
    "open": (0.247, 0.0167, -0.765e-4),
    "commercial": (0.127, 0.0158, -0.930e-4),
    "precision": (0.0675, 0.0128, -0.926e-4),
    "extra-precision": (0.0036, 0.0102, -0.822e-4),
}
_TABLED_RELIABILITY = {0.5: 0.70, 0.9: 0.85, 0.99: 1.0, 0.999: 1.25, 0.9999: 1.5}
_LEWIS_Y = {
    12: 0.245, 13: 0.261, 14: 0.277, 15: 0.290, 16: 0.296, 17: 0.303, 18: 0.309, 19: 0.314, 20: 0.322,
    21: 0.328, 22: 0.331, 24: 0.337, 26: 0.346, 28: 0.353, 30: 0.359, 34: 0.371, 38: 0.384, 43: 0.397,
    50: 0.409, 60: 0.422, 75: 0.435, 100: 0.447, 150: 0.460, 300: 0.472, 400: 0.480,
}  # fmt: skip


def _dynamic_constants(quality: int) -> tuple[float, float]:
    b = 0.25 * (12 - quality) ** (2 / 3)
    return 50 + 56 * (1 - b), b


def dynamic_factor(velocity_m_s: Floats, quality: int) -> Floats:
    """Return Kv, which holds up to `max_velocity_m_s`.

    >>> round(float(dynamic_factor(4.07, 6)), 2)
    1.38
    """
    a, b = _dynamic_constants(quality)
    return np.exp(b * np.log(1 + np.sqrt(velocity_m_s * (FT_MIN_PER_M_S / a**2))))


def max_velocity_m_s(quality: int) -> float:
    """Return the greatest pitch-line velocity for gears of an AGMA quality number."""
    return (_dynamic_constants(quality)[0] + quality - 3) ** 2 / 200


def shigley_size_factor(teeth: Floats, module_mm: Floats, face_width_mm: Floats) -> Floats:
    """Return Shigley's Ks. AGMA's own is 1."""
    lewis = np.interp(teeth, list(_LEWIS_Y), list(_LEWIS_Y.values()))
    return np.maximum(0.8433 * (face_width_mm * module_mm * np.sqrt(lewis)) ** 0.0535, 1)


def proportion_factor(face_width_mm: Floats, pinion_diameter_mm: Floats) -> Floats:
    """Return Cpf, for a face of up to two diameters and 40 in."""
    f = face_width_mm / INCH_MM
    by_width = 0.0125 * np.maximum(f, 1) - 0.0375
    if np.any(f > 17):
        by_width = np.where(f > 17, -0.1109 + f * (0.0207 - 0.000228 * np.minimum(f, 40)), by_width)
    return np.maximum(0.1 * face_width_mm / pinion_diameter_mm, 0.05) + by_width


def alignment_factor(face_width_mm: Floats, enclosure: str) -> Floats:
    """Return Cma."""
    a, b, c = _ALIGNMENT[enclosure]
    f = np.minimum(face_width_mm, MAX_FACE_WIDTH_MM) / INCH_MM
    return a + f * (b + c * f)


def elastic_coefficient(materials: tuple[Material, Material]) -> float:
    """Return Cp in √MPa."""
    return 1 / sqrt(pi * sum((1 - m.poisson_ratio**2) / m.elastic_modulus_mpa for m in materials))


def reliability_factor(reliability: float) -> float:
    """Return KR: the tabled value where there is one, else the fit between them.

    >>> reliability_factor(0.9), round(reliability_factor(0.95), 3)
    (0.85, 0.885)
    """
    failures = log(1 - reliability)
    fit = 0.658 - 0.0759 * failures if reliability < 0.99 else 0.5 - 0.109 * failures
    return _TABLED_RELIABILITY.get(round(float(reliability), 9), fit)


def _short_life_slopes(material: Material) -> tuple[float, float]:
    """Return how fast YN and ZN rise below their knees. Other metals get the flattest of steel's lines."""
    if material.treatment in ("carburized", "induction-hardened"):
        return 0.1192, 0.056
    if material.treatment == "nitrided":
        return 0.0817, 0.0138
    if material.family != "steel":
        return 0.0538, 0.0138
    return float(np.interp(material.hardness_hb or 160, (160, 250, 400), (0.0538, 0.1045, 0.148))), 0.056


def life_curve(log_cycles: Floats, fewest: float, knee: float, short: float, scale: float, long: float) -> Floats:
    """Return scale × N^−long above the knee, a line of slope −short below, and a constant below `fewest`."""
    exponent = log(scale) - long * log_cycles
    if np.any(log_cycles < log(knee)):
        below = log(scale) - long * log(knee) + short * (log(knee) - np.maximum(log_cycles, log(fewest)))
        exponent = np.where(log_cycles < log(knee), below, exponent)
    return np.exp(exponent)


def life_factors(cycles: Floats, material: Material) -> Pair:
    """Return YN and ZN from the general-service curves.

    >>> from gearopt.rating.materials import DEFAULT_MATERIAL
    >>> [round(float(factor), 3) for factor in life_factors(1e9, DEFAULT_MATERIAL)]
    [0.938, 0.9]
    """
    bending, pitting = _short_life_slopes(material)
    log_cycles = np.log(cycles)
    return (
        life_curve(log_cycles, 1e3, 3e6, bending, *LONG_BENDING_LIFE),
        life_curve(log_cycles, 1e4, 1e7, pitting, 1.4488, 0.023),
    )


def hardness_ratio_factor(teeth: Pair, service: Service) -> Floats:
    """Return CH of a through-hardened gear, which a harder pinion work-hardens."""
    pinion, gear = service.materials
    if gear.treatment != "through-hardened" or gear.hardness_hb is None:
        return 1.0
    if pinion.treatment in ("carburized", "induction-hardened") and 180 <= gear.hardness_hb <= 400:
        gain = 0.00075 * exp(-0.0112 * service.roughness_um / MICROINCH_UM) * (450 - gear.hardness_hb)
        return 1 + gain * np.greater_equal(teeth[1], teeth[0])
    if pinion.treatment != "through-hardened" or pinion.hardness_hb is None:
        return 1.0
    harder = pinion.hardness_hb / gear.hardness_hb
    slope = 0.0 if harder < 1.2 else min(0.00898 * harder - 0.00829, 0.00698)
    return 1 + slope * np.clip(teeth[1] / teeth[0] - 1, 0, 19)
