"""Sizes the whole trains that a walk lists, at their true duty, and offers them to the ranking."""

from dataclasses import replace

import numpy as np

from gearopt.arrays import Array, take
from gearopt.search.bounds.arcs import RATING_EFFORT
from gearopt.search.boxes.columns import Partial
from gearopt.search.boxes.floors import Floors
from gearopt.search.clock import Clock
from gearopt.search.ranking import Ranking
from gearopt.search.sizing.folding import best_folds
from gearopt.search.sizing.rules import obeying
from gearopt.search.sizing.sized import Sized
from gearopt.search.sizing.sizer import TrainSizer, offer_trains, sizing_order
from gearopt.search.sizing.stage import is_sound
from gearopt.search.sizing.trains import SizedTrains
from gearopt.search.sizing.widths import narrowest_width

_FIRST_SIZED, _MOST_SIZED = 128, 4096


class Leaves:
    """Where the cost is that of a whole gearbox, a train keeps its modules. Otherwise the sizer has its teeth."""

    def __init__(self, floors: Floors, clock: Clock) -> None:
        self._floors, self._order, self._problem, self._clock = floors, floors.order, floors.order.problem, clock
        self._keeps_sizes = floors.request.is_housed and (floors.weighs or floors.cubes)
        self._sizer = TrainSizer(self._problem)
        self._row_costs = [np.zeros(len(table)) for table in self._problem.tables]
        self._seen: set[bytes] = set()

    def by_position(self, columns: tuple[Array, ...]) -> Array:
        return np.column_stack(columns if not self._order.reduces else columns[::-1])

    def offer(self, leaves: Partial, ranking: Ranking, wanted: Ranking) -> None:
        """Offer those that `wanted` asks for. Any that turn out dearer may still serve the ranking."""
        selections = self.by_position(leaves.rows)
        for some in wanted.best_first(leaves.floor, self._problem.ratios(selections), _FIRST_SIZED, _MOST_SIZED):
            if self._keeps_sizes:
                trains = obeying(self._sound(take(leaves, some)))
                offer_trains(best_folds(trains, ranking.cutoff.ceiling), ranking)
            elif len(fresh := self._fresh(selections[some])):
                self._sizer.offer(fresh, self._row_costs, ranking)
            self._clock.check(RATING_EFFORT * len(some))

    def _fresh(self, selections: Array) -> Array:
        """The sizer tries every module, so it need see the same teeth only once."""
        fresh = {key: place for place, row in enumerate(selections) if (key := row.tobytes()) not in self._seen}
        self._seen.update(fresh)
        return selections[list(fresh.values())]

    def _sound(self, leaves: Partial) -> SizedTrains:
        problem = self._problem
        trains = replace(
            SizedTrains.unsized(problem, self.by_position(leaves.rows)),
            modules=self.by_position(leaves.modules),
            widths_mm=self.by_position(leaves.faces_mm),
        )
        for position in sizing_order(problem):
            if not len(trains):
                break
            rows, module, width_mm = (
                each[:, position] for each in (trains.selections, trains.modules, trains.widths_mm)
            )
            ratios = problem.ratios(trains.selections[:, :position]), problem.ratios(trains.selections)
            sized = Sized(problem.tables[position], rows, module, width_mm, problem.duty(*ratios, trains.power_share))
            if not self._floors.tries_every_face(self._order.positions.index(position)):
                found_mm = narrowest_width(sized, tuple(sized.table.width_spans(rows, sized.module_mm)), exact=True)
                sized = replace(sized, width_mm=np.where(np.isnan(found_mm), width_mm, found_mm))
            trains = take(trains.with_stage(position, sized), np.broadcast_to(is_sound(sized), len(trains)))
        return trains
