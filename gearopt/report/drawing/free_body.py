"""The free-body diagram of a shaft: an oblique sketch, with its axis to the right, y up and x into the page."""

from collections.abc import Iterator
from math import hypot, pi

import numpy as np
from markupsafe import Markup

from gearopt.report.drawing.lettering import Lettering, arrowhead, text_width
from gearopt.report.drawing.markup import circle, joined, path
from gearopt.report.drawing.picture import Picture, framed
from gearopt.report.drawing.solids import shaft_style
from gearopt.train.analysis import Analysis
from gearopt.train.findings import ToothLoad
from gearopt.train.vectors import Vector, length, scale
from gearopt.units import show

# In pixels, y downwards.
_DEPTH = 0.52 - 0.36j
_LENGTH = 400
_GEAR_RADII = 34, 72
_ARROW = 40
_ROUND = np.exp(2j * pi * np.arange(48) / 48)


def draw_free_body(analysis: Analysis, index: int) -> Picture:
    """Return the forces and the torque on one shaft of a loaded train."""
    return _FreeBody(analysis, index).picture()


def _seen(vector: Vector) -> complex:
    return vector[0] * _DEPTH - 1j * vector[1] + vector[2]


class _FreeBody:
    def __init__(self, analysis: Analysis, index: int) -> None:
        self._index, self._shaft, self._units = index, analysis.shafts[index], analysis.load.units
        self._is_output = index == len(analysis.stages)
        self._lettering = Lettering()
        self._reach = [-10 - 120j, _LENGTH + 10 + 120j]
        # Gears and bearings keep their order along the shaft, but are evenly spaced to leave room for text.
        places = {self._place(load) for load in self._shaft.loads}
        places |= {round(bearing.position_mm, 6) for bearing in self._shaft.bearings}
        self._stations = {
            mm: _LENGTH * (rank + 0.75) / (len(places) + 0.5) for rank, mm in enumerate(sorted(places))
        }

    @staticmethod
    def _place(load: ToothLoad) -> float:
        return round(float(load.point_mm[2]), 6)

    def picture(self) -> Picture:
        gears, arrows = [], []
        largest_mm = max(hypot(*load.point_mm[:2]) for load in self._shaft.loads) or 1.0
        seen = set()
        for load in self._shaft.loads:
            x, y, _ = load.point_mm
            station = self._stations[self._place(load)]
            radius = float(np.interp(hypot(x, y), [0, largest_mm], _GEAR_RADII))
            outward = complex(x, y) / hypot(x, y) if hypot(x, y) else 1.0
            # Planets load a gear alike, so one set of figures serves them all.
            key = station, round(radius, 3), round(length(load.force_n), 6)
            if key not in seen:
                rim = station + radius * (_ROUND.real * _DEPTH - 1j * _ROUND.imag)
                gears.append(path(f"gear faint {shaft_style(self._index)}", rim, closed=True))
            contact = station + radius * _seen((outward.real, outward.imag, 0.0))
            gears.append(path("leader", [station, contact]) + circle("head", contact, 2.5))
            arrows += self._tooth_arrows(load, contact, outward, named=key not in seen)
            seen.add(key)
        content = [
            path("bar", [0, _LENGTH]),
            *gears,
            *arrows,
            *self._bearings(),
            *self._torque(),
            self._axes(),
        ]
        return framed(joined(content), [*self._reach, *self._lettering.corners()])

    def _tooth_arrows(
        self, load: ToothLoad, contact: complex, outward: complex, named: bool
    ) -> Iterator[Markup]:
        local = complex(*load.force_n[:2]) / outward
        radial, tangential = local.real * outward, local.imag * 1j * outward
        parts = {
            "Ft": (tangential.real, tangential.imag, 0.0),
            "Fr": (radial.real, radial.imag, 0.0),
            "Fa": (0.0, 0.0, load.force_n[2]),
        }
        for name, force_n in parts.items():
            if length(force_n) > 1e-9 * length(load.force_n):
                yield self._arrow("load", contact, force_n, name if named else "")

    def _bearings(self) -> Iterator[Markup]:
        for name, bearing in zip("AB", self._shaft.bearings, strict=False):
            station = self._stations[round(bearing.position_mm, 6)]
            yield path("bearing", station + np.array([-7 - 8j, 7 - 8j, 7 + 8j, -7 + 8j]), closed=True)
            for axis, unit in zip("xyz", np.eye(3), strict=True):
                force_n = tuple(unit * bearing.force_n)
                if length(force_n) > 1e-9 * length(bearing.force_n):
                    yield self._arrow("reaction", station, force_n, name + axis)
        if not self._shaft.bearings:
            # Without their places only the sum is known. It stands clear of the gears, opposite any coupling.
            x, y, z = scale(self._shaft.force_n, -1)
            station = _LENGTH - 12 if self._index == 0 else 12
            for name, force_n in (("R", (x, y, 0.0)), ("Rz", (0.0, 0.0, z))):
                if length(force_n):
                    yield self._arrow("reaction", station, force_n, name)

    def _torque(self) -> Iterator[Markup]:
        """Draw the torque from outside, which balances that of the teeth on the input and the output shaft."""
        if not (self._index == 0 or self._is_output):
            return
        of_teeth = sum(
            each.point_mm[0] * each.force_n[1] - each.point_mm[1] * each.force_n[0]
            for each in self._shaft.loads
        )
        station = _LENGTH - 16 if self._is_output else 16
        sweep = 24 * np.exp(1j * np.linspace(-0.8 * pi, 0.8 * pi, 32))[:: -1 if of_teeth > 0 else 1]
        arc = station + sweep.real * _DEPTH - 1j * sweep.imag
        figure = f"T {show(self._shaft.torque_nm or 0.0, 'torque', self._units)}"
        yield path("torque", arc) + arrowhead("torque solid", arc[-1], arc[-1] - arc[-3], 8)
        yield self._lettering.write("figure torque-text", figure, [station - 40j, station + 40j])

    def _arrow(self, style: str, start: complex, force_n: Vector, name: str) -> Markup:
        way = _seen(force_n) / abs(_seen(force_n))
        tip = start + _ARROW * way
        self._reach.append(tip)
        arrow = path(style, [start, tip - 5 * way]) + arrowhead(f"{style} solid", tip, way, 9)
        if not name:
            return arrow
        figure = f"{name} {show(length(force_n), 'force', self._units)}"
        aside = text_width(figure) / 2 * (np.sign(way.real) if abs(way.real) > 0.3 else 0)
        lift = 11j * (np.sign(way.imag) or -1) if abs(way.imag) > 0.9 or not start.imag else 0
        return arrow + self._lettering.write(f"figure {style}-text", figure, [tip + aside + lift])

    def _axes(self) -> Markup:
        origin, parts = 6 + 108j, []
        for name, way in (("x", _DEPTH * 1.3), ("y", -1j), ("z", 1)):
            parts.append(
                path("dimension", [origin, origin + 20 * way]) + arrowhead("head", origin + 22 * way, way, 5)
            )
            parts.append(self._lettering.write("figure", name, [origin + 31 * way]))
        return joined(parts)
