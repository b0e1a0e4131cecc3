"""How each class of material runs in, ages, and feels size, notches and roughness."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from gearopt.arrays import Floats
from gearopt.rating.material import IsoClass

MOST_CYCLES = 1e10
BENDING_KNEE_CYCLES = 3e6
_LONG_LIFE_FACTOR = 0.85


class LifeCurve(NamedTuple):
    """A life factor: straight on log-log axes from its static value to 1 at the knee, then to 0.85."""

    static_cycles: float
    static_factor: float
    knee_cycles: float

    def factor(self, cycles: float) -> Floats:
        corners = np.log([self.static_cycles, self.knee_cycles, MOST_CYCLES])
        return np.exp(np.interp(np.log(cycles), corners, np.log([self.static_factor, 1, _LONG_LIFE_FACTOR])))

    def fatigue_share(self, cycles: float) -> Floats:
        """Return how far the life is from static (0) towards the knee (1)."""
        return np.interp(np.log(cycles), np.log([self.static_cycles, self.knee_cycles]), [0, 1])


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

    def profile_running_in(self, deviation_um: float, contact_strength_mpa: float, velocity_m_s: float) -> float:
        """Return yα, the part of a pitch or profile deviation that wears away."""
        if self.wear == "hard":
            return min(0.075 * deviation_um, 3)
        # The standard's caps on yα all amount to these caps on the deviation.
        worn = min(deviation_um, _cap_um(velocity_m_s, moderate=80, fast=40))
        return min(worn * (0.275 if self.wear == "iron" else 160 / contact_strength_mpa), deviation_um)

    def helix_running_in(self, misalignment_um: float, contact_strength_mpa: float, velocity_m_s: float) -> float:
        """Return yβ, the part of a misalignment that wears away."""
        if self.wear == "hard":
            return min(0.15 * misalignment_um, 6)
        if self.wear == "iron":
            return min(0.55 * misalignment_um, _cap_um(velocity_m_s, moderate=45, fast=22))
        return min(2 * self.profile_running_in(misalignment_um, contact_strength_mpa, velocity_m_s), misalignment_um)

    def surface_factor(self, roughness_um: float) -> float:
        a, b, c = self.surface
        return max(a - b * (max(roughness_um, 1) + 1) ** c, 0)

    def size_factor(self, module_mm: float) -> float:
        slope, least = self.size
        return max(1 - slope * max(module_mm - 5, 0), least)

    def slip_layer(self, yield_mpa: float | None) -> float:
        """Return ρ′ in mm. An unknown yield strength is taken as 500 MPa."""
        by_yield = {300: 0.0833, 400: 0.0445, 500: 0.0281, 600: 0.0194, 800: 0.0064, 1000: 0.0014}
        return self.slip_layer_mm or float(np.interp(yield_mpa or 500, list(by_yield), list(by_yield.values())))


def _cap_um(velocity_m_s: float, moderate: float, fast: float) -> float:
    """Return the limit on running in. Slow gears have none."""
    if velocity_m_s <= 5:
        return np.inf
    return moderate if velocity_m_s <= 10 else fast


_THROUGH_HARDENED = MaterialClass(
    wear="soft",
    pitting_life=LifeCurve(1e5, 1.6, 5e7),
    bending_life=LifeCurve(1e4, 2.5, BENDING_KNEE_CYCLES),
    slip_layer_mm=None,
    surface=(1.674, 0.529, 0.1),
    size=(0.006, 0.85),
)
_CASE_HARDENED = replace(
    _THROUGH_HARDENED,
    wear="hard",
    bending_life=LifeCurve(1e3, 2.5, BENDING_KNEE_CYCLES),
    slip_layer_mm=0.003,
    size=(0.01, 0.8),
)
_NITRIDED = replace(
    _CASE_HARDENED,
    pitting_life=LifeCurve(1e5, 1.3, 2e6),
    bending_life=LifeCurve(1e3, 1.6, BENDING_KNEE_CYCLES),
    slip_layer_mm=0.1005,
    surface=(4.299, 3.259, 0.005),
)
CLASSES: Mapping[IsoClass, MaterialClass] = {
    "normalized": replace(_THROUGH_HARDENED, surface=(5.306, 4.203, 0.01)),
    "through-hardened": _THROUGH_HARDENED,
    "nodular-iron": _THROUGH_HARDENED,  # pearlitic
    "induction-hardened": _CASE_HARDENED,
    "carburized": _CASE_HARDENED,
    "nitrided": _NITRIDED,
    "grey-iron": replace(_NITRIDED, wear="iron", slip_layer_mm=0.31, size=(0.015, 0.7)),
}
