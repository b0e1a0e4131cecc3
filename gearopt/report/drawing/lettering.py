"""Text and dimension lines, in pixels with y downwards, placed so that none covers another."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from markupsafe import Markup

from gearopt.report.drawing.markup import path, tag

# Generous for the drawings' 12-pixel text.
LETTER_WIDTH = 6.8
_LINE_HEIGHT = 15
_ARROW = 7


def text_width(text: str) -> float:
    return LETTER_WIDTH * len(text) + 6


def text(style: str, content: str, middle: complex, upright: bool = False) -> Markup:
    """Return text that is centred on a point; `upright` text reads from bottom to top."""
    turn = {"transform": f"rotate(-90 {middle.real:.1f} {middle.imag:.1f})"} if upright else {}
    return tag("text", style, content, x=round(middle.real, 1), y=round(middle.imag + 4, 1), **turn)


def arrowhead(style: str, tip: complex, direction: complex, size: float = _ARROW) -> Markup:
    back = -size * direction / abs(direction)
    return path(style, [tip, tip + back * (1 + 0.3j), tip + back * (1 - 0.3j)], closed=True)


def dimension_line(start: complex, end: complex) -> Markup:
    """Return a line with arrowheads, or with slashes where there is no room for them."""
    if abs(end - start) < 3 * _ARROW:
        return path("dimension", [start, end], *([point - 3 + 3j, point + 3 - 3j] for point in (start, end)))
    heads = arrowhead("head", start, start - end) + arrowhead("head", end, end - start)
    return path("dimension", [start, end]) + heads


@dataclass
class Lettering:
    """Remembers where text stands, and the lines that it must keep off."""

    _taken: list[tuple[complex, float]] = field(default_factory=list)
    _lines: list[complex] = field(default_factory=list)

    def avoid(self, start: complex, end: complex) -> None:
        steps = int(abs(end - start) / 4) + 1
        self._lines += [start + (end - start) * step / steps for step in range(steps + 1)]

    def write(self, style: str, content: str, places: Sequence[complex]) -> Markup:
        """Write at the first of the places that is free, or else at the nearest free line above or below."""
        width = text_width(content)
        nudged = (places[0] + 1j * _LINE_HEIGHT * step * way for step in range(1, 20) for way in (1, -1))
        middle = next((place for place in (*places, *nudged) if self._is_free(place, width)), places[0])
        self._taken.append((middle, width))
        return text(style, content, middle)

    def corners(self) -> Iterable[complex]:
        """Yield two opposite corners of each text."""
        for middle, width in self._taken:
            yield from (middle + way * complex(width, _LINE_HEIGHT) / 2 for way in (-1, 1))

    def _is_free(self, place: complex, width: float) -> bool:
        def clears(middle: complex, across: float, down: float) -> bool:
            return abs((place - middle).real) >= across / 2 or abs((place - middle).imag) >= down / 2

        of_text = all(clears(middle, width + other, 2 * _LINE_HEIGHT - 1) for middle, other in self._taken)
        return of_text and all(clears(point, width, _LINE_HEIGHT + 4) for point in self._lines)


@dataclass
class Lanes:
    """Rows of dimensions along one side of a view."""

    spans: list[list[tuple[float, float]]] = field(default_factory=list)

    def take(self, start: float, end: float, content: str) -> int:
        """Return the innermost lane with room for a dimension and its text."""
        middle, half = (start + end) / 2, max(abs(end - start), text_width(content)) / 2 - 0.1
        first, last = middle - half, middle + half
        for index, lane in enumerate(self.spans):
            if all(high <= first or last <= low for low, high in lane):
                lane.append((first, last))
                return index
        self.spans.append([(first, last)])
        return len(self.spans) - 1
