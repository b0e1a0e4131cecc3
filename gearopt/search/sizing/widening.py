"""Finds the face widths of trains when a rule names them, so that the narrowest may not do.

Each train stands for a box of widths: an interval for each named stage. Its cheapest corner is tried; if that breaks
a rule, the box is halved. A box is dropped when no widths in it can obey, or none can beat the best found.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from gearopt.arrays import Array, Bools, first_of_each, take
from gearopt.request.rules.intervals import may_hold
from gearopt.request.rules.names import name_of
from gearopt.search.rules.clauses import all_of
from gearopt.search.rules.quantities import interval_of
from gearopt.search.sizing.stage import is_sound
from gearopt.search.sizing.trains import SizedTrains, joined

_BOXES_AT_ONCE = 4  # for each selection; one more with every round

Settle = Callable[[SizedTrains], SizedTrains]
"""Returns those of some fully sized trains that meet every rule, laid out and with their final cost."""


@dataclass(frozen=True)
class _Boxes:
    """`corners` are trains at the cheapest widths between `low_mm` and `high_mm`."""

    corners: SizedTrains
    low_mm: Array
    high_mm: Array


def widened(trains: SizedTrains, settle: Settle, ceiling: float) -> SizedTrains:
    """Return settled trains, among them the cheapest that each selection has, given each at its narrowest."""
    waiting = _boxes(trains, *_every_width(trains))
    best_cost = np.full(trains.origin.max() + 1, ceiling)
    best_volume_mm3 = np.full(len(best_cost), np.inf)
    found = [take(trains, slice(0))]
    while len(waiting.corners):
        is_next = _rank_in_selection(waiting.corners) < _BOXES_AT_ONCE + len(found)
        tried, waiting = take(waiting, is_next), take(waiting, ~is_next)
        settled, is_closed = _tried(tried, settle)
        found.append(settled)
        leaders = take(settled, _rank_in_selection(settled) == 0)
        leaders = take(leaders, _beats(leaders, best_cost, best_volume_mm3))
        best_cost[leaders.origin], best_volume_mm3[leaders.origin] = leaders.cost, leaders.volume_mm3
        waiting = joined([waiting, *_halves(take(tried, ~is_closed))])
        waiting = take(waiting, _beats(waiting.corners, best_cost, best_volume_mm3))
    return joined(found)


def _every_width(trains: SizedTrains) -> tuple[Array, Array]:
    low_mm, high_mm = trains.widths_mm.copy(), trains.widths_mm.copy()
    for position in trains.problem.positions_named_by("width"):
        stage = trains.stage(position)
        narrowest_mm, high_mm[:, position] = interval_of(stage.table, "width", stage.rows, stage.module)
        if trains.problem.objective.favours_bulk:
            low_mm[:, position] = narrowest_mm
    return low_mm, high_mm


def _boxes(trains: SizedTrains, low_mm: Array, high_mm: Array) -> _Boxes:
    """Return those of the boxes in which the rules may hold."""
    boxes = take(_Boxes(trains, low_mm, high_mm), _may_obey(trains, low_mm, high_mm))
    if not len(boxes.corners):
        return boxes
    objective, widths_mm = trains.problem.objective, boxes.low_mm
    narrow = replace(boxes.corners, widths_mm=boxes.low_mm)
    if objective.favours_bulk:
        wide = replace(narrow, widths_mm=boxes.high_mm)
        widths_mm = np.where(_stage_costs(wide) < _stage_costs(narrow), boxes.high_mm, boxes.low_mm)
    corners = replace(narrow, widths_mm=widths_mm)
    cost = objective.combine.reduce(_stage_costs(corners), axis=1)
    volume_mm3 = sum(stage.body.volume_mm3 for stage in corners.stages())
    return replace(boxes, corners=replace(corners, cost=cost, volume_mm3=np.asarray(volume_mm3)))


def _stage_costs(trains: SizedTrains) -> Array:
    return np.column_stack([trains.problem.objective.cost(stage) for stage in trains.stages()])


def _may_obey(trains: SizedTrains, low_mm: Array, high_mm: Array) -> Bools:
    on_width = all_of(clause for clause in trains.problem.clauses if clause.positions_with("width"))
    intervals = {name: (value, value) for name, value in trains.values_of(on_width.names).items()}
    intervals |= {name_of("width", at): (low_mm[:, at], high_mm[:, at]) for at in on_width.positions_with("width")}
    return may_hold(on_width.condition, intervals)


def _tried(boxes: _Boxes, settle: Settle) -> tuple[SizedTrains, Bools]:
    """Return the corners that meet every rule, and which boxes hold nothing better than their corner."""
    corners, problem = boxes.corners, boxes.corners.problem
    are_sound = (is_sound(corners.stage(position)) for position in problem.positions_named_by("width"))
    is_usable = reduce(np.logical_and, are_sound, _may_obey(corners, corners.widths_mm, corners.widths_mm))
    settled = settle(take(replace(corners, origin=np.arange(len(corners))), is_usable))
    is_closed = np.all(boxes.high_mm - boxes.low_mm < 0.5, axis=1)
    # What else a narrow corner breaks, such as the room that it has, a wider face does not mend.
    is_closed[settled.origin if problem.objective.favours_bulk else is_usable] = True
    return replace(settled, origin=corners.origin[settled.origin]), is_closed


def _halves(boxes: _Boxes) -> list[_Boxes]:
    """Cut each box across its longest side, between two whole steps of a millimetre."""
    if not len(boxes.corners):
        return []
    steps = np.rint(boxes.high_mm - boxes.low_mm)
    is_cut = np.arange(steps.shape[1]) == steps.argmax(axis=1)[:, None]
    middle_mm = boxes.low_mm + steps // 2
    return [
        _boxes(boxes.corners, boxes.low_mm, np.where(is_cut, middle_mm, boxes.high_mm)),
        _boxes(boxes.corners, np.where(is_cut, middle_mm + 1, boxes.low_mm), boxes.high_mm),
    ]


def _rank_in_selection(trains: SizedTrains) -> Array:
    """Return the place of each train among those of its selection: by cost, and then by bulk."""
    order = np.lexsort((trains.volume_mm3, trains.cost, trains.origin))
    starts, places = first_of_each(trains.origin[order]), np.arange(len(order))
    rank = np.empty_like(order)
    rank[order] = places - starts[np.searchsorted(starts, places, "right") - 1]
    return rank


def _beats(trains: SizedTrains, best_cost: Array, best_volume_mm3: Array) -> Bools:
    cost, volume_mm3 = best_cost[trains.origin], best_volume_mm3[trains.origin]
    return (trains.cost < cost) | ((trains.cost == cost) & (trains.volume_mm3 < volume_mm3))
