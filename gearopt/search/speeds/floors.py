"""Floors under the size of a loaded box, and the options that can be in one below a ceiling.

The slowest speed passes through every group and loads it most. The ratio before each of its meshes is cut into
bins, and a forward and a backward pass give each option the least size of any box that holds it.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce
from math import exp, floor, inf

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from gearopt.arrays import Array, Floats, take
from gearopt.gears.limits import ROUNDING
from gearopt.request.speeds.options import MOST_SUM
from gearopt.request.speeds.request import SpeedsRequest
from gearopt.search.speeds.capacity import Options
from gearopt.search.speeds.reverse import useful_reverses
from gearopt.search.speeds.spans import SpanFinder, Spans, across
from gearopt.train.geometry.layout import shaft_diameter_mm
from gearopt.train.speeds.scheme import Place, Scheme
from gearopt.units import Range

_BIN = 0.01
_LOG_RATIO_ROOM = 100  # more than the logarithm of any pair's ratio spans


class Floors:
    """For one scheme, with its groups in order. `least_mm` is a floor under its sum of centre distances."""

    def __init__(self, scheme: Scheme, request: SpeedsRequest, options: Mapping[Place, Options]) -> None:
        self.scheme, self._request, self._options = scheme, request, options
        self._finder = SpanFinder(scheme, request)
        spans = self._finder.narrowed({})
        lead, window = next(each for each in self._finder.windows if len(each[0]) == scheme.stage_count)
        self._rows = {place: self._with_partners(place, self._usable(place, spans)) for place in lead}
        self._floors_mm: dict[Place, Array] = {}
        self.least_mm = inf
        if all(map(len, self._rows.values())):
            self._floors_mm = dict(zip(lead, _floors_mm([self._binned(place) for place in lead], window), strict=True))
            self.least_mm = float(self._floors_mm[lead[-1]].min())

    def survivors(self, ceiling_mm: float, passes: int = 3) -> dict[Place, Options] | None:
        """Return the options for each mesh that can be in a box no larger than a ceiling; None if there is none."""
        if self.least_mm > ceiling_mm + ROUNDING:
            return None
        found = {
            place: take(self._options[place], rows[self._floors_mm[place] <= ceiling_mm + ROUNDING])
            for place, rows in self._rows.items()
        }
        for _ in range(2):
            if not all(len(each.driver) for each in found.values()):
                return None
            spans = self._finder.narrowed(
                {place: Range(each.log_ratio.min(), each.log_ratio.max()) for place, each in found.items()}
            )
            for place in self.scheme.places:
                options = found.get(place, self._options[place])
                found[place] = take(options, self._usable(place, spans, options))
            found = self._on_common_centers(found)
        if self.scheme.reverse:
            found |= self._with_a_reverse(found, spans)
        if not all(len(each.driver) for each in found.values()):
            return None
        # What is left has higher floors, above all where a reverse needs wider centres than any forward speed.
        return Floors(self.scheme, self._request, found).survivors(ceiling_mm, passes - 1) if passes > 1 else found

    def _with_a_reverse(self, found: Mapping[Place, Options], spans: Spans) -> dict[Place, Options]:
        """Return the options of its two meshes, and those of the forward pairs that leave it room."""
        (into, out_of), (places, window) = self.scheme.reverse, self._finder.windows[-1]
        before, after = across(places[: places.index(into)], spans), across(places[places.index(out_of) + 1 :], spans)
        after_it = Range(window.low - after.high, window.high - after.low)
        forward = {place: found[place] for place in self.scheme.pairs_of(into.group)}
        exact = not self._request.load.service.asks_for_iso  # under ISO 6336 the limits are only floors
        reverses = useful_reverses(found[into], found[out_of], forward[Place(into.group, 0)], before, after_it, exact)
        with_room = {place: take(each, reverses.fit_beside(each)) for place, each in forward.items()}
        return with_room | {into: reverses.into, out_of: reverses.out_of}

    def _usable(self, place: Place, spans: Spans, options: Options | None = None) -> Array:
        """Return the rows whose ratio is in its span, and which may serve in each of their speeds."""
        options = self._options[place] if options is None else options
        rows = np.flatnonzero((options.log_ratio >= spans[place].low) & (options.log_ratio <= spans[place].high))
        log_ratio, slowest, fastest = options.log_ratio[rows], np.full(len(rows), -inf), np.full(len(rows), inf)
        for places, window in self._finder.windows:
            if place in places:
                index = places.index(place)
                before, after = across(places[:index], spans), across(places[index + 1 :], spans)
                slowest = np.maximum(slowest, np.maximum(before.low, window.low - after.high - log_ratio))
                fastest = np.minimum(fastest, np.minimum(before.high, window.high - after.low - log_ratio))
        serves = (options.most_before[rows] >= slowest - ROUNDING) & (options.least_before[rows] <= fastest + ROUNDING)
        for side in self.scheme.sides_on_shafts(place):
            serves &= options.roots_mm[side][rows] > self._least_shaft_mm(self.scheme.stage_of(place) + side, spans)
        return rows[serves]

    def _least_shaft_mm(self, shaft: int, spans: Spans) -> Floats:
        """A shaft is sized for the speed that loads it most, whichever gear is on it."""
        hardest = -inf
        for places, window in self._finder.windows:
            before = [place for place in places if self.scheme.stage_of(place) < shaft]
            after = across(places[len(before) :], spans)
            hardest = max(hardest, across(before, spans).low, window.low - after.high)
        load = self._request.load
        return shaft_diameter_mm((load.input_torque_nm or 0.0) * exp(hardest - ROUNDING), load.shaft_stress_mpa)

    def _with_partners(self, place: Place, rows: Array) -> Array:
        """Keep the rows on whose centres each faster pair of the group has some option at the right step."""
        options = self._options[place]
        keys = _center_keys(options)[rows] * _LOG_RATIO_ROOM + options.log_ratio[rows]
        for (slower, faster), step in self._finder.steps.items():
            if slower == place:
                others = self._options[faster]
                partners = np.sort(_center_keys(others) * _LOG_RATIO_ROOM + others.log_ratio)
                margin = 1e3 * ROUNDING
                first, last = np.searchsorted(partners, [keys - step.high - margin, keys - step.low + margin])
                rows, keys = rows[first < last], keys[first < last]
        return rows

    def _on_common_centers(self, found: dict[Place, Options]) -> dict[Place, Options]:
        """Keep the options whose module and centre distance every pair of their group can have."""
        for group in self.scheme.groups:
            places = self.scheme.pairs_of(group)
            common = reduce(np.intersect1d, (_center_keys(found[place]) for place in places))
            found |= {place: take(found[place], np.isin(_center_keys(found[place]), common)) for place in places}
        return found

    def _binned(self, place: Place) -> "_Binned":
        options = take(self._options[place], self._rows[place])
        # A layshaft's two meshes have one centre distance, which is counted at the second.
        is_constant_mesh = place == (self.scheme.layshaft, 0)
        return _Binned(_bins(options.log_ratio), _bins(options.most_before), options.center_mm * (not is_constant_mesh))


@dataclass(frozen=True)
class _Binned:
    """The options of one mesh. Bins are rounded down, so their sum is never above the true ratio."""

    ratio: Array
    most_before: Array
    cost_mm: Array


def _floors_mm(meshes: list[_Binned], window: Range[float]) -> list[Array]:
    """Return for each option the least cost of any path through it that ends in the window."""
    first_bin, forward, tables, cells = 0, [np.zeros(1)], [], []
    for mesh in meshes:
        reached, lowest = forward[-1], int(mesh.ratio.min())
        step, last_carried = mesh.ratio - lowest, np.clip(mesh.most_before - first_bin, -1, len(reached) - 1)
        # By step and by the bin before, the cheapest option that carries. The spare column takes those that never do.
        table = np.full((step.max() + 1, len(reached) + 1), inf)
        np.minimum.at(table, (step, last_carried), mesh.cost_mm)
        table = np.minimum.accumulate(table[:, -2::-1], axis=1)[:, ::-1]
        onward = np.full(len(table) + len(reached) - 1, inf)
        for offset, costs in enumerate(table + reached):
            np.minimum(onward[offset : offset + len(costs)], costs, out=onward[offset : offset + len(costs)])
        first_bin += lowest
        forward.append(onward)
        tables.append(table)
        cells.append((step, last_carried))
    ends = first_bin + np.arange(len(forward[-1]))
    backward = np.where((ends > window.low / _BIN - len(meshes) - 1) & (ends <= floor(window.high / _BIN)), 0.0, inf)
    floors_mm = []
    for mesh, reached, table, cell in reversed(list(zip(meshes, forward, tables, cells, strict=False))):
        rest = sliding_window_view(backward, len(reached))
        through = np.minimum.accumulate(rest + reached, axis=1)
        floors_mm.append(np.where(cell[1] < 0, inf, through[cell] + mesh.cost_mm))
        backward = (rest + table).min(axis=0)
    return floors_mm[::-1]


def _bins(log_ratios: Array) -> Array:
    return np.floor(log_ratios / _BIN + ROUNDING).astype(int)


def _center_keys(options: Options) -> Array:
    return options.module * (MOST_SUM + 1) + options.center_sum
