"""What the tip of a hob or rack cutter takes from the flanks of a small gear. Lengths are in normal modules."""

from dataclasses import dataclass

import numpy as np

from gearopt.arrays import Bools, Floats, Pair
from gearopt.gears.involute import involute, quiet
from gearopt.gears.standards import ToothSystem

_BISECTIONS = 22


def picked(chosen: Bools, *values: Floats) -> list[Floats]:
    """Return the chosen elements of values that broadcast to the shape of the choice."""
    return [np.broadcast_to(value, np.shape(chosen))[chosen] for value in values]


@dataclass(frozen=True)
class HobbedFlank:
    """The transverse section of an external gear's flank, or arrays of them.

    A place on the cutter's rounded corner is given by its `turn`: 0 on the tip, 1 where the straight flank begins.
    """

    teeth: Floats
    shift: Floats
    helix_rad: Floats
    system: ToothSystem

    @property
    def _pitch_radius(self) -> Floats:
        return self.teeth / (2 * np.cos(self.helix_rad))

    @property
    def _pressure_angle_rad(self) -> Floats:
        return np.arctan(np.tan(self.system.pressure_angle_rad) / np.cos(self.helix_rad))

    @property
    def base_radius(self) -> Floats:
        return self._pitch_radius * np.cos(self._pressure_angle_rad)

    @property
    def is_undercut(self) -> Bools:
        """Whether the cutter's straight flank passes the point where the line of action touches the base circle."""
        deepest = self._pitch_radius * np.sin(self._pressure_angle_rad) ** 2
        return (self.teeth > 0) & (self.system.straight_depth - self.shift > deepest)

    def where(self, chosen: Bools) -> "HobbedFlank":
        """Return the chosen flanks, in a row."""
        teeth, shift, helix_rad = picked(chosen, self.teeth, self.shift, self.helix_rad)
        return HobbedFlank(teeth, shift, helix_rad, self.system)

    def fillet(self, turn: Floats) -> Pair:
        """Return the radius that a place on the cutter cuts, and its angle into the tooth from the involute's foot."""
        system, cos_helix, angle = self.system, np.cos(self.helix_rad), self.system.pressure_angle_rad
        corner = min(system.root_radius, system.full_root_radius)
        normal = (np.pi / 2 - angle) * turn
        center_depth = system.dedendum - corner - self.shift
        depth = center_depth + corner * np.cos(normal)
        # Back from where the cutter's flank crosses the rolling line.
        behind = center_depth * np.tan(angle) + corner / np.cos(angle) - corner * np.sin(normal)
        # A point cuts at the moment when its normal passes through the pitch point.
        aside, height = depth * np.tan(normal) * cos_helix, self._pitch_radius - depth
        rolled = (aside + behind / cos_helix) / self._pitch_radius
        return np.hypot(aside, height), np.arctan2(aside, height) - rolled + involute(self._pressure_angle_rad)

    @quiet
    def last_turn(self) -> Floats:
        """Return the place on the cutter that cuts where an undercut fillet crosses the involute."""
        low, high, base = np.zeros(()), np.ones(()), self.base_radius
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            radius, inwards = self.fillet(middle)
            has_crossed = inwards < involute(np.arccos(base / radius))  # never below the base circle
            low, high = np.where(has_crossed, low, middle), np.where(has_crossed, middle, high)
        return high

    @quiet
    def involute_start(self) -> Floats:
        """Return the radius of curvature at which undercut lets the involute begin; minus infinity without any.

        >>> round(float(HobbedFlank(10, 0.0, 0.0, ToothSystem()).involute_start()), 3)
        0.506
        """
        undercut = self.is_undercut
        start = np.full(np.shape(undercut), -np.inf)
        if np.any(undercut):
            flanks = self.where(undercut)
            radius, _ = flanks.fillet(flanks.last_turn())
            start[undercut] = np.sqrt(np.maximum(radius**2 - flanks.base_radius**2, 0))
        return start[()]
