"""How each class of material runs in, ages, and feels size, notches and roughness."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import log
from typing import Literal, NamedTuple

import numpy as np

from gearopt.arrays import Floats
from gearopt.rating.material import IsoClass

MOST_CYCLES = 1e10
BENDING_KNEE_CYCLES = 3e6
LONG_LIFE_FACTOR = 0.85
_USUAL_YIELD_MPA = 500


class LifeCurve(NamedTuple):
    """A life factor: straight on log-log axes from its static value to 1 at the knee, then to 0.85."""

    static_cycles: float
    static_factor: float
    knee_cycles: float

    def factor(self, log_cycles: Floats) -> Floats:
        aged = _way_between(log_cycles, self.knee_cycles, MOST_CYCLES)
        return np.exp(log(self.static_factor) * self.static_share(log_cycles) + log(LONG_LIFE_FACTOR) * aged)

    def static_share(self, log_cycles: Floats) -> Floats:
        """Return how far the life is from the knee (0) towards static (1)."""
        if np.all(log_cycles >= log(self.knee_cycles)):
            return 0.0
        return _way_between(log_cycles, self.knee_cycles, self.static_cycles)

    def steepest_slope(self, static_gain: Floats) -> Floats:
        """Return how fast a strength can fall on log-log axes, given ln(its static value over its knee's)."""
        long_life = log(LONG_LIFE_FACTOR) / log(self.knee_cycles / MOST_CYCLES)
        return np.maximum(static_gain / log(self.knee_cycles / self.static_cycles), long_life)


def _way_between(log_cycles: Floats, start: float, end: float) -> Floats:
    return np.minimum(np.maximum((log_cycles - log(start)) / log(end / start), 0), 1)


@dataclass(frozen=True)
class MaterialClass:
    """The constants that ISO 6336 gives for a group of materials."""

    wear: Literal["soft", "iron", "hard"]
    pitting_life: LifeCurve
    bending_life: LifeCurve
    slip_layer_mm: float | None
    """None where it depends on the yield strength."""
    surface: tuple[float, float, float]
    """a, b and c of YR = a − b (Rz + 1)^c."""
    size: tuple[float, float]
    """How much YX falls with each mm of module above 5, and its least value."""
    static_notch: tuple[float, float | None]
    """How fast the static Yδ rises with YS; or a and σ of c = a (σ/yield)^¼, where yielding sets it."""

    def profile_running_in(self, deviation_um: Floats, contact_strength_mpa: float, velocity_m_s: Floats) -> Floats:
        """Return yα, the part of a pitch or profile deviation that wears away."""
        if self.wear == "hard":
            return np.minimum(0.075 * deviation_um, 3)
        # The standard's caps on yα all amount to these caps on the deviation.
        worn = np.minimum(deviation_um, _cap_um(velocity_m_s, moderate=80, fast=40))
        return np.minimum(worn * (0.275 if self.wear == "iron" else 160 / contact_strength_mpa), deviation_um)

    def helix_running_in(self, misalignment_um: Floats, contact_strength_mpa: float, velocity_m_s: Floats) -> Floats:
        """Return yβ, the part of a misalignment that wears away."""
        if self.wear == "hard":
            return np.minimum(0.15 * misalignment_um, 6)
        if self.wear == "iron":
            return np.minimum(0.55 * misalignment_um, _cap_um(velocity_m_s, moderate=45, fast=22))
        worn = 2 * self.profile_running_in(misalignment_um, contact_strength_mpa, velocity_m_s)
        return np.minimum(worn, misalignment_um)

    def surface_factor(self, roughness_um: float) -> float:
        a, b, c = self.surface
        return max(a - b * (max(roughness_um, 1) + 1) ** c, 0)

    def size_factor(self, module_mm: Floats) -> Floats:
        slope, least = self.size
        return np.maximum(1 - slope * np.maximum(module_mm - 5, 0), least)

    def slip_layer(self, yield_mpa: float | None) -> float:
        """Return ρ′ in mm."""
        by_yield = {300: 0.0833, 400: 0.0445, 500: 0.0281, 600: 0.0194, 800: 0.0064, 1000: 0.0014}
        yield_mpa = yield_mpa or _USUAL_YIELD_MPA
        return self.slip_layer_mm or float(np.interp(yield_mpa, list(by_yield), list(by_yield.values())))

    def static_notch_factor(self, stress_correction: Floats, yield_mpa: float | None) -> Floats:
        """Return Yδ for a single load, which is 1 for the test gear's YS of 2."""
        slope, reference_mpa = self.static_notch
        if reference_mpa:
            c = slope * (reference_mpa / (yield_mpa or _USUAL_YIELD_MPA)) ** 0.25
            slope = c / (1 + c)
        return 1 + slope * (stress_correction - 2)


def _cap_um(velocity_m_s: Floats, moderate: float, fast: float) -> Floats:
    """Return the limit on running in; slow gears have none. It steps at 5 and 10 m/s, and here sets in just before."""
    return 1 / np.interp(velocity_m_s, (4.5, 5, 9, 10), (1e-12, 1 / moderate, 1 / moderate, 1 / fast))


_THROUGH_HARDENED = MaterialClass(
    wear="soft",
    pitting_life=LifeCurve(1e5, 1.6, 5e7),
    bending_life=LifeCurve(1e4, 2.5, BENDING_KNEE_CYCLES),
    slip_layer_mm=None,
    surface=(1.674, 0.529, 0.1),
    size=(0.006, 0.85),
    static_notch=(0.82, 300),
)
_CASE_HARDENED = replace(
    _THROUGH_HARDENED,
    wear="hard",
    bending_life=LifeCurve(1e3, 2.5, BENDING_KNEE_CYCLES),
    slip_layer_mm=0.003,
    size=(0.01, 0.8),
    static_notch=(0.44, None),
)
_NITRIDED = replace(
    _CASE_HARDENED,
    pitting_life=LifeCurve(1e5, 1.3, 2e6),
    bending_life=LifeCurve(1e3, 1.6, BENDING_KNEE_CYCLES),
    slip_layer_mm=0.1005,
    surface=(4.299, 3.259, 0.005),
    static_notch=(0.2, None),
)
CLASSES: Mapping[IsoClass, MaterialClass] = {
    "normalized": replace(_THROUGH_HARDENED, surface=(5.306, 4.203, 0.01), static_notch=(0.93, 200)),
    "through-hardened": _THROUGH_HARDENED,
    "nodular-iron": _THROUGH_HARDENED,  # pearlitic
    "induction-hardened": _CASE_HARDENED,
    "carburized": _CASE_HARDENED,
    "nitrided": _NITRIDED,
    "grey-iron": replace(_NITRIDED, wear="iron", slip_layer_mm=0.31, size=(0.015, 0.7), static_notch=(0, None)),
}
