"""The search of a line that must fit a box, or whose box is to be smallest, under a rising ceiling.

The cheapest trains seldom fit, so beams find no ceiling. Instead one is assumed, just above the best train that
ignores the box, and raised until the ranking fills below it.
"""

from dataclasses import replace
from math import inf

import numpy as np

from gearopt.arrays import Array
from gearopt.request.request import Settings
from gearopt.search.assembly import Assembly
from gearopt.search.bounds import RATING_EFFORT
from gearopt.search.candidates import Candidates
from gearopt.search.clock import Clock
from gearopt.search.engine import LineSearch
from gearopt.search.line import Line
from gearopt.search.ranking import Entry, Ranking

_FIRST_EXCESS, _GROWTH, _LAST_EXCESS = 0.01, 2.0, 4.0
_COMPACT_TRAINS = 64
# A round of polishing draws chains from the rows nearest the best, and tries some of those in the window.
_NEAR_ROWS, _DRAWN, _TRIED = (256, 32, 1024), 32_768, 2048
_PATIENCE = 6  # rounds


class BoxedSearch:
    """Stands in for a `LineSearch`."""

    def __init__(self, line: Line, ranking: Ranking, settings: Settings, clock: Clock) -> None:
        self.line, self.ranking, self.settings, self.clock = line, ranking, settings, clock
        self.least_cost = 0.0

    def start(self) -> None:
        """Find the floor, and try the most compact trains in the box so that a time limit leaves a design."""
        objective = self.line.request.objective
        cheapest = self._ignoring_the_box("own_boxes" if objective == "envelope" else objective, self.ranking.top)
        try:
            self._try_the_best_of(cheapest)
        finally:
            self.least_cost = min([cheapest.least_cost, *(entry.cost for entry in cheapest.ranking.entries)])
        if self.least_cost < inf and self.ranking.cutoff.ceiling == inf:
            self._try_the_best_of(self._ignoring_the_box("centers", _COMPACT_TRAINS))
        if self.least_cost * (1 + _FIRST_EXCESS) < self.ranking.cutoff.ceiling:
            self._polish()

    def finish(self) -> None:
        least, excess = self.least_cost, _FIRST_EXCESS
        while self.least_cost < self.ranking.cutoff.ceiling:
            # Where nothing at all has been found to fit, the box prunes more than any ceiling would.
            most_excess = _LAST_EXCESS if self.ranking.entries else _FIRST_EXCESS * _GROWTH
            assumed = least * (1 + excess) if excess <= most_excess and least else inf
            _run(LineSearch(self.line, self.ranking.below(assumed), self.settings, self.clock))
            self.least_cost, excess = assumed, excess * _GROWTH
        self.least_cost = inf

    def _ignoring_the_box(self, objective: str, top: int) -> LineSearch:
        """Return the search in which each stage need only fit the box on its own."""
        request = self.line.request
        request = replace(request, objective=objective, load=replace(request.load, max_box_mm=None))
        line = Line(request, self.line.types, self.line.tables)
        return LineSearch(line, Ranking(request.target, top, closest=False), self.settings, self.clock)

    def _try_the_best_of(self, search: LineSearch) -> None:
        try:
            _run(search)
        finally:
            self._try_in_the_box(np.array([entry.rows for entry in search.ranking.entries]))

    def _polish(self) -> None:
        """Try trains with nearly the teeth of the best so far, for as long as that improves on it."""
        random, failures = np.random.default_rng(0), 0
        while failures < _PATIENCE and (own := self._own_entries()):
            cutoff, reach = self.ranking.cutoff, _NEAR_ROWS[failures % len(_NEAR_ROWS)]
            near = (_nearest_rows(table, row, reach) for table, row in zip(self.line.tables, own[0].rows, strict=True))
            chains = np.column_stack([random.choice(rows, _DRAWN) for rows in near])
            self._try_in_the_box(chains[cutoff.admits(np.zeros(_DRAWN), self.line.ratios(chains))][:_TRIED])
            self.clock.check(RATING_EFFORT * _TRIED)
            failures = 0 if self._own_entries()[:1] != own[:1] else failures + 1

    def _own_entries(self) -> list[Entry]:
        return [entry for entry in self.ranking.entries if entry.line is self.line]

    def _try_in_the_box(self, chains: Array) -> None:
        if len(chains):
            Assembly(self.line).offer(chains, [np.zeros(len(table)) for table in self.line.tables], self.ranking)


def _nearest_rows(table: Candidates, row: int, count: int) -> Array:
    distance = np.abs(np.log(table.teeth / table.teeth[row])).sum(axis=1)
    return np.argsort(distance, kind="stable")[:count]


def _run(search: LineSearch) -> None:
    search.start()
    search.finish()
