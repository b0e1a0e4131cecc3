"""Hands what a walk has left to CP-SAT: the options of every train whose floor is within the ceiling."""

from collections.abc import Iterator

import numpy as np

from gearopt.arrays import Array, stack, take
from gearopt.search.boxes.columns import Partial
from gearopt.search.boxes.floors import Floors
from gearopt.search.boxes.leaves import Choices
from gearopt.search.clock import Clock
from gearopt.search.model.loading import load_cp_sat
from gearopt.search.model.options import StageOptions
from gearopt.search.ranking import Ranking


class Shortlist:
    """The model's cost is a sum, so the slow stage is charged with what the others' shares leave of a floor."""

    def __init__(self, floors: Floors) -> None:
        self._floors, self._order = floors, floors.order
        self._parts: list[tuple[Choices, Array]] = []

    def add(self, leaves: Partial) -> None:
        stages = enumerate(zip(leaves.stages, leaves.faces_mm, strict=True))
        shares = np.column_stack([self._floors.share(depth, stage, face_mm) for depth, (stage, face_mm) in stages])
        self._parts.append((Choices.of(leaves, self._order), shares))

    def by_model(self, ranking: Ranking, clock: Clock, workers: int) -> Iterator[Choices]:
        """Yield every train of these options that meets the window and may meet the cut-off."""
        if not self._parts:
            return
        choices, shares = stack(self._parts, [len(shares) for _, shares in self._parts])
        choices, shares = take((choices, shares), choices.floor <= ranking.cutoff.ceiling)
        load_cp_sat()
        from gearopt.search.model.solve import every_choice

        options = self._options(choices, shares)
        for taken in every_choice(self._order.problem, options, ranking, clock, workers):
            picked = [take(each, column) for each, column in zip(options, taken.T, strict=True)]
            columns = (
                np.column_stack([getattr(each, name) for each in picked]) for name in ("rows", "module", "width_mm")
            )
            rows, modules, faces_mm = columns
            yield Choices(
                rows, modules, faces_mm, self._order.problem.selection_costs(taken, [each.cost for each in options])
            )

    def _options(self, choices: Choices, shares: Array) -> list[StageOptions]:
        options: dict[int, StageOptions] = {}
        left, adds_up = choices.floor, self._order.problem.objective.combine is np.add
        later = shares[:, 1:].sum(axis=1)
        scale = np.min(choices.floor[later > 0] / later[later > 0], initial=1.0)
        for depth, position in reversed(list(enumerate(self._order.positions))):
            sizes = np.column_stack([each[:, position] for each in (choices.rows, choices.modules, choices.faces_mm)])
            distinct, which = np.unique(sizes, axis=0, return_inverse=True)
            cost, own = np.full(len(distinct), np.inf), scale * shares[:, depth]
            np.minimum.at(cost, which, left if adds_up and not depth else own)
            left = np.maximum(left - cost[which], 0)
            rows, modules = distinct[:, :2].T.astype(np.intp)
            options[position] = StageOptions(rows, cost, module=modules, width_mm=distinct[:, 2])
        return [options[position] for position in sorted(options)]
