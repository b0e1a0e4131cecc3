"""A view at a scale, with its labels and dimensions."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from markupsafe import Markup

from gearopt.report.drawing.lettering import Lanes, Lettering, dimension_line, text, text_width
from gearopt.report.drawing.markup import coordinates, joined, path, tag
from gearopt.report.drawing.picture import corners
from gearopt.report.drawing.views import Dimension, Label, View
from gearopt.units import convert, show_number

# In pixels: from one row of dimensions to the next, and the least radius with room for off-centre text.
_LANE = 21
_ROOMY = 44
# Where text is tried round a centre: above, then in the corners.
_WAYS = np.exp(-1j * np.pi * np.array([0.5, 0.75, 0.25, 1.25, 1.75]))


class Annotated:
    """`markup` has the middle of the view at the origin, and reaches from `low` to `high`."""

    def __init__(self, view: View, pixels_per_mm: float, units: str) -> None:
        self._view, self._scale, self._units = view, pixels_per_mm, units
        self._lettering = Lettering()
        self._lanes: dict[complex, Lanes] = defaultdict(Lanes)
        labels = joined(map(self._label, reversed(view.labels)))
        self._inside = [self._pixel(view.low), self._pixel(view.high), *self._lettering.corners()]
        self._outside: list[complex] = []
        self.markup = self._geometry() + joined(self._dimensions()) + labels
        self.low, self.high = corners([*self._inside, *self._outside, *self._lettering.corners()])

    def _geometry(self) -> Markup:
        """The report's script copies the inner group, which is in millimetres, to draw it at any scale."""
        view = self._view
        bounds = f"{coordinates(view.low)},{coordinates(view.high - view.low)}"
        geometry = tag("g", "", view.markup, data_view=view.title, data_bounds=bounds)
        place = f"translate({coordinates(self._pixel(0))}) scale({self._scale:.6g},{-self._scale:.6g})"
        return tag("g", "", geometry, transform=place)

    def _pixel(self, point: complex) -> complex:
        return complex(point - (self._view.low + self._view.high) / 2).conjugate() * self._scale

    def _label(self, label: Label) -> Markup:
        center, radius = self._pixel(label.center), label.radius_mm * self._scale
        if label.beyond:
            ways = np.conj(label.beyond)
            aside = np.sign(ways.real.round(3)) * (text_width(label.text) / 2 + 2)
            places = center + radius * ways + aside + 12j * ways.imag
        else:
            places = center + 0.72 * radius * _WAYS if radius > _ROOMY else np.array([center])
        return self._lettering.write("label", label.text, places.tolist())

    def _dimensions(self) -> Iterator[Markup]:
        """Write the shortest nearest the view, and the two equal spans of an in-line pair once."""
        seen = set()
        for each in sorted(self._view.dimensions, key=lambda each: abs(each.end - each.start)):
            start, end = self._pixel(each.start), self._pixel(each.end)
            level, plumb = abs((end - start).imag) < 1e-3, abs((end - start).real) < 1e-3
            if not (level or plumb):
                places = [start + (end - start) * share for share in (0.5, 0.35, 0.65)]
                yield dimension_line(start, end) + self._lettering.write("figure", self._length(each), places)
                continue
            outward = (1j if level else 1) * (-1 if each.is_width else 1)
            key = outward, frozenset(round((point / outward).imag, 2) for point in (start, end))
            if key not in seen:
                seen.add(key)
                yield self._beside(start / outward, end / outward, outward, self._length(each))

    def _beside(self, start: complex, end: complex, outward: complex, figure: str) -> Markup:
        """Dimension two points, given with their real parts pointing `outward` from the view."""
        edge = max((corner / outward).real for corner in self._inside)
        lane = self._lanes[outward].take(start.imag, end.imag, figure)
        # Text stands above or left of its line, so on the other two sides it needs a lane's room inside it.
        out = edge + _LANE * (lane + (1.3 if (outward.real + outward.imag) > 0 else 0.7))
        first, second = (complex(out, point.imag) * outward for point in (start, end))
        upright = bool(outward.real)
        middle = (first + second) / 2 - (8 if upright else 8j)
        half = (text_width(figure) / 2 + 8j) * (1j if upright else 1)
        self._outside += [first + 4 * outward, middle - half, middle + half]
        leaders = path("leader", [start * outward, first + 4 * outward], [end * outward, second + 4 * outward])
        return leaders + dimension_line(first, second) + text("figure", figure, middle, upright)

    def _length(self, dimension: Dimension) -> str:
        return show_number(convert(abs(dimension.end - dimension.start), "length", self._units), 5)
