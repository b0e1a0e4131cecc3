"""A stepped shaft as a beam on two bearings, in one plane. Shear deflection is left out."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gearopt.arrays import Array, Floats
from gearopt.parts.steels import DENSITY_KG_M3, ELASTIC_MODULUS_MPA, KG_PER_MM3

CRITICAL_SPEED_MARGIN = 2.0
_MM_PER_M = 1000


class Step(NamedTuple):
    """A length of shaft of one diameter."""

    from_mm: float
    to_mm: float
    diameter_mm: float


class PointLoad(NamedTuple):
    """A force across the shaft, and a couple that would turn the shaft's +z end the same way."""

    position_mm: float
    force_n: float
    couple_nmm: float = 0.0


class Bending(NamedTuple):
    """The reactions, and values at each node. A couple makes the moment jump, so it is given for both sides."""

    reactions_n: Array
    moment_before_nmm: Array
    moment_after_nmm: Array
    slope_rad: Array
    deflection_mm: Array


def second_moment_mm4(diameter_mm: Floats) -> Floats:
    return np.pi / 64 * diameter_mm**4


def diameter_for_mm(second_moment_mm4: Floats) -> Floats:
    """Return the diameter of a solid shaft with this second moment of area."""
    return np.sqrt(np.sqrt(64 / np.pi * second_moment_mm4))


@dataclass(frozen=True)
class Beam:
    """`nodes_mm` rise, and hold every step, bearing and load. Between them the results are exact."""

    steps: Sequence[Step]
    bearings_mm: tuple[float, float]
    nodes_mm: Array
    modulus_mpa: float = ELASTIC_MODULUS_MPA

    def node_at(self, position_mm: float) -> int:
        return int(np.abs(self.nodes_mm - position_mm).argmin())

    def bending(self, loads: Sequence[PointLoad]) -> Bending:
        """Return the response to loads. Slope and deflection are measured from the line through the bearings."""
        near_mm, far_mm = self.bearings_mm
        turning_nmm = sum(load.force_n * (load.position_mm - near_mm) + load.couple_nmm for load in loads)
        far_n = -turning_nmm / (far_mm - near_mm)
        near_n = -sum(load.force_n for load in loads) - far_n
        before, after, nodes = np.zeros(len(self.nodes_mm)), np.zeros(len(self.nodes_mm)), np.arange(len(self.nodes_mm))
        for position_mm, force_n, couple_nmm in (*loads, PointLoad(near_mm, near_n), PointLoad(far_mm, far_n)):
            moment_nmm, own = force_n * (self.nodes_mm - position_mm) - couple_nmm, self.node_at(position_mm)
            before += moment_nmm * (nodes > own)
            after += moment_nmm * (nodes >= own)
        slope, deflection = self._integrated(after[:-1], before[1:])
        near, far = map(self.node_at, self.bearings_mm)
        tilt = (deflection[far] - deflection[near]) / (far_mm - near_mm)
        deflection -= deflection[near] + tilt * (self.nodes_mm - near_mm)
        return Bending(np.array([near_n, far_n]), before, after, slope - tilt, deflection)

    def _integrated(self, start_nmm: Array, end_nmm: Array) -> tuple[Array, Array]:
        lengths_mm = np.diff(self.nodes_mm)
        flexibility = lengths_mm / (self.modulus_mpa * second_moment_mm4(self._diameters_mm))
        slope = np.cumsum([0.0, *(flexibility * (start_nmm + end_nmm) / 2)])
        rise_mm = lengths_mm * (slope[:-1] + flexibility * (2 * start_nmm + end_nmm) / 6)
        return slope, np.cumsum([0.0, *rise_mm])

    @property
    def _diameters_mm(self) -> Array:
        middles_mm = (self.nodes_mm[:-1] + self.nodes_mm[1:]) / 2
        own = np.searchsorted([step.to_mm for step in self.steps], middles_mm)
        return np.array([step.diameter_mm for step in self.steps])[np.minimum(own, len(self.steps) - 1)]

    def compliance_mm_n(self, position_mm: float) -> float:
        """Return the deflection at a node under a unit force there."""
        return float(self.bending([PointLoad(position_mm, 1.0)]).deflection_mm[self.node_at(position_mm)])


def critical_speed_rad_s(masses_kg: Sequence[Floats], compliances_mm_n: Sequence[Floats], bare_rad_s: Floats) -> Floats:
    """Return Dunkerley's estimate, which is on the low side: 1/ω² = Σ m δ + 1/ωs²."""
    carried = sum(mass * compliance for mass, compliance in zip(masses_kg, compliances_mm_n, strict=True))
    return (carried / _MM_PER_M + bare_rad_s**-2.0) ** -0.5


def bare_critical_speed_rad_s(span_mm: Floats, diameter_mm: Floats) -> Floats:
    """Return that of a plain steel shaft under its own weight: (π/L)² √(E I/(ρ A))."""
    sound_mm_s = np.sqrt(ELASTIC_MODULUS_MPA * _MM_PER_M / (DENSITY_KG_M3 * KG_PER_MM3))
    return (np.pi / span_mm) ** 2 * sound_mm_s * diameter_mm / 4


def allowed_deflection_mm(module_mm: Floats) -> Floats:
    """Return how far a gear may be pushed off its axis. Below module 0.5 the table is continued in proportion."""
    return np.where(module_mm > 2.5, 0.25, np.where(module_mm > 1.3, 0.13, 0.076 * np.minimum(module_mm / 0.5, 1)))
