"""The rules that tie stages together, each named after its option."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from math import prod

import numpy as np

from gearopt.arrays import Bools, take
from gearopt.search.builds import Builds
from gearopt.search.candidates import lengths_within
from gearopt.search.line import Line
from gearopt.train.layout import gap_clears, neighbour_gap_mm


@dataclass(frozen=True)
class Tie:
    """A step that can be taken once these positions are sized. It drops trains, or raises their cost."""

    positions: tuple[int, ...]
    apply: Callable[[Builds], Builds]


def rule(positions: tuple[int, ...], holds: Callable[[Builds], Bools]) -> Tie:
    return Tie(positions, lambda builds: take(builds, np.broadcast_to(holds(builds), len(builds))))


def ties_of(line: Line) -> list[Tie]:
    """Return the rules in force. In-line centres and idlers are not among them: those are the line's joins."""
    request, whole = line.request, tuple(range(len(line)))
    ties = []
    if request.shaft_clearance is not None:
        clears = partial(shaft_clearance, clearance_mm=request.shaft_clearance)
        ties += [rule(pair, partial(clears, pair)) for pair in neighbours(line)]
    ties += [rule(pair, partial(shared_ring, pair)) for pair in line.ring_sharing_pairs]
    if request.output_direction is not None:
        ties.append(rule(whole[-1:], output_direction))
    if request.reach is not None:
        ties.append(rule(whole, reach))
    if request.min_efficiency is not None:
        ties.append(rule(whole, min_efficiency))
    if request.stock is not None:
        from gearopt.search.kinds.stock_use import stock_ties

        ties += stock_ties(line)
    return ties


def neighbours(line: Line) -> Iterator[tuple[int, int]]:
    """Yield the consecutive positions whose gears must clear each other's shafts."""
    return (pair for pair in pairwise(range(len(line))) if pair != line.inline_pair)


def shaft_clearance(pair: tuple[int, int], builds: Builds, clearance_mm: float) -> Bools:
    first, second = map(builds.stage, pair)
    return gap_clears(neighbour_gap_mm(first.body, second.body, first.shafts_mm[0], second.shafts_mm[1]), clearance_mm)


def shared_ring(pair: tuple[int, int], builds: Builds) -> Bools:
    """The line's join has seen to the teeth."""
    first, second = map(builds.stage, pair)
    return first.module_mm == second.module_mm


def output_direction(builds: Builds) -> Bools:
    tables = zip(builds.line.tables, builds.chains.T, strict=True)
    direction = prod(np.broadcast_to(table.direction, len(table))[rows] for table, rows in tables)
    return np.isin(direction, (0, builds.line.request.output_direction or 0))


def reach(builds: Builds) -> Bools:
    span = builds.line.request.reach
    assert span is not None
    return lengths_within(sum(stage.body.center_distance_mm for stage in builds.stages()), span)


def min_efficiency(builds: Builds) -> Bools:
    return prod(stage.efficiency for stage in builds.stages()) >= float(builds.line.request.min_efficiency or 0)
