"""The rules on how a train uses a stock, and the naming of the parts that it takes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from gearopt.arrays import Array, Bools, take
from gearopt.request.stock import Part
from gearopt.search.builds import Builds
from gearopt.search.candidates import ratios_within
from gearopt.search.kinds.stock import StockCandidates
from gearopt.search.line import Line
from gearopt.search.ties import Tie, rule
from gearopt.train.stages import CylindricalStage, Stage


def stock_ties(line: Line) -> list[Tie]:
    ties = [Tie(tuple(range(len(line))), _within_quantities)]
    for pair in pairwise(range(len(line))):
        if line.tables[pair[1]].on_idler:
            ties.append(rule(pair, partial(_idler_fits, pair)))
        elif line.request.stock is not None and line.request.stock.clusters:
            ties.append(rule(pair, partial(_clusters_stay_together, pair)))
    return ties


def _table(line: Line, position: int) -> StockCandidates:
    table = line.tables[position]
    assert isinstance(table, StockCandidates)
    return table


def _gears(builds: Builds, position: int) -> Array:
    return _table(builds.line, position).gears[builds.chains[:, position]]


def _clusters_stay_together(pair: tuple[int, int], builds: Builds) -> Bools:
    """A shaft between two stages carries both gears of a cluster, or neither."""
    partner = _table(builds.line, 0).drawer.partner
    driven, driver = _gears(builds, pair[0])[:, 1], _gears(builds, pair[1])[:, 0]
    return (partner[driven] == driver) | ((partner[driven] < 0) & (partner[driver] < 0))


def _idler_fits(pair: tuple[int, int], builds: Builds) -> Bools:
    """The two meshes round an idler are one stage, and the limits on a stage's ratio apply to them together."""
    first, second = (builds.line.tables[position] for position in pair)
    under, over = first.under[builds.chains[:, pair[0]]], second.over[builds.chains[:, pair[1]]]
    return ratios_within(over, under, builds.line.request.stage_ratios(first.limits))


def _within_quantities(builds: Builds) -> Builds:
    """Drop trains that need more of a gear than there is, and price the rest part by part."""
    drawer = _table(builds.line, 0).drawer
    earlier: list[Array] = []
    price = np.zeros(len(builds))
    for gear, is_new in _gears_in_order(builds):
        partner = drawer.partner[gear]
        part = np.where(is_new, np.maximum(gear, partner), -1)  # a cluster goes by the later of its gears
        uses = np.sum([is_new & (part == other) for other in earlier], axis=0, dtype=int)
        with_partner = drawer.prices[gear, uses] + np.where(partner < 0, 0, drawer.prices[partner, uses])
        price += np.where(is_new, with_partner, 0)
        earlier.append(part)
    priced = replace(builds, cost=price) if builds.line.request.objective == "cost" else builds
    return take(priced, np.isfinite(price))


def _gears_in_order(builds: Builds) -> Iterator[tuple[Array, Bools]]:
    """Yield each gear, and whether it is a new part: the second gear of a cluster on a shaft is not."""
    for position, table in enumerate(builds.line.tables):
        driver, driven = _gears(builds, position).T
        if not table.on_idler:
            yield driver, (position == 0) | (_table(builds.line, 0).drawer.partner[driver] < 0)
        yield driven, np.True_


def with_parts(line: Line, rows: Sequence[int], stages: Sequence[Stage]) -> list[Stage]:
    """Return the stages with the names and prices of the parts that they take."""
    drawer, uses = _table(line, 0).drawer, Counter[int]()

    def next_part(gear: int, at_an_end: bool) -> Part:
        uses[gear] += 1
        part, partner = drawer.parts[gear][min(uses[gear], len(drawer.parts[gear])) - 1], drawer.partner[gear]
        if at_an_end and partner >= 0 and part.price is not None:
            # Its partner turns idly, but is paid for.
            return replace(part, price=part.price + (drawer.parts[partner][0].price or 0.0))
        return part

    named: list[Stage] = []
    parts: list[Part] = []
    for position, (row, stage) in enumerate(zip(rows, stages, strict=True)):
        assert isinstance(stage, CylindricalStage)
        first, second = _table(line, position).gears[row].tolist()
        parts += [] if stage.on_idler else [next_part(first, position == 0)]
        parts.append(next_part(second, position == len(line) - 1))
        driver, driven = parts[-2:]
        names = (driver.name, driven.name) if driver.name or driven.name else None
        prices = None if driver.price is None and driven.price is None else (driver.price, driven.price)
        named.append(replace(stage, parts=names, prices=prices))
    return named
