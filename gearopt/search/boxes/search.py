"""The search of one problem in which a box counts.

A sample of the rows gives the first designs. Then the whole is walked under assumed ceilings that rise to theirs:
each that is done with is a floor under whatever has not been found.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from math import inf

import numpy as np

from gearopt.arrays import Array
from gearopt.request.request import Settings
from gearopt.search.boxes.bare import BareFloors
from gearopt.search.boxes.by_model import Shortlist
from gearopt.search.boxes.floors import Floors
from gearopt.search.boxes.leaves import Choices, Leaves
from gearopt.search.boxes.network import Exhausted, Network
from gearopt.search.boxes.order import Order
from gearopt.search.boxes.outlook import Outlook
from gearopt.search.boxes.walk import BoxWalk
from gearopt.search.candidates.base import Candidates
from gearopt.search.clock import Clock
from gearopt.search.errors import GaveUp
from gearopt.search.problem import Problem
from gearopt.search.ranking import Ranking, Solution

# These steer the effort, never the answer.
_SCOUTED_ROWS, _FAVOUR_TO_SMALL_PINIONS, _WORTH_POLISHING = 400, 4.0, 0.01
_NEAR_THE_SAMPLE = 0.9
_BEAM = 512
_QUICK_STAGES, _FIRST_BOUNDS = 3, (0.82, 0.87, 0.92)
_TIMES_THE_GUIDE = (1.2, 1.35, 1.5, 1.7, 2, 2.5, 4)
_AFTER_A_FAILED_SCOUT = (1.5, 2.2)
_LEAST_RISE, _QUICK_STEP, _STEEP = 0.015, 5e5, 2.5


class BoxSearch:
    """Stands in for a `ProblemSearch`. Bare gears take one search for each `fold`."""

    def __init__(
        self, problem: Problem, ranking: Ranking, settings: Settings, clock: Clock, fold: tuple[float, ...] = ()
    ) -> None:
        self.problem, self.ranking, self.settings, self.clock = problem, ranking, settings, clock
        self.least_cost, self.solver = 0.0, "enumerate"
        self._is_finished = self.gave_up = False
        self._times_the_guide: Sequence[float] = _TIMES_THE_GUIDE
        self._floors = floors_for(problem, fold)
        self._leaves = Leaves(self._floors, clock)
        self._shortlist = Shortlist(self._floors) if settings.solver == "cp-sat" else None

    def start(self) -> None:
        tables = self._floors.order.tables
        samples = list(map(_sample, tables))
        self._outlook = Outlook(self._floors, samples, self.clock)
        if len(tables) == 1 or max(map(len, tables)) <= 4 * _SCOUTED_ROWS or self.problem.shared_keys:
            self.finish()  # a sample would save little, or have no rows that go together
            return
        if self._own_best():
            return  # another fold has been scouted
        for assumed in self._assumed_ceilings():
            if self._scout(samples, self._outlook.sampled, assumed):
                break
        self._times_the_guide = _AFTER_A_FAILED_SCOUT
        before, after = inf, {depth: _NEAR_THE_SAMPLE * least for depth, least in self._outlook.sampled.items()}
        while (best := self._own_best()) and best.cost < before * (1 - _WORTH_POLISHING):
            before, rows = best.cost, [best.rows[position] for position in self._floors.order.positions]
            self._scout(list(map(_rows_near, tables, rows)), after, inf)

    def _scout(self, rows: Sequence[Array], after: Mapping[int, Array], assumed: float) -> bool:
        """Tell whether a beam through some rows has filled the ranking."""
        with suppress(Exhausted):
            network = Network(
                self._floors, rows, after, min(assumed, self.ranking.cutoff.ceiling), self.clock
            ).narrowed()
            for leaves in BoxWalk(network, self.clock).beam(self.ranking, _BEAM + self.ranking.top):
                self._leaves.offer(Choices.of(leaves, network.order), self.ranking, self.ranking)
        return self.ranking.is_full

    def _own_best(self) -> Solution | None:
        return next((solution for solution in self.ranking.solutions if solution.problem is self.problem), None)

    def finish(self) -> None:
        if self._is_finished:
            return
        self._is_finished = True
        try:
            self._prove()
        except GaveUp:  # the options are too many to hold
            self.gave_up = True
            return
        if self._shortlist:
            with suppress(GaveUp):  # the walk has already been through them all
                for choices in self._shortlist.by_model(self.ranking, self.clock, self.settings.workers):
                    self._leaves.offer(choices, self.ranking, self.ranking)
                self.solver = "cp-sat"
        self.least_cost = inf

    def _prove(self) -> None:
        rows, after = [np.arange(len(table)) for table in self._floors.order.tables], self._outlook.floors
        for assumed in self._assumed_ceilings():
            ceiling = min(assumed, self.ranking.cutoff.ceiling)
            with suppress(Exhausted):
                network = Network(self._floors, rows, after, ceiling, self.clock)
                self.least_cost = max(self.least_cost, network.least_cost)
                self._walk(network.narrowed())
            self.least_cost = max(self.least_cost, ceiling)
            if self.ranking.cutoff.ceiling <= assumed:
                return

    def _assumed_ceilings(self) -> Iterator[float]:
        """Without one, a stage could have any module that carries its load."""
        for assumed in (self._outlook.guide * times for times in self._times_the_guide):
            if self.ranking.is_full or assumed == inf:
                break
            yield assumed
        if (best := self._own_best()) and (len(self.problem) > _QUICK_STAGES or self._floors.closes_a_triangle):
            yield from (best.cost * share for share in _FIRST_BOUNDS)  # a proof is unlikely, so bounds come first
        yield inf

    def _walk(self, network: Network) -> None:
        walk, clock, rise, effort = BoxWalk(network, self.clock), self.clock, _LEAST_RISE, 0.0
        done = max(self.least_cost, float(network.starts.floor.min()))
        while True:
            most, before = min(network.ceiling, self.ranking.cutoff.ceiling), clock.effort_spent
            self.least_cost = min(done, most)
            assumed = done * (1 + rise) if 0 < done * (1 + 1.5 * rise) < most and rise < 1 else most
            wanted = self.ranking.below(assumed)
            for leaves in walk.trains(wanted):
                self._leaves.offer(Choices.of(leaves, network.order), self.ranking, wanted)
                if self._shortlist:
                    self._shortlist.add(leaves)
            if min(network.ceiling, self.ranking.cutoff.ceiling) <= (done := assumed):
                return
            # Steps are kept short only while each takes far longer than the last.
            earlier, effort = effort, clock.effort_spent - before
            rise = 1.5 * rise if effort < max(_QUICK_STEP, _STEEP * earlier) else _LEAST_RISE


def _sample(table: Candidates) -> Array:
    """Return some rows, mostly of small pinions, which are the stronger for their size."""
    weights = table.teeth.min(axis=1) ** _FAVOUR_TO_SMALL_PINIONS
    return _least(np.random.default_rng(0).exponential(size=len(table)) * weights)


def _rows_near(table: Candidates, row: int) -> Array:
    return _least(np.abs(np.log(table.teeth / table.teeth[row])).sum(axis=1))


def _least(values: Array) -> Array:
    return (
        np.arange(len(values))
        if len(values) <= _SCOUTED_ROWS
        else np.sort(np.argpartition(values, _SCOUTED_ROWS)[:_SCOUTED_ROWS])
    )


def floors_for(problem: Problem, fold: tuple[float, ...] = ()) -> Floors:
    if not problem.request.is_housed:
        return BareFloors(Order(problem), fold)
    from gearopt.search.boxes.housed import HousedFloors

    return HousedFloors(Order(problem))
