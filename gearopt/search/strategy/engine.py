"""The search of one problem: narrow it, then let one method list all that is left. Only that proves anything."""

from collections.abc import Sequence
from fractions import Fraction
from math import inf

from gearopt.arrays import Array
from gearopt.request.request import Settings
from gearopt.search.bounds.arcs import RATING_EFFORT, Bounds
from gearopt.search.bounds.cases import Case
from gearopt.search.clock import Clock
from gearopt.search.enumeration.products import ProductJoin
from gearopt.search.enumeration.walk import Enumeration, Walk
from gearopt.search.errors import GaveUp
from gearopt.search.problem import Problem
from gearopt.search.ranking import Ranking
from gearopt.search.rules.clauses import Clause
from gearopt.search.sizing.sizer import TrainSizer
from gearopt.search.strategy.by_model import ModelSearch
from gearopt.search.strategy.methods import Method, methods_for
from gearopt.search.strategy.narrowing import FIRST_BEAM, QUICK_WALK, Narrowing

# These steer the effort, never the answer.
_SCOUTED_ROWS, _LEAST_STRIDE, _SCOUTING_ROUNDS = 10_000, 8, 3
_SCOUTED_TOLERANCES = (Fraction(1, 10**4), Fraction(1, 100))
_FIRST_SIZED, _MOST_SIZED = 64, 4096  # selections at a time


class ProblemSearch:
    """Offers a ranking the trains of one problem."""

    gave_up = False  # the walk always stands behind the other methods

    def __init__(self, problem: Problem, ranking: Ranking, settings: Settings, clock: Clock) -> None:
        self.problem, self.ranking, self.settings, self.clock = problem, ranking, settings, clock
        self._methods = methods_for(problem, ranking, settings)
        self._finished_by: set[Method] = set()
        self._sizer = TrainSizer(problem)
        self._model = ModelSearch(problem, ranking, settings, clock)
        self._narrowing: Narrowing | None = None
        self._done = False

    @property
    def least_cost(self) -> float:
        """A floor under any train of this problem that could still enter the ranking."""
        return inf if self._done else 0.0 if self._narrowing is None else self._narrowing.bounds.least_cost

    @property
    def solver(self) -> str:
        """What proved the designs. Where the bounds alone left nothing, it is the last of the methods."""
        return "cp-sat" if (self._finished_by or {self._methods[-1]}) == {Method.CP_SAT} else "enumerate"

    def start(self) -> None:
        """Find a floor and, usually, some designs: enough to tell which problems are worth finishing first."""
        self.clock.task = str(self.problem)
        if not self.settings.narrowing:
            return
        stride = max(len(table) for table in self.problem.tables) // _SCOUTED_ROWS
        if stride >= _LEAST_STRIDE and not self.ranking.is_full:
            ranking = self._near_the_target(_SCOUTED_TOLERANCES[-1]) if self.ranking.closest else self.ranking
            # An even stride would see only every other tooth count.
            self._scout(ranking, stride | 1)
        self._narrowing = Narrowing(Bounds(self.problem, self.ranking.cutoff, self.clock), self.ranking)
        if not self.ranking.closest:
            self._try_a_beam(self._narrowing)
        elif Method.WALK_AT_ONCE not in self._methods and self._narrowing.bounds.partial_trains() > QUICK_WALK:
            # A beam follows the cheapest trains in the window, so it must be given one near the target.
            for tolerance in _SCOUTED_TOLERANCES:
                near = self._near_the_target(tolerance)
                if not self._is_full_within(near):
                    self._scout(near)

    def finish(self) -> None:
        """Offer the ranking every train that could enter it."""
        self.clock.task = str(self.problem)
        if self._narrowing is None:
            self._offer(*self._model.unnarrowed())
        else:
            self._narrow_and_finish(self._narrowing)
        self._narrowing, self._done = None, True

    def _narrow_and_finish(self, narrowing: Narrowing, cuts: tuple[Clause, ...] = ()) -> None:
        while narrowing.prune():
            case = Case(narrowing.bounds, cuts)
            if case.is_worth_splitting(self.ranking.cutoff):
                self._finish_each(case.halves(self.ranking.cutoff))
                return
            if method := narrowing.ready_method(self._methods):
                try:
                    self._offer(self._enumeration(method, narrowing.bounds), narrowing.bounds.all_row_costs())
                except GaveUp:
                    self._methods.remove(method)
                    continue
                self._finished_by.add(method)
                return
            narrowing.halve()
            self._try_a_beam(narrowing)

    def _finish_each(self, cases: Sequence[Case]) -> None:
        """Designs from every case first, so that none is searched under a poor ceiling."""
        narrowings = [Narrowing(case.bounds, self.ranking) for case in cases]
        for narrowing in narrowings:
            self._try_a_beam(narrowing)
        for case, narrowing in zip(cases, narrowings, strict=True):
            self._narrow_and_finish(narrowing, case.cuts)

    def _enumeration(self, method: Method, bounds: Bounds) -> Enumeration:
        """List every selection that may meet the cut-off."""
        if method is Method.CP_SAT:
            return self._model.within(bounds, may_give_up=len(self._methods) > 1)
        return (ProductJoin if method is Method.JOIN else Walk)(bounds, self.ranking).every_selection()

    def _near_the_target(self, tolerance: Fraction) -> Ranking:
        """Return a ranking of the ratios near the target, or near the end of their span if it lies beyond."""
        (least, most), target = self.problem.ratio_span, self.ranking.target.ratio
        share = min(max(target, Fraction(least)), Fraction(most)) / target
        return self.ranking.within(abs(share - 1) + share * tolerance)

    def _is_full_within(self, near: Ranking) -> bool:
        return self.ranking.is_full and self.ranking.window.high <= near.target.window.high

    def _scout(self, ranking: Ranking, stride: int = 1) -> None:
        """Find some good designs in a part of the problem, so that most of the rest is never looked at."""
        sample = Bounds(self.problem, ranking.cutoff, self.clock, stride)
        for halvings in range(_SCOUTING_ROUNDS if len(self.problem) > 2 else 1):
            if halvings:
                sample.halve(ranking.cutoff)
            if len(sample):
                self._offer(Walk(sample, ranking).beam(FIRST_BEAM), sample.all_row_costs(), FIRST_BEAM)
            if self.ranking.closest and self._is_full_within(ranking):
                return

    def _try_a_beam(self, narrowing: Narrowing) -> None:
        bounds, width = narrowing.bounds, narrowing.next_beam()
        if len(bounds):
            self._offer(Walk(bounds, self.ranking).beam(width), bounds.all_row_costs(), width / 4)

    def _offer(self, enumeration: Enumeration, row_costs: Sequence[Array], most_selections: float = inf) -> None:
        for selections, floors in enumeration:
            first = _FIRST_SIZED * (8 if self.ranking.cutoff.ceiling < inf else 1)
            for some in self.ranking.best_first(floors, self.problem.ratios(selections), first, _MOST_SIZED):
                self._sizer.offer(selections[some], row_costs, self.ranking)
                self.clock.check(RATING_EFFORT * len(some))
                if (most_selections := most_selections - len(some)) <= 0:
                    return
