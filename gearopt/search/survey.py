"""The search over stage counts and architectures."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from math import inf, prod

import numpy as np

from gearopt.request.request import Request, Settings
from gearopt.search.architectures import Architecture, Tables, architectures
from gearopt.search.candidates import RATIO_SLACK
from gearopt.search.centers import ROUND_CENTERS, closing_centers
from gearopt.search.clock import Clock, OutOfTime
from gearopt.search.engine import LineSearch
from gearopt.search.line import Line
from gearopt.search.primes import missing_prime
from gearopt.search.ranking import Entry, Ranking

# With more than this at one stage count, a mixed architecture is searched only for a place among the top designs.
MOST_COMPARED = 32
_COUNTS_TRIED_PER_TYPE = 2


@dataclass
class Survey:
    """One search. Once `run`, `ranking` holds the designs, and `proven` says whether they are the best."""

    request: Request
    settings: Settings
    clock: Clock
    tables: Tables = field(default_factory=Tables)
    most_cost: float = inf

    def __post_init__(self) -> None:
        self.ranking = Ranking(self.request.target, self.request.top, self.request.closest, self.most_cost)
        self.proven = False
        self.counts: list[int] = []
        self.grid: dict[str, None] = {}
        self._by_types: dict[tuple[str, ...], Ranking] = {}
        self._searches: list[LineSearch] = []
        self._tries = Counter[frozenset[str]]()
        self._is_last_count_begun = False

    def run(self) -> "Survey":
        """Search until done, out of time or interrupted."""
        try:
            self._search_counts()
            self.proven = True
        except OutOfTime:
            pass
        except KeyboardInterrupt:
            self.clock.interrupted = True
        return self

    @property
    def entries(self) -> list[Entry]:
        return self.ranking.entries

    @property
    def best_of_each_architecture(self) -> list[Entry]:
        return sorted((entry for own in self._by_types.values() for entry in own.entries), key=self.ranking.key)

    @property
    def least_cost(self) -> float:
        """A floor under the cost of every design that the request allows."""
        found = min((entry.cost for entry in self.entries), default=inf)
        if self.proven:
            return found
        return min(found, *(search.least_cost for search in self._searches), inf if self._is_last_count_begun else 0)

    def _search_counts(self) -> None:
        stages, first_success = self.request.stages, None
        for count in range(stages.low, stages.high + 1):
            wanted = list(architectures(self.request, count))
            if self.request.fewest_stages and first_success is not None:
                wanted = self._worth_comparing(wanted, count - first_success)
                if not wanted:
                    return
            self.counts.append(count)
            only_type = len({name for each in self.request.limits for name in each.types}) == 1
            self._search(wanted, count, is_last=count == stages.high or (self.request.fewest_stages and only_type))
            if first_success is None and self.entries:
                first_success = count

    def _worth_comparing(self, every: list[Architecture], extra_stages: int) -> list[Architecture]:
        """Once a design is found, more stages are tried only for the sake of a type that has none of its own.

        Each set of types then gets the fewest stages that it can manage with, and mixed sets one more at most.
        """
        done = {frozenset(types) for types, own in self._by_types.items() if own.entries}
        waiting = [each for each in every if _types(each) not in done]
        pure = [each for each in waiting if len(_types(each)) == 1]
        pure = [each for each in pure if self._tries[_types(each)] < _COUNTS_TRIED_PER_TYPE]
        mixed = [each for each in waiting if len(_types(each)) > 1 and extra_stages == 1]
        return pure + mixed if pure else []

    def _search(self, wanted: list[Architecture], count: int, is_last: bool) -> None:
        self._is_last_count_begun = False
        self._searches = []
        compares = len({name for each in self.request.limits for name in each.types}) > 1
        rankings = [self._ranking_for(each, compares and len(wanted) <= MOST_COMPARED, compares) for each in wanted]
        closing = [self.request.inline and bool(closing_centers(self.request, each)) for each in wanted]
        # Closing a gap multiplies the candidates, so the designs that need no closing first set a ceiling.
        self._search_lines(zip(wanted, rankings, strict=True), count, False, is_last and not any(closing))
        again = [pair for *pair, closes in zip(wanted, rankings, closing, strict=True) if closes]
        if again:
            self._search_lines(again, count, True, is_last)

    def _ranking_for(self, architecture: Architecture, every_one: bool, compares: bool) -> Ranking:
        if not (every_one or (compares and len(_types(architecture)) == 1)):
            return self.ranking
        return self._by_types.setdefault(tuple(name for name, _ in architecture), self.ranking.child())

    def _search_lines(self, wanted: Iterable[tuple[Architecture, Ranking]], count: int, closes: bool, is_last: bool) -> None:
        searches = []
        for architecture, ranking in wanted:
            self.clock.task = f"{count} stage{'s' * (count > 1)}: {' + '.join(name for name, _ in architecture)}"
            self.clock.check()
            line = self.tables.line(self.request, architecture, ranking.cutoff.ceiling if closes else None)
            if line is not None and _reaches(line):
                self._tries[_types(architecture)] += not closes
                self.grid |= dict.fromkeys(phrase for table in line.tables for phrase in table.grid())
                if closes and self.request.center_distance is None:
                    self.grid[ROUND_CENTERS] = None
                searches.append((LineSearch(line, ranking, self.settings, self.clock), self.clock.task))
                self._searches.append(searches[-1][0])
                searches[-1][0].start()
        self._is_last_count_begun = is_last
        for search, self.clock.task in sorted(searches, key=lambda each: each[0].least_cost):
            search.finish()


def _types(architecture: Architecture) -> frozenset[str]:
    return frozenset(name for name, _ in architecture)


def _reaches(line: Line) -> bool:
    """Tell whether the line's ratios come anywhere near the window."""
    window = line.request.target.window
    least, most = (prod(float(extreme(table.ratio)) for table in line.tables) for extreme in (np.min, np.max))
    near = least <= float(window.high) * (1 + RATIO_SLACK) and most >= float(window.low) * (1 - RATIO_SLACK)
    return near and not (line.request.target.is_exact and missing_prime(window.low, line.tables))
