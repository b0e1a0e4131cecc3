"""The parts' numbers, in balloons round a section, in pixels."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import shapely
from markupsafe import Markup

from gearopt.arrays import Array
from gearopt.report.drawing.lettering import text
from gearopt.report.drawing.markup import circle, joined, path, tag
from gearopt.report.drawing.section.callouts import BALLOON_ROOM, Callouts
from gearopt.report.drawing.section.marks import Mark, Shape, bounds, union
from gearopt.report.drawing.section.section import Section
from gearopt.report.parts_list import Part, Piece

RADIUS = 10
_PITCH = 2 * RADIUS + 5
_ANCHOR_SPACING = 14
# In pixels of leader: for crossing a figure or a neighbouring balloon, and for passing for an edge of the drawing.
_IN_THE_WAY, _SQUARE = 400, 25
_MOST_ROUNDS = 40


def balloons(section: Section, callouts: Callouts, parts: Sequence[Part]) -> tuple[Markup, list[complex]]:
    """Return the balloons and their centres. Leaders of least total length hardly ever cross."""
    marks = [*section.casing, *section.works]
    anchors = _anchors(marks, {piece: part for part in parts for piece in part.pieces})
    places = _places(section, callouts, len(anchors))
    texts = union(callouts.texts)
    shapely.prepare(texts)
    ends, costs = map(np.array, zip(*(_leaders(points, places, texts) for points in anchors.values()), strict=True))
    chosen = _assigned(ends, places, costs)
    drawn = (
        _balloon(part, complex(own[place]), complex(places[place]))
        for part, own, place in zip(anchors, ends, chosen, strict=True)
    )
    return joined(drawn), places[chosen].tolist()


def _assigned(ends: Array, places: Array, costs: Array) -> Array:
    """Return the place of each part. A leader that runs through another balloon is made dearer, and all tried again."""
    from scipy.optimize import linear_sum_assignment

    for _ in range(_MOST_ROUNDS):
        parts, chosen = linear_sum_assignment(costs)
        centers = places[chosen]
        apart = shapely.distance(_lines(ends[parts, chosen], centers)[:, None], shapely.points(_pairs(centers)))
        grazing = (apart < RADIUS + 2).sum(axis=1) > 1
        if not grazing.any():
            break
        costs[parts[grazing], chosen[grazing]] += _IN_THE_WAY
    return np.asarray(chosen)


def _pairs(points: Array) -> Array:
    return np.stack([points.real, points.imag], axis=-1)


def _lines(starts: Array, ends: Array) -> Shape:
    return shapely.linestrings(_pairs(np.stack([starts, ends], axis=1)))


def _anchors(marks: Sequence[Mark], parts: Mapping[Piece, Part]) -> dict[Part, Array]:
    """Return points well inside what can be seen of each part."""
    areas = [mark for mark in marks if mark.shape.area]
    tree = shapely.STRtree([mark.shape for mark in areas])
    seen: dict[Part, list[Shape]] = {}
    for index, mark in enumerate(areas):
        if mark.piece and mark.piece in parts:
            in_front = union(areas[other].shape for other in tree.query(mark.shape) if other > index)
            visible = mark.shape - in_front
            seen.setdefault(parts[mark.piece], []).extend(shapely.get_parts(visible if visible.area else mark.shape))
    return {part: np.concatenate(list(_inner_points(shapes))) for part, shapes in seen.items()}


def _inner_points(shapes: Sequence[Shape]) -> Iterator[Array]:
    def thickness(shape: Shape) -> float:
        return float(shape.area / shape.length) if shape.area else 0.0

    thickest = max(map(thickness, shapes))
    for shape in (shape for shape in shapes if thickness(shape) >= 0.6 * thickest):
        core = shape.buffer(-0.9 * thickness(shape), quad_segs=2).simplify(1)
        points = shape.representative_point() if core.is_empty else core.segmentize(_ANCHOR_SPACING)
        yield shapely.get_coordinates(points) @ np.array([1, 1j])


def _places(section: Section, callouts: Callouts, wanted: int) -> Array:
    """Return free places in rows round the housing, and further out if those are too few."""
    low, high = bounds(section.body)
    taken = shapely.STRtree([*(mark.shape for mark in section.works), *callouts.texts, *callouts.lines])
    places: list[complex] = []
    margin = BALLOON_ROOM - 1.5 * RADIUS
    while len(places) < wanted:
        left, top, right, bottom = low.real - margin, low.imag - margin, high.real + margin, high.imag + margin
        across = np.linspace(left, right, int((right - left) / _PITCH) + 1)
        down = np.linspace(top, bottom, int((bottom - top) / _PITCH) + 1)[1:-1]
        round_it = np.concatenate([across + 1j * top, across + 1j * bottom, left + 1j * down, right + 1j * down])
        blocked, _ = taken.query(shapely.points(_pairs(round_it)), "dwithin", RADIUS + 2)
        places += np.delete(round_it, blocked).tolist()
        margin += _PITCH
    return np.array(places)


def _leaders(anchors: Array, places: Array, texts: Shape) -> tuple[Array, Array]:
    """Return for each place the best of a part's anchors, and the cost of the leader to it."""
    steps = anchors[:, None] - places
    is_square = np.minimum(abs(steps.real), abs(steps.imag)) < 0.12 * abs(steps)
    costs = abs(steps) + _SQUARE * is_square
    best = anchors[costs.argmin(axis=0)]
    return best, costs.min(axis=0) + _IN_THE_WAY * shapely.intersects(texts, _lines(best, places))


def _balloon(part: Part, anchor: complex, center: complex) -> Markup:
    anchor, center = (complex(round(point.real, 1), round(point.imag, 1)) for point in (anchor, center))
    leader = path("pointer", [anchor, center]) + circle("spot", anchor, 1.8)
    title = tag("title", "", f"{part.name}: {part.size}")
    return tag("g", "balloon", title, leader, circle("bubble", center, RADIUS), text("", str(part.number), center))
