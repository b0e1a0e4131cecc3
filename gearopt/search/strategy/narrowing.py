"""The rounds of narrowing, and when they have left little enough for a method to finish.

Each round halves the bins and looks for better designs with a beam. The numbers here steer the effort,
never the answer.
"""

from collections.abc import Sequence
from math import inf, prod

from gearopt.search.bounds.arcs import Bounds
from gearopt.search.bounds.box import is_stacked, narrow_by_box
from gearopt.search.bounds.sharing import narrow_by_shared_keys
from gearopt.search.enumeration.products import ProductJoin
from gearopt.search.ranking import Ranking
from gearopt.search.strategy.methods import Method

FIRST_BEAM, _WIDEST_BEAM = 256, 262_144  # partial trains
_WIDEST_LOADED_BEAM = 2048  # while the rounds pay
_MOST_ARCS, _NARROWEST_BIN = 3_000_000, 2e-4  # where halving stops
_NARROWEST_LOADED_BIN = 5e-5  # rounds that pay go on to here
_PAYING_ROUND = 0.9  # leaves at most this share of the rows
_BIN_FOR_BOX, _FEW_ARCS = 0.05, 20_000  # either makes it worth pairing the last two stages in a box

QUICK_WALK = 30_000  # partial trains
_LOADED_MODEL_ROWS, _MOST_LOADED_MODEL_ROWS = 400, 1500  # the second, once the rounds have stopped paying
_TOOTH_MODEL_CHOICES_OF_TWO_STAGES, _TOOTH_MODEL_CHOICES = 3000, 30_000
_TOOTH_SETS_PER_BEAM = 512  # the join goes through about this many while a beam follows one train
_JOINABLE_SETS = 72_000_000  # four gears of up to 200 teeth
_BEAM_BEFORE_AN_EXACT_JOIN = 8192


class Narrowing:
    """The bounds of one problem as they are narrowed."""

    def __init__(self, bounds: Bounds, ranking: Ranking) -> None:
        self.bounds, self._ranking = bounds, ranking
        self._is_loaded = bounds.problem.request.load.is_loaded
        self._patience = FIRST_BEAM  # the partial trains that a round is worth; it doubles with each
        self._rows_before = inf  # the last halving
        self._pruned_by: object = None

    def prune(self) -> bool:
        """Drop what the designs found since rule out. Tell whether any arc is left."""
        bounds, cutoff = self.bounds, self._ranking.cutoff
        if cutoff != self._pruned_by:
            bounds.prune(cutoff)
        if len(bounds) and self._is_loaded:
            narrow_by_shared_keys(bounds, cutoff)
        box_pays = bounds.width <= _BIN_FOR_BOX or len(bounds.problem) == 2 or len(bounds) <= _FEW_ARCS
        if len(bounds) and is_stacked(bounds.problem) and box_pays:
            narrow_by_box(bounds, cutoff)
        return len(bounds) > 0

    def halve(self) -> None:
        self._rows_before = sum(self.bounds.row_counts())
        narrowest = _NARROWEST_LOADED_BIN if self._is_loaded else _NARROWEST_BIN
        if len(self.bounds) <= _MOST_ARCS / 2 and self.bounds.width > narrowest:
            self._pruned_by = cutoff = self._ranking.cutoff
            self.bounds.halve(cutoff)

    def next_beam(self) -> int:
        """Return the width of this round's beam. Under load it is the halving that finds the better designs."""
        width, self._patience = self._patience, 2 * self._patience
        return min(width, _WIDEST_LOADED_BEAM) if self._is_loaded and self._pays else width

    def ready_method(self, methods: Sequence[Method]) -> Method | None:
        """Return the one of these methods that should finish now, or None if another round should pay."""
        if Method.WALK_AT_ONCE in methods:
            return Method.WALK_AT_ONCE
        has_model = Method.CP_SAT in methods
        if has_model and self._fits_the_model():
            return Method.CP_SAT
        if has_model and self._is_loaded and self._pays:
            return None
        if self._is_quick_to_walk(has_model):
            return methods[-1]  # the walk, unless the user forced CP-SAT
        if Method.JOIN in methods and (self._has_stalled or self._is_time_to_join()):
            return Method.JOIN
        if not self._has_stalled:
            return None
        # Bounds on the ratio so far know nothing of prime factors, which the model of teeth reasons about.
        return Method.CP_SAT if has_model and self._ranking.target.is_exact and not self._is_loaded else methods[-1]

    @property
    def _pays(self) -> bool:
        return sum(self.bounds.row_counts()) <= _PAYING_ROUND * self._rows_before

    @property
    def _has_stalled(self) -> bool:
        return self._patience > _WIDEST_BEAM or self.bounds.width <= _NARROWEST_BIN

    def _fits_the_model(self) -> bool:
        counts = sorted(self.bounds.row_counts())
        if self._is_loaded:
            is_last_chance = not self._pays and (self._has_stalled or self._is_quick_to_walk(has_model=True))
            return sum(counts) <= (_MOST_LOADED_MODEL_ROWS if is_last_chance else _LOADED_MODEL_ROWS)
        # The stage with most rows follows from the others.
        most_choices = _TOOTH_MODEL_CHOICES if len(counts) > 2 else _TOOTH_MODEL_CHOICES_OF_TWO_STAGES
        return self._ranking.cutoff.ceiling < inf and prod(counts[:-1]) <= most_choices

    def _is_quick_to_walk(self, has_model: bool) -> bool:
        waits_for_the_model = has_model and not self._is_loaded
        return self.bounds.partial_trains() <= max(4 * self._patience, 0 if waits_for_the_model else QUICK_WALK)

    def _is_time_to_join(self) -> bool:
        ranking = self._ranking
        if ranking.target.is_exact and not self._is_loaded:
            finds_nothing = not ranking.solutions and len(self.bounds) > _MOST_ARCS / 3
            return self._patience >= _BEAM_BEFORE_AN_EXACT_JOIN or finds_nothing
        # Narrowing gains nothing without a ceiling.
        most_sets = max(self._patience * _TOOTH_SETS_PER_BEAM, _JOINABLE_SETS if ranking.cutoff.ceiling == inf else 0)
        return ProductJoin(self.bounds, ranking).tooth_sets <= most_sets
