"""The rules on how a train uses a stock, and the naming of the parts that it takes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from gearopt.arrays import Array, Bools, take
from gearopt.request.stock import Part
from gearopt.search.candidates.base import ratios_within
from gearopt.search.candidates.stock import StockCandidates
from gearopt.search.problem import Problem
from gearopt.search.sizing.train_rule import TrainRule, rule
from gearopt.search.sizing.trains import SizedTrains
from gearopt.train.stages import CylindricalStage, Stage


def stock_rules(problem: Problem, count: int) -> list[TrainRule]:
    """Return the rules on the first `count` positions. Clusters and bores are shared keys."""
    idlers = (pair for pair in pairwise(range(count)) if problem.tables[pair[1]].on_idler)
    quantities = TrainRule(tuple(range(count)), _within_quantities)
    return [quantities, *(rule(pair, partial(_idler_fits, pair)) for pair in idlers)]


def _table(problem: Problem, position: int) -> StockCandidates:
    table = problem.tables[position]
    assert isinstance(table, StockCandidates)
    return table


def _gears(trains: SizedTrains, position: int) -> Array:
    return _table(trains.problem, position).gears[trains.selections[:, position]]


def _idler_fits(pair: tuple[int, int], trains: SizedTrains) -> Bools:
    """The two meshes round an idler are one stage, and the limits on a stage's ratio apply to them together."""
    first, second = (trains.problem.tables[position] for position in pair)
    denominator, numerator = (
        first.denominator[trains.selections[:, pair[0]]],
        second.numerator[trains.selections[:, pair[1]]],
    )
    return ratios_within(numerator, denominator, trains.problem.request.stage_ratios(first.limits))


def _within_quantities(trains: SizedTrains) -> SizedTrains:
    """Drop trains that need more of a gear than there is, and price the rest part by part."""
    inventory = _table(trains.problem, 0).inventory
    earlier: list[Array] = []
    price = np.zeros(len(trains))
    for gear, is_new in _gears_in_order(trains):
        partner = inventory.partner[gear]
        part = np.where(is_new, np.maximum(gear, partner), -1)  # a cluster goes by the later of its gears
        uses = np.sum([is_new & (part == other) for other in earlier], axis=0, dtype=int)
        with_partner = inventory.prices[gear, uses] + np.where(partner < 0, 0, inventory.prices[partner, uses])
        price += np.where(is_new, with_partner, 0)
        earlier.append(part)
    priced = replace(trains, cost=price) if trains.problem.request.objective == "cost" else trains
    return take(priced, np.isfinite(price))


def _gears_in_order(trains: SizedTrains) -> Iterator[tuple[Array, Bools]]:
    """Yield each gear, and whether it is a new part: the second gear of a cluster on a shaft is not."""
    for position, table in enumerate(trains.problem.tables):
        driver, driven = _gears(trains, position).T
        if not table.on_idler:
            yield driver, (position == 0) | (_table(trains.problem, 0).inventory.partner[driver] < 0)
        yield driven, np.True_


def with_parts(problem: Problem, rows: Sequence[int], stages: Sequence[Stage]) -> list[Stage]:
    """Return the stages with the names and prices of the parts that they take."""
    inventory, uses = _table(problem, 0).inventory, Counter[int]()

    def next_part(gear: int, at_an_end: bool) -> Part:
        uses[gear] += 1
        part, partner = inventory.parts[gear][min(uses[gear], len(inventory.parts[gear])) - 1], inventory.partner[gear]
        if at_an_end and partner >= 0 and part.price is not None:
            # Its partner turns idly, but is paid for.
            return replace(part, price=part.price + (inventory.parts[partner][0].price or 0.0))
        return part

    named: list[Stage] = []
    parts: list[Part] = []
    for position, (row, stage) in enumerate(zip(rows, stages, strict=True)):
        assert isinstance(stage, CylindricalStage)
        first, second = _table(problem, position).gears[row].tolist()
        parts += [] if stage.on_idler else [next_part(first, position == 0)]
        parts.append(next_part(second, position == len(problem) - 1))
        driver, driven = parts[-2:]
        names = (driver.name, driven.name) if driver.name or driven.name else None
        prices = None if driver.price is None and driven.price is None else (driver.price, driven.price)
        named.append(replace(stage, parts=names, prices=prices))
    return named
