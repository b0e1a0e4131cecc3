"""The shafts of a box: the diameter that each needs, and the room between it and the gears round it."""

from collections.abc import Iterator
from math import pi
from typing import NamedTuple

from gearopt.arrays import Floats
from gearopt.request.load import Load
from gearopt.request.speeds.request import SpeedsRequest
from gearopt.train.geometry.layout import shaft_diameter_mm
from gearopt.train.speeds.box import Box
from gearopt.train.speeds.scheme import Place, Scheme


class Passing(NamedTuple):
    """A gear on an intermediate shaft, and the shaft on the far side from its mate, which it must clear."""

    place: Place
    side: int  # 0 for the driver, 1 for the driven gear
    shaft: int
    group: int  # whose centre distance lies between the two


def ways_to(shaft: int, scheme: Scheme) -> list[tuple[Place, ...]]:
    """Return each way by which torque comes to a shaft. Shaft 0 is the input."""
    ways = (tuple(place for place in each.places if scheme.stage_of(place) < shaft) for each in scheme.positions)
    return list(dict.fromkeys(ways))


def hardest_way_to(shaft: int, box: Box) -> tuple[Place, ...]:
    return max(ways_to(shaft, box.scheme), key=box.ratio)


def shaft_mm(shaft: int, box: Box, request: SpeedsRequest) -> float:
    """Return the diameter that a shaft needs for its greatest torque; 0 without a load."""
    torque_nm = (request.load.input_torque_nm or 0.0) * float(box.ratio(hardest_way_to(shaft, box)))
    return float(shaft_diameter_mm(torque_nm, request.load.shaft_stress_mpa))


def torque_carried_nm(diameter_mm: Floats, load: Load) -> Floats:
    """Return the most torque for which a shaft of this diameter will do."""
    return pi * load.shaft_stress_mpa * diameter_mm**3 / 16_000


def roots_on_shafts(place: Place, box: Box, request: SpeedsRequest) -> Iterator[tuple[float, float]]:
    """Yield the root diameter of each gear of a mesh but an idler, with the diameter of its shaft."""
    roots, shaft = box.mesh(place).root_diameters, box.scheme.stage_of(place)
    for side in box.scheme.sides_on_shafts(place):
        yield float(roots[side] * box.modules_mm[place.group]), shaft_mm(shaft + side, box, request)


def passings(scheme: Scheme) -> Iterator[Passing]:
    """The gears of a layshaft are left out: on both sides of it is one axis, which their mates are on."""
    group_of = {scheme.stage_of(place): place.group for place in scheme.places}
    for place in scheme.places:
        stage = scheme.stage_of(place)
        for side in scheme.sides_on_shafts(place):
            beside, shaft = (stage + 1, stage + 2) if side else (stage - 1, stage - 1)
            if group_of.get(beside, place.group) != place.group:
                yield Passing(place, side, shaft, group_of[beside])


def gap_mm(passing: Passing, box: Box, request: SpeedsRequest) -> float:
    tip_mm = box.mesh(passing.place).outside_diameters[passing.side] * box.modules_mm[passing.place.group]
    return float(box.center_mm(passing.group) - (tip_mm + shaft_mm(passing.shaft, box, request)) / 2)
