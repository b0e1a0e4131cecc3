"""Lists whole trains by extending partial ones from the slow end, the most promising first."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf

import numpy as np

from gearopt.arrays import Array, expand_ranges, growing_blocks, take
from gearopt.search.boxes.columns import Options, Partial
from gearopt.search.boxes.network import TRAINS_AT_ONCE, Network
from gearopt.search.boxes.steps import Steps
from gearopt.search.clock import Clock
from gearopt.search.ranking import Ranking
from gearopt.search.sizing.widths import widest_allowed
from gearopt.train.geometry.layout import SAME_MM

_FIRST_AT_ONCE, _REFINED_AT_ONCE = 256, 8192
_SHAFT_EFFORT = 64


class BoxWalk:
    """It reads the ranking's cut-off afresh at every step."""

    def __init__(self, network: Network, clock: Clock) -> None:
        self._network, self._floors, self._order, self._clock = network, network.floors, network.order, clock
        self._options, self._objective = network.options, network.order.problem.objective
        self._tails, depths = network.tails, range(1, len(self._options))
        self._steps = {depth: Steps(self._floors, self._tails, depth, self._options[depth], clock) for depth in depths}

    def trains(self, ranking: Ranking) -> Iterator[Partial]:
        """Yield every whole train that may meet the cut-off."""
        self._ranking, starts = ranking, self._network.starts
        starts = take(starts, np.flatnonzero(starts.floor <= self._ceiling))
        starts = take(starts, np.argsort(starts.floor, kind="stable"))
        for block in growing_blocks(len(starts), _FIRST_AT_ONCE, TRAINS_AT_ONCE):
            yield from self._descend(self._for_the_right_width(self._with_each_face(take(starts, block))))

    @property
    def _ceiling(self) -> float:
        return min(self._ranking.cutoff.ceiling, self._network.ceiling)

    def _descend(self, partial: Partial) -> Iterator[Partial]:
        partial = self._within(partial)
        partial = take(partial, np.argsort(partial.floor, kind="stable"))
        for block in growing_blocks(len(partial), _FIRST_AT_ONCE, _REFINED_AT_ONCE):
            some = take(partial, block)
            some = take(some, some.floor <= self._ceiling)
            for refined in self._floors.refinements(some.depth):
                self._clock.check(_SHAFT_EFFORT * len(some))
                some = self._within(refined(some, self._ceiling)) if len(some) else some
            if not len(some):
                continue
            if some.depth == self._order.last:
                yield some
                continue
            for longer in self._extended(self._within(some, budgets=True)):
                yield from self._descend(longer)

    def _within(self, partial: Partial, budgets: bool = False) -> Partial:
        self._clock.check(4 * len(partial))
        if not len(partial):
            return partial
        partial = self._floors.bounded(partial, self._tails.after(partial), self._ceiling, budgets)
        return take(partial, (partial.floor <= self._ceiling) & (partial.floor < inf))

    def _extended(self, partial: Partial) -> Iterator[Partial]:
        depth = partial.depth + 1
        for pairs in self._steps[depth].pairs(partial):
            for block in growing_blocks(len(pairs.train), TRAINS_AT_ONCE, TRAINS_AT_ONCE):
                some = take(pairs, block)
                longer = self._joined(take(partial, some.train), take(self._options[depth], some.option))
                yield self._for_the_right_width(self._wider(longer, some.more_mm))

    def _joined(self, partial: Partial, options: Options) -> Partial:
        depth, stage = partial.depth + 1, options.floor
        return replace(
            partial,
            stages=(*partial.stages, stage),
            rows=(*partial.rows, options.rows),
            modules=(*partial.modules, options.module),
            faces_mm=(*partial.faces_mm, options.face_mm),
            reduction=partial.reduction + self._order.reductions[depth][options.rows],
            taken_mm=partial.taken_mm + self._floors.width_mm(depth, stage, options.face_mm),
            cost=self._objective.combine(partial.cost, stage.cost),
            shafts=(*partial.shafts, stage.fast_shaft),
        )

    def _wider(self, partial: Partial, more_mm: Array) -> Partial:
        stage, face_mm = partial.stages[-1], partial.faces_mm[-1]
        before_mm, after_mm = (
            self._floors.width_mm(partial.depth, stage, each) for each in (face_mm, face_mm + more_mm)
        )
        return replace(
            partial,
            faces_mm=(*partial.faces_mm[:-1], face_mm + more_mm),
            taken_mm=partial.taken_mm + after_mm - before_mm,
            cost=partial.cost + stage.cost_per_mm * more_mm,
        )

    def _with_each_face(self, starts: Partial) -> Partial:
        """Return slow stages at each face that their box and the ceiling leave them."""
        floors, table = self._floors, self._order.tables[0]
        if not floors.chooses_face(0):
            return starts
        spans = tuple(table.width_spans(starts.rows[0], table.modules_mm[starts.modules[0]]))
        most_mm = widest_allowed(spans) - starts.faces_mm[0]
        if table.shape == "offset":
            most_mm = np.minimum(most_mm, floors.widths_mm[starts.last_width] - starts.taken_mm)
        if floors.weighs:
            most_mm = np.minimum(
                most_mm, (self._ceiling - starts.floor) / np.maximum(starts.stages[0].cost_per_mm, 1e-30)
            )
        which, more_mm = expand_ranges(
            np.zeros(len(starts), np.intp), np.floor(most_mm + 2 * SAME_MM).astype(np.intp) + 1
        )
        return self._wider(take(starts, which), more_mm)

    def _for_the_right_width(self, partial: Partial) -> Partial:
        """A train that fills its box is listed for every wider box too. Keep it for the narrowest."""
        floors, depth = self._floors, partial.depth
        if depth != floors.box_depths - 1:
            return partial
        needed = floors.place_of(partial.taken_mm)
        if not depth:
            return take(replace(partial, first_width=needed, last_width=needed), needed < len(floors.widths_mm))
        # The slot of a bevel or worm stage is only a floor, and the shafts so far were sized for this very width.
        is_in_doubt = floors.knows_its_width and self._order.tables[depth].shape != "offset"
        return partial if is_in_doubt else take(partial, needed == partial.first_width)
