"""Pieces of SVG that know their size, in pixels with y downwards."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from markupsafe import Markup

from gearopt.arrays import Array
from gearopt.report.drawing.markup import coordinates, tag


@dataclass(frozen=True)
class Picture:
    """SVG content that fills the rectangle from the origin to `size`."""

    markup: Markup
    size: complex

    def at(self, corner: complex) -> Markup:
        return tag("g", "", self.markup, transform=f"translate({coordinates(corner)})")

    def as_svg(self, description: str, **attributes: object) -> Markup:
        width, height = round(self.size.real), round(self.size.imag)
        frame = {"viewBox": f"0 0 {width} {height}", "width": width, "height": height}
        return tag("svg", "drawing", self.markup, **attributes, **frame, role="img", aria_label=description)


def corners(points: Sequence[complex] | Array) -> tuple[complex, complex]:
    """Return the least and the greatest corner of the box round some points."""
    x, y = np.real(points), np.imag(points)
    return complex(x.min(), y.min()), complex(x.max(), y.max())


def framed(markup: Markup, points: Sequence[complex]) -> Picture:
    """Return the content moved so that the box round the points starts at the origin."""
    low, high = corners(points)
    return Picture(Picture(markup, high - low).at(-low), high - low)
