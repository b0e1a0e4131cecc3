"""Lists whole trains by extending partial ones from the slow end, the most promising first."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from math import inf

import numpy as np

from gearopt.arrays import Array, blocks_by_weight, expand_ranges, growing_blocks, take
from gearopt.search.boxes.columns import Options, Partial
from gearopt.search.boxes.network import TRAINS_AT_ONCE, Network
from gearopt.search.boxes.tails import Tails
from gearopt.search.clock import Clock
from gearopt.search.enumeration.index import GroupedIndex
from gearopt.search.problem import SharedKey
from gearopt.search.ranking import Ranking
from gearopt.search.sizing.widths import widest_allowed
from gearopt.train.geometry.layout import SAME_MM

_FIRST_AT_ONCE, _REFINED_AT_ONCE, _PAIRS_AT_ONCE = 256, 8192, 262_144
_SHAFT_EFFORT = 64


class BoxWalk:
    """It reads the ranking's cut-off afresh at every step."""

    def __init__(self, network: Network, clock: Clock) -> None:
        self._network, self._floors, self._order, self._clock = network, network.floors, network.order, clock
        self._options, self._objective = network.options, network.order.problem.objective
        self._tails = Tails(self._floors, self._options, network.width_cells, clock)

    def trains(self, ranking: Ranking) -> Iterator[Partial]:
        """Yield every whole train that may meet the cut-off."""
        self._ranking, starts = ranking, self._network.starts
        starts = take(starts, np.flatnonzero(starts.floor <= self._ceiling))
        starts = take(starts, np.argsort(starts.floor, kind="stable"))
        for block in growing_blocks(len(starts), _FIRST_AT_ONCE, TRAINS_AT_ONCE):
            yield from self._descend(self._widened(take(starts, block)))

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
        index, (owners, first, last) = self._indexes[depth], self._branches(partial)
        for part in blocks_by_weight(last - first, _PAIRS_AT_ONCE):
            which, places = expand_ranges(first[part], last[part])
            self._clock.check(len(which))
            some, picked = self._fitting(partial, owners[part][which], index.order[places])
            for block in growing_blocks(len(some), TRAINS_AT_ONCE, TRAINS_AT_ONCE):
                yield self._widened(self._joined(take(partial, some[block]), take(self._options[depth], picked[block])))

    @cached_property
    def _keys(self) -> dict[int, list[SharedKey]]:
        """The shared keys by the depth at which they can be compared, with depths for their positions."""
        depth_of = self._order.positions.index
        keys: dict[int, list[SharedKey]] = {}
        for key in self._order.problem.shared_keys:
            (first, first_keys), (second, second_keys) = sorted(
                [(depth_of(key.first), key.first_keys), (depth_of(key.second), key.second_keys)],
                key=lambda each: each[0],
            )
            keys.setdefault(second, []).append(SharedKey(first, second, first_keys, second_keys))
        return keys

    @cached_property
    def _joins_by_ratio(self) -> bool:
        """Whether the window or a shared key leaves the fast stage fewer options than a budget does."""
        return self._order.last in self._keys or self._order.high - self._order.low < self._order.cell / 8

    @cached_property
    def _last_keys(self) -> Array:
        rows, keys = self._options[-1].rows, self._keys.get(self._order.last)
        return keys[0].second_keys[rows] if keys else np.zeros(len(rows), dtype=np.int64)

    @cached_property
    def _indexes(self) -> dict[int, GroupedIndex]:
        order, options = self._order, self._options
        indexes = {
            depth: GroupedIndex(
                options[depth].bins, self._objective.combine(options[depth].key, self._tails.least_key_after(depth))
            )
            for depth in range(1, order.last)
        }
        reductions = order.reductions[-1][options[-1].rows]
        if self._joins_by_ratio:
            return indexes | {order.last: GroupedIndex(self._last_keys, reductions)}
        return indexes | {order.last: GroupedIndex(np.floor(reductions / order.cell).astype(np.intp), options[-1].key)}

    def _branches(self, partial: Partial) -> tuple[Array, Array, Array]:
        """Return ranges of the next depth's index, each with the train that it may follow."""
        order, depth, each = self._order, partial.depth + 1, np.arange(len(partial))
        index = self._indexes[depth]
        if depth < order.last:
            return each, *index.between(
                order.cell_of(partial.reduction) // self._options[depth].cells_per_bin, -inf, partial.budget
            )
        low, high = order.low - partial.reduction, order.high - partial.reduction
        if self._joins_by_ratio:
            keys = self._keys.get(depth)
            return each, *index.between(
                keys[0].first_keys[partial.rows[keys[0].first]] if keys else 0 * each, low, high
            )
        owners, cells = expand_ranges(*(np.floor(end / order.cell).astype(np.intp) for end in (low, high + order.cell)))
        return owners, *index.between(cells, -inf, partial.budget[owners])

    @cached_property
    def _steps(self) -> dict[int, tuple[Array, Array]]:
        """The reduction and the width of each option, by depth."""
        return {
            depth: (self._order.reductions[depth][each.rows], self._floors.width_mm(depth, each.floor, each.face_mm))
            for depth, each in enumerate(self._options)
        }

    def _fitting(self, partial: Partial, owners: Array, picked: Array) -> tuple[Array, Array]:
        """Keep the pairs of a train and an option that pass the tests which need only a few columns."""
        depth, options = partial.depth + 1, self._options[partial.depth + 1]
        reductions, widths_mm = self._steps[depth]
        left_mm = (self._floors.widths_mm[partial.last_width] - partial.taken_mm)[owners] - widths_mm[picked]
        owners, picked, left_mm = take((owners, picked, left_mm), left_mm >= -2 * SAME_MM)
        reduction = partial.reduction[owners] + reductions[picked]
        key = self._objective.combine(options.key[picked], self._tails.key_after(depth, reduction, left_mm))
        low, high = self._order.reached(depth + 1)
        fitting = (key <= partial.budget[owners]) & (key < inf) & (reduction >= low) & (reduction <= high)
        for shared in self._keys.get(depth, ()):
            fitting &= shared.first_keys[partial.rows[shared.first][owners]] == shared.second_keys[options.rows[picked]]
        return owners[fitting], picked[fitting]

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
            budget=partial.budget - options.key,
        )

    def _widened(self, partial: Partial) -> Partial:
        """Return the trains with each face of their newest stage that is worth trying, each for the right width."""
        floors, depth = self._floors, partial.depth
        fills_the_box = depth == floors.box_depths - 1
        if floors.chooses_face(depth):
            which, more_mm = expand_ranges(*self._wider_by_mm(partial, fills_the_box))
            partial = take(partial, which)
            stage, face_mm = partial.stages[-1], partial.faces_mm[-1]
            partial = replace(
                partial,
                faces_mm=(*partial.faces_mm[:-1], face_mm + more_mm),
                taken_mm=partial.taken_mm
                + floors.width_mm(depth, stage, face_mm + more_mm)
                - floors.width_mm(depth, stage, face_mm),
                cost=partial.cost + stage.cost_per_mm * more_mm,
            )
        if not fills_the_box:
            return partial
        needed = floors.place_of(partial.taken_mm)
        if not depth:
            return take(replace(partial, first_width=needed, last_width=needed), needed < len(floors.widths_mm))
        # The same train is listed for every wider box too. Only a slot that is itself a floor leaves that in doubt.
        is_in_doubt = floors.knows_its_width and self._order.tables[depth].shape != "offset"
        return partial if is_in_doubt else take(partial, needed == partial.first_width)

    def _wider_by_mm(self, partial: Partial, fills_the_box: bool) -> tuple[Array, Array]:
        """Return the range of whole millimetres by which the newest face may grow."""
        floors, depth, table = self._floors, partial.depth, self._order.tables[partial.depth]
        widest_mm = widest_allowed(tuple(table.width_spans(partial.rows[-1], table.modules_mm[partial.modules[-1]])))
        least_mm, most_mm = np.zeros(len(partial)), widest_mm - partial.faces_mm[-1]
        if depth < floors.box_depths and table.shape == "offset":
            most_mm = np.minimum(most_mm, floors.widths_mm[partial.last_width] - partial.taken_mm)
            if fills_the_box and depth:
                narrower_mm = np.append(-inf, floors.widths_mm)[partial.first_width]
                least_mm = np.maximum(np.floor(narrower_mm - partial.taken_mm + 2 * SAME_MM) + 1, 0)
        if floors.weighs and self._ceiling < inf:
            spare = partial.budget if depth else self._ceiling - partial.floor
            most_mm = np.minimum(most_mm, spare / np.maximum(partial.stages[-1].cost_per_mm, 1e-300))
        return least_mm.astype(np.intp), np.floor(np.maximum(most_mm, -1) + 2 * SAME_MM).astype(np.intp) + 1
