"""The rules that tie stages together, each named after its option."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from math import prod

import numpy as np

from gearopt.arrays import Bools
from gearopt.search.candidates.base import lengths_within
from gearopt.search.problem import Problem
from gearopt.search.sizing.train_rule import TrainRule, rule
from gearopt.search.sizing.trains import SizedTrains
from gearopt.train.geometry.layout import gap_clears, neighbour_gap_mm


def train_rules(problem: Problem) -> list[TrainRule]:
    """Return the rules in force. In-line centres and idlers are not among them: those are shared keys."""
    request, whole = problem.request, tuple(range(len(problem)))
    rules = []
    if request.shaft_clearance is not None:
        clears = partial(shaft_clearance, clearance_mm=request.shaft_clearance)
        rules += [rule(pair, partial(clears, pair)) for pair in neighbours(problem)]
    rules += [rule(pair, partial(shared_ring, pair)) for pair in problem.ring_sharing_pairs]
    if request.output_direction is not None:
        rules.append(rule(whole[-1:], output_direction))
    if request.reach is not None:
        rules.append(rule(whole, reach))
    if request.min_efficiency is not None:
        rules.append(rule(whole, min_efficiency))
    if request.stock is not None:
        from gearopt.search.sizing.stock_rules import stock_rules

        rules += stock_rules(problem)
    return rules


def neighbours(problem: Problem) -> Iterator[tuple[int, int]]:
    """Yield the consecutive positions whose gears must clear each other's shafts."""
    return (pair for pair in pairwise(range(len(problem))) if pair != problem.inline_pair)


def shaft_clearance(pair: tuple[int, int], trains: SizedTrains, clearance_mm: float) -> Bools:
    first, second = map(trains.stage, pair)
    return gap_clears(neighbour_gap_mm(first.body, second.body, first.shafts_mm[0], second.shafts_mm[1]), clearance_mm)


def shared_ring(pair: tuple[int, int], trains: SizedTrains) -> Bools:
    """The shared key has seen to the teeth."""
    first, second = map(trains.stage, pair)
    return first.module_mm == second.module_mm


def output_direction(trains: SizedTrains) -> Bools:
    tables = zip(trains.problem.tables, trains.selections.T, strict=True)
    direction = prod(np.broadcast_to(table.direction, len(table))[rows] for table, rows in tables)
    return np.isin(direction, (0, trains.problem.request.output_direction or 0))


def reach(trains: SizedTrains) -> Bools:
    span = trains.problem.request.reach
    assert span is not None
    return lengths_within(sum(stage.body.center_distance_mm for stage in trains.stages()), span)


def min_efficiency(trains: SizedTrains) -> Bools:
    return prod(stage.efficiency for stage in trains.stages()) >= float(trains.problem.request.min_efficiency or 0)
