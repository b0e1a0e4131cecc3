"""Rates the pairs once for all the schemes of a loaded box, and gives each scheme its floors."""

from collections.abc import Iterator, Sequence

from gearopt.arrays import take
from gearopt.request.speeds.request import SpeedsRequest
from gearopt.search.clock import Clock
from gearopt.search.speeds.capacity import Capacity, Options
from gearopt.search.speeds.floors import Floors
from gearopt.search.speeds.pairs import Pairs
from gearopt.search.speeds.spans import SpanFinder, across, hull
from gearopt.train.speeds.scheme import Place, Scheme

_EFFORT_OF_A_SCHEME = 300_000
_NO_IDLER, _INTO_AND_OUT_OF_AN_IDLER = (False, False), [(False, True), (True, False)]


def floors_for(
    schemes: Sequence[Scheme], request: SpeedsRequest, sound: Pairs, clock: Clock, ceiling_mm: float
) -> Iterator[Floors]:
    clock.task = "rating the pairs"
    spans = {scheme: SpanFinder(scheme, request).narrowed({}) for scheme in schemes}

    def options_for(meshes: Sequence[tuple[Scheme, Place]], idlers: tuple[bool, bool]) -> Options:
        """Rate the pairs that any of some meshes could be, at any ratio that could come before them."""
        before = hull(across(way, spans[scheme]) for scheme, place in meshes for way in scheme.leading_to(place))
        pairs, most_center_mm = sound.within(hull(spans[scheme][place] for scheme, place in meshes)), ceiling_mm
        if any(idlers):
            # An idler's meshes need no shift, and stand on centres of their own, of up to twice the box's.
            pairs, most_center_mm = take(pairs, pairs.shortfall == 0), 2 * ceiling_mm
        return Capacity(pairs, request, clock, idlers).options(before, most_center_mm)

    forward = [(scheme, place) for scheme in schemes for place in scheme.places if place not in scheme.reverse]
    options = options_for(forward, _NO_IDLER)
    for scheme in schemes:
        clock.check(_EFFORT_OF_A_SCHEME)
        by_place = dict.fromkeys(scheme.places, options)
        for place, idlers in zip(scheme.reverse, _INTO_AND_OUT_OF_AN_IDLER, strict=False):
            by_place[place] = options_for([(scheme, place)], idlers)
        yield Floors(scheme, request, by_place)
