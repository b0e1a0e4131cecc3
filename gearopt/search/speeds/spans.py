"""The span of each pair's ratio that the speeds leave it, as logarithms."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import log
from typing import TypeAlias

from gearopt.gears.limits import ROUNDING
from gearopt.request.speeds.request import SpeedsRequest
from gearopt.search.speeds.schemes import steps_of
from gearopt.train.speeds.scheme import Place, Scheme
from gearopt.units import Range

Spans: TypeAlias = Mapping[Place, Range[float]]

_PASSES = 3


class SpanFinder:
    """Narrows spans by every speed's window and every step within a group, in turn."""

    def __init__(self, scheme: Scheme, request: SpeedsRequest) -> None:
        self.windows = [(each.places, log_span(request.wanted[each.speed].window)) for each in scheme.positions]
        self.steps = {places: log_span(step) for places, step in steps_of(scheme, request).items()}
        self._widest = dict.fromkeys(scheme.places, log_span(request.pair_ratios))

    def narrowed(self, known: Spans) -> Spans:
        """Return a span for every pair, given some."""
        spans = {**self._widest, **known}

        def narrow(place: Place, low: float, high: float) -> None:
            low, high = max(spans[place].low, low), min(spans[place].high, high)
            # An empty span shrinks to a point, which is as sound and keeps the others from running wild.
            point = min(low, spans[place].high)
            spans[place] = Range(low, high) if low <= high else Range(point, point)

        for _ in range(_PASSES):
            for (slower, faster), step in self.steps.items():
                narrow(slower, spans[faster].low + step.low, spans[faster].high + step.high)
                narrow(faster, spans[slower].low - step.high, spans[slower].high - step.low)
            for places, window in self.windows:
                for place in places:
                    others = across((other for other in places if other != place), spans)
                    narrow(place, window.low - others.high, window.high - others.low)
        return spans


def log_span(span: Range[Fraction]) -> Range[float]:
    return Range(log(span.low) - ROUNDING, log(span.high) + ROUNDING)


def hull(spans: Iterable[Range[float]]) -> Range[float]:
    every = list(spans)
    return Range(min(span.low for span in every), max(span.high for span in every))


def across(places: Iterable[Place], spans: Spans) -> Range[float]:
    """Return the span of the ratio across several meshes."""
    each = [spans[place] for place in places]
    return Range(sum((span.low for span in each), 0.0), sum((span.high for span in each), 0.0))
