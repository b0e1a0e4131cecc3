"""The life, static safety and thrust of bearings, after ISO 281 and ISO 76. The lubrication factor is left at 1."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gearopt.arrays import Bools, Floats, Pair, choose

BALL_EXPONENT, ROLLER_EXPONENT = 3.0, 10 / 3
BUSH_PRESSURE_MPA, BUSH_PV_MPA_M_S = 14.0, 1.75 / 2  # of oiled porous bronze; half its limit on p v is used
PLASTIC_PRESSURE_MPA, PLASTIC_PV_MPA_M_S = 2.0, 0.035 / 2  # judged, for any plastic on a steel pin
_THRUST_OVER_STATIC = np.array([0.172, 0.345, 0.689, 1.03, 1.38, 2.07, 3.45, 5.17, 6.89])  # times f0
_BALL_THRUST_FACTORS = np.array([2.30, 1.99, 1.71, 1.55, 1.45, 1.31, 1.15, 1.04, 1.00])
_F0 = 14


class BearingType(NamedTuple):
    """Load factors are in P = max(Fr, X Fr + Y Fa), and likewise in P0."""

    exponent: float  # of the life; 1 for a bush, which has none
    x: float
    y: float  # NaN where it depends on the thrust
    static_x: float
    static_y: float
    induced: float  # the thrust that the bearing makes itself, over its radial load
    most_thrust: float  # over the static rating
    static_safety: float
    slope_rad: float
    speed_mm_rpm: float  # the most mean diameter times speed
    fill: float  # its mass over that of a solid steel ring


TYPES = {
    "deep_groove": BearingType(BALL_EXPONENT, 0.56, np.nan, 0.6, 0.5, 0, 0.5, 1, 0.003, 660_000, 0.71),
    "angular": BearingType(BALL_EXPONENT, 0.35, 0.57, 0.5, 0.26, 0.88, np.inf, 1, 0.001, 590_000, 0.71),
    "cylindrical": BearingType(ROLLER_EXPONENT, 1, 0, 1, 0, 0, 0, 1.5, 0.0012, 590_000, 0.73),
    "tapered": BearingType(ROLLER_EXPONENT, 0.4, 1.4, 0.5, 0.8, 0.5 / 1.4, np.inf, 1.5, 0.0012, 470_000, 0.73),
    "needle": BearingType(ROLLER_EXPONENT, 1, 0, 1, 0, 0, 0, 1.5, 0.001, 400_000, 0.57),
    # A flange takes a bush's thrust, which is judged to wear it as much as the radial load does.
    "bush": BearingType(1, 1, 1, 1, 1, 0, np.inf, 1, 0.003, 115_000, 0.87),
}


@dataclass(frozen=True)
class Bearings:
    """Columns of bearings, or one. A bush's `rating_n` is the load that it may carry at 1 rpm."""

    designation: Floats
    type: Floats
    bore_mm: Floats
    outer_mm: Floats
    width_mm: Floats
    rating_n: Floats
    static_rating_n: Floats
    mass_kg: Floats
    limiting_rpm: Floats
    center_mm: Floats  # where its reaction acts, from the back face of its outer ring
    is_estimate: Bools  # whether its size lies beyond the standard's tables
    exponent: Floats
    x: Floats
    y: Floats
    static_x: Floats
    static_y: Floats
    induced: Floats
    most_thrust: Floats
    static_safety: Floats
    slope_rad: Floats

    @property
    def is_bush(self) -> Bools:
        return self.exponent == 1

    @property
    def is_bare_pin(self) -> Bools:
        """Whether it is no part at all, but a planet's own bore on its pin."""
        return self.outer_mm == self.bore_mm

    def thrust_factor(self, axial_n: Floats) -> Floats:
        """Return Y, which in a deep groove falls as the thrust opens the contact angle."""
        if not np.any(axial_n):
            return np.nan_to_num(self.y)
        of_balls = np.interp(_F0 * axial_n / self.static_rating_n, _THRUST_OVER_STATIC, _BALL_THRUST_FACTORS)
        return np.where(np.isnan(self.y), of_balls, self.y)

    def equivalent_load_n(self, radial_n: Floats, axial_n: Floats, thrust_factor: Floats = None) -> Floats:
        """Return P, in a form without the usual jump at Fa/Fr = e."""
        y = self.thrust_factor(axial_n) if thrust_factor is None else thrust_factor
        return np.maximum(radial_n, self.x * radial_n + y * axial_n)

    def static_load_n(self, radial_n: Floats, axial_n: Floats) -> Floats:
        return np.maximum(radial_n, self.static_x * radial_n + self.static_y * axial_n)

    def needed_rating_n(self, load_n: Floats, speed_rpm: Floats, life_h: float) -> Floats:
        """Return the C that gives this L10 life: P (60 n L/10⁶)^(1/p)."""
        turns = speed_rpm * (60e-6 * life_h)
        rolling = np.where(self.exponent == BALL_EXPONENT, np.cbrt(turns), turns ** (1 / ROLLER_EXPONENT))
        return load_n * choose(self.is_bush, speed_rpm, rolling)

    def life_h(self, load_n: Floats, speed_rpm: Floats) -> Floats:
        """Return the L10 life of rolling bearings: (C/P)^p million turns."""
        with np.errstate(divide="ignore"):
            return np.divide(self.rating_n, load_n) ** self.exponent / (60e-6 * speed_rpm)


def paired_thrusts_n(induced_n: Pair, thrust_n: Floats) -> Pair:
    """Return the axial loads of two opposed bearings, given what each induces. The thrust presses on the first.

    >>> [float(load) for load in paired_thrusts_n((680, 832), 1690)]
    [2522.0, 832.0]
    """
    first, second = induced_n
    return np.maximum(first, second + thrust_n), np.maximum(second, first - thrust_n)


def mean_load_n(loads_n: Floats, turns: Floats, exponent: float) -> float:
    """Return the steady load that does the damage of several, each held for so many turns."""
    return float(np.average(np.abs(loads_n) ** exponent, weights=turns) ** (1 / exponent))
