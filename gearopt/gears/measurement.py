"""How a gear's tooth thickness is measured: by span, over pins, and across a chord. Lengths are in normal modules.

A ring has negative teeth and diameters, as in `Mesh`; it is spanned across gaps and measured between pins.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from math import acos, cos, pi, sin, sqrt, tan

import numpy as np

from gearopt.gears.cylindrical import Mesh, thinning_shift
from gearopt.gears.involute import inverse_involute, involute
from gearopt.gears.limits import form_curvatures


@dataclass(frozen=True)
class MeasuredGear:
    """One member of a mesh, with `thinning` taken off its normal tooth thickness.

    >>> gear = MeasuredGear(Mesh((20, 40)), 0)
    >>> round(gear.span(3), 4), round(gear.over_pins(1.7), 4), round(gear.chord, 4)
    (7.6604, 22.2941, 1.5692)
    """

    mesh: Mesh
    member: int
    thinning: float = 0.0

    def thinned(self, thinning: float) -> "MeasuredGear":
        return replace(self, thinning=thinning)

    @cached_property
    def _teeth(self) -> int:
        return int(self.mesh.teeth[self.member])

    @cached_property
    def _sign(self) -> int:
        return 1 if self._teeth > 0 else -1

    @cached_property
    def _shift(self) -> float:
        """That which would leave the teeth this thick."""
        return float(self.mesh.shift[self.member] + thinning_shift(2 * self.thinning, self.mesh.system))

    @property
    def _normal_angle(self) -> float:
        return self.mesh.system.pressure_angle_rad

    @property
    def _base_diameter(self) -> float:
        return float(self.mesh.base_diameters[self.member])

    @property
    def _virtual_teeth(self) -> float:
        return self._teeth / cos(self.mesh.helix_rad) ** 3

    @cached_property
    def _involute(self) -> tuple[float, float]:
        """The flank's radii of curvature at its root and at its tip, which are negative on a ring."""
        mesh, member = self.mesh, self.member
        if self._teeth < 0:
            lowest = -sqrt(max(mesh.root_diameters[member] ** 2 - self._base_diameter**2, 0)) / 2
        elif (lowest := form_curvatures(mesh)[member]) < 0:
            lowest = mesh.flanks[member].involute_start()
        return float(lowest), float(np.nan_to_num(mesh.tip_curvatures[member]))

    def _is_on_involute(self, curvature: float) -> bool:
        return self._involute[0] < curvature < self._involute[1]

    def span(self, teeth: int) -> float:
        """Return the base tangent length over this many teeth."""
        unrolled = pi * (teeth - 0.5) + abs(self._teeth) * involute(self.mesh.transverse_pressure_angle_rad)
        return float(cos(self._normal_angle) * unrolled + 2 * self._sign * self._shift * sin(self._normal_angle))

    def teeth_to_span(self, usable_width: float) -> int | None:
        """Return the count at which the anvils touch nearest the middle of the flanks and stay on the face, if any."""
        mesh, shift = self.mesh, self.mesh.shift[self.member]
        if mesh.helix_rad and self._teeth < 0:
            return None
        middle = acos(np.clip(self._base_diameter / (mesh.pitch_diameters[self.member] + 2 * shift), 0, 1))
        roll = tan(middle) / cos(mesh.base_helix_rad) ** 2 - involute(mesh.transverse_pressure_angle_rad)
        ideal = abs(self._teeth) / pi * (roll - 2 * shift * tan(self._normal_angle) / self._teeth) + 0.5
        # A tie goes to the greater count, as in the makers' tables.
        counts = sorted(range(max(round(ideal) - 3, 1), round(ideal) + 4), key=lambda k: abs(k - ideal - 1e-9))
        for count in counts:
            span = self.span(count)
            fits_face = span * abs(sin(mesh.base_helix_rad)) <= max(usable_width, 0)
            if fits_face and self._is_on_involute(self._sign * span * cos(mesh.base_helix_rad) / 2):
                return count
        return None

    @property
    def ideal_pin(self) -> float:
        """The diameter that touches the flanks at the middle of their height."""
        teeth, angle, shift = self._virtual_teeth, self._normal_angle, self._shift
        middle = acos(np.clip(teeth * cos(angle) / (teeth + 2 * shift), 0, 1))
        half_space = (pi / 2 - 2 * shift * tan(angle)) / teeth - involute(angle)
        return teeth * cos(angle) * (tan(tan(middle) + half_space) - tan(middle))

    def _pin_angle(self, pin: float) -> float:
        """Return the pressure angle at the pin's centre; NaN if the pin falls through."""
        spare = pin / cos(self._normal_angle) - pi / 2 + 2 * self._shift * tan(self._normal_angle)
        return float(inverse_involute(involute(self.mesh.transverse_pressure_angle_rad) + spare / self._teeth))

    def _pin_circle(self, pin: float) -> float:
        return self._base_diameter / cos(self._pin_angle(pin))

    def over_pins(self, pin: float) -> float:
        """Return the size over two pins in opposite spaces, or two balls on a helical gear."""
        across = cos(pi / (2 * self._teeth)) if self._teeth % 2 else 1
        return abs(self._pin_circle(pin) * across + pin)

    def seats(self, pin: float) -> bool:
        """Tell whether a pin rests on the involutes, clear of the root."""
        touches = (self._base_diameter * tan(self._pin_angle(pin)) - pin * cos(self.mesh.base_helix_rad)) / 2
        return self._is_on_involute(touches) and self._pin_circle(pin) - pin > self.mesh.root_diameters[self.member]

    def stands_proud(self, pin: float) -> bool:
        """Tell whether a pin rises above the tips, where a flat anvil can reach it."""
        return bool(self._pin_circle(pin) + pin > self.mesh.outside_diameters[self.member])

    @property
    def _half_angle(self) -> float:
        return (pi / 2 + 2 * self._shift * tan(self._normal_angle)) / self._virtual_teeth

    @property
    def chord(self) -> float:
        """The straight thickness of a tooth at its reference circle, in the normal plane."""
        return self._virtual_teeth * sin(self._half_angle)

    @property
    def chord_height(self) -> float:
        """How far below the tip that is."""
        addendum = (self.mesh.outside_diameters[self.member] - self.mesh.pitch_diameters[self.member]) / 2
        return float(addendum) + self._virtual_teeth * (1 - cos(self._half_angle)) / 2
