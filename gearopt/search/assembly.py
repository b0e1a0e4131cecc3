"""Turns chains of teeth into sized trains, under the rules that tie stages together."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from gearopt.arrays import Array, first_of_each, take
from gearopt.search.builds import Builds
from gearopt.search.folding import best_folds
from gearopt.search.line import Line
from gearopt.search.ranking import Entry, Ranking
from gearopt.search.sizing import sizings
from gearopt.search.ties import Tie, ties_of


class Assembly:
    """Sizes the stages of a chain one by one, and applies each rule as soon as its stages are sized."""

    def __init__(self, line: Line) -> None:
        self.line = line
        self._ties = ties_of(line)
        load = line.request.load
        # The last stage costs most, so it prunes best. But power lost in a stage lightens those after it.
        forwards = load.input_torque_nm is not None and any(table.loses_power for table in line.tables)
        self._order = list(range(len(line)))[:: 1 if forwards else -1]

    def offer(self, chains: Array, row_costs: Sequence[Array], ranking: Ranking) -> None:
        """Offer the ranking the best sizing of each chain. `row_costs` are floors for each table."""
        builds = self.best_builds(chains, row_costs, ranking.cutoff.ceiling)
        for some in ranking.best_first(builds.cost, self.line.ratios(builds.chains), ranking.top):
            for index in some:
                ranking.offer(entry_of(builds, index))

    def best_builds(self, chains: Array, row_costs: Sequence[Array], ceiling: float) -> Builds:
        """Return the cheapest sizing of each chain that has one within the ceiling."""
        builds = Builds.unsized(self.line, chains)
        for step, position in enumerate(self._order):
            floors = [row_costs[later][builds.chains[:, later]] for later in self._order[step + 1 :]]
            spent = reduce(self.line.objective.combine, floors, builds.cost)
            builds = self._with_stage(builds, position, self.line.objective.allowance(ceiling, spent))
            for tie in self._ties_completed_by(step):
                builds = tie.apply(builds)
        builds = best_folds(builds)
        order = np.lexsort((builds.volume_mm3, builds.cost, builds.origin))
        return take(builds, order[first_of_each(builds.origin[order])])

    def _ties_completed_by(self, step: int) -> Iterator[Tie]:
        done = self._order[: step + 1]
        return (tie for tie in self._ties if done[-1] in tie.positions and set(tie.positions) <= set(done))

    def _with_stage(self, builds: Builds, position: int, allowance: Array) -> Builds:
        line, chains = self.line, builds.chains
        duty = line.duty(line.ratios(chains[:, :position]), line.ratios(chains), builds.power_share)
        options = sizings(line.tables[position], chains[:, position], duty, line.objective, allowance)
        parts = []
        for owners, sized, cost in options:
            part = take(builds, owners).with_stage(position, sized)
            at_output = line.request.load.output_torque_nm is not None
            share = part.power_share * sized.power_passed_on ** (-1 if at_output else 1)
            parts.append(replace(part, cost=line.objective.combine(part.cost, cost), power_share=share))
        return Builds.joined(parts) if parts else take(builds, slice(0))


def entry_of(builds: Builds, index: int) -> Entry:
    return Entry(
        builds.line,
        tuple(builds.chains[index].tolist()),
        tuple(builds.modules[index].tolist()),
        tuple(builds.widths_mm[index].tolist()),
        tuple(builds.mesh_angles_deg[index].tolist()),
        float(builds.cost[index]),
        float(builds.volume_mm3[index]),
    )
