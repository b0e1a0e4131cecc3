"""Modules and face widths for given teeth: the least that carry every speed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor, inf
from typing import TypeVar

import numpy as np

from gearopt.arrays import Array, Floats, Pair
from gearopt.gears.limits import ROUNDING
from gearopt.gears.standards import NARROWEST_MODULES, WIDEST_DIAMETERS, WIDEST_MODULES
from gearopt.request.speeds.request import SpeedsRequest
from gearopt.train.kinds import model_of
from gearopt.train.kinds.base import Duty
from gearopt.train.speeds.box import Box
from gearopt.train.speeds.scheme import Place
from gearopt.train.speeds.shafts import roots_on_shafts

Item = TypeVar("Item")

_MOST_TRIAL_WIDTHS = 1000


def width_span_mm(module_mm: float, pinion_teeth: Floats, request: SpeedsRequest) -> Pair:
    """Return the narrowest and the widest face that a pair may have."""
    if request.load.face_widths_mm:
        stated = request.load.face_widths_mm[0]
        widest_mm = min(float(stated.high), (request.max_face_modules or inf) * module_mm)
        return np.full(np.shape(pinion_teeth), float(stated.low)), np.full(np.shape(pinion_teeth), widest_mm)
    widest = np.minimum(request.max_face_modules or WIDEST_MODULES, WIDEST_DIAMETERS * pinion_teeth)
    return np.minimum(NARROWEST_MODULES, widest) * module_mm, widest * module_mm


def with_widths(box: Box, request: SpeedsRequest) -> tuple[Box, list[Place]]:
    """Return the box with the narrowest faces that carry the load, and the pairs that none does.

    Those get their widest face.
    """
    widths_mm: dict[Place, float] = {}
    weak: list[Place] = []
    for places in _of_one_width(box):
        width_mm, carries = _narrowest_mm(box, places, request)
        widths_mm |= dict.fromkeys(places, width_mm)
        weak += [] if carries else places
    return replace(box, widths_mm=widths_mm), weak


def with_least_modules(box: Box, request: SpeedsRequest) -> Box:
    """Give each group the smallest module that carries its load; or, if none does, the largest."""
    joined = [(first.group, second.group) for first, second in box.shared]
    for groups in _connected(list(box.scheme.groups), joined):
        meshes = [places for places in _of_one_width(box) if places[0].group in groups]
        for module_mm in sorted(request.modules_mm):
            modules_mm = (module_mm if group in groups else box.modules_mm[group] for group in box.scheme.groups)
            box = replace(box, modules_mm=tuple(modules_mm))
            if all(_narrowest_mm(box, places, request, in_range=False)[1] for places in meshes):
                break
    return box


def _of_one_width(box: Box) -> list[list[Place]]:
    """A gear in two meshes gives both its width."""
    return _connected(list(box.scheme.places), box.joined)


def _connected(items: Sequence[Item], links: Sequence[Sequence[Item]]) -> list[list[Item]]:
    sets = [[item] for item in items]
    for link in links:
        linked = [each for each in sets if set(link) & set(each)]
        sets = [each for each in sets if each not in linked] + [[item for each in linked for item in each]]
    return sets


def _narrowest_mm(
    box: Box, places: Sequence[Place], request: SpeedsRequest, in_range: bool = True
) -> tuple[float, bool]:
    """Return the narrowest face that serves some meshes in all their speeds, and whether any does.

    `in_range` also asks that every formula of the rating holds.
    """
    pinion_teeth = min(teeth for place in places for teeth in box.teeth[place])
    low_mm, high_mm = map(float, width_span_mm(float(box.modules_mm[places[0].group]), pinion_teeth, request))
    if low_mm > high_mm + ROUNDING:
        return high_mm, False
    trials_mm = _trial_widths_mm(low_mm, high_mm)
    carries = rated = np.ones(len(trials_mm), dtype=bool)
    for place in places:
        model = model_of(box.stage(place), request.load)
        for duty in _duties(place, box, request):
            (rating,) = model.ratings(duty, trials_mm)
            carries, rated = carries & (rating.utilisation <= 1), rated & rating.valid
            if not carries.any():
                return float(trials_mm[-1]), False
    serves = carries & rated if (carries & rated).any() else carries
    fits = all(root > shaft for place in places for root, shaft in roots_on_shafts(place, box, request))
    return float(trials_mm[np.argmax(serves)]), fits and bool((serves & rated).any() or not in_range)


def _trial_widths_mm(low_mm: float, high_mm: float) -> Array:
    """Return the whole millimetres of a span, or its end if it holds none."""
    first, last = ceil(low_mm - ROUNDING), floor(high_mm + ROUNDING)
    whole_mm = range(last, first - 1, -max(1, ceil((last - first) / _MOST_TRIAL_WIDTHS)))
    return np.array(whole_mm[::-1] or [high_mm], dtype=float)


def _duties(place: Place, box: Box, request: SpeedsRequest) -> Iterator[Duty]:
    """Yield each duty that a mesh has in some speed, the slowest first."""
    load = request.load
    found: set[tuple[Fraction, tuple[bool, bool]]] = set()
    assert load.input_speed_rpm is not None and load.input_torque_nm is not None
    for _, places in box.scheme.positions:
        if place in places:
            index = places.index(place)
            idlers = places[max(index - 1, 0) : index + 1] in box.joined, places[index : index + 2] in box.joined
            found.add((box.ratio(places[:index]), idlers))
    for ratio, idlers in sorted(found, reverse=True):
        yield Duty(1 / ratio, load.input_speed_rpm / float(ratio), load.input_torque_nm * float(ratio), idlers)
