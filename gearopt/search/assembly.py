"""Turns chains of teeth into sized trains, under the rules that tie stages together."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from gearopt.arrays import Array, expand_ranges, first_of_each, take
from gearopt.search.builds import Builds
from gearopt.search.folding import best_folds, has_room_to_meet
from gearopt.search.line import Line
from gearopt.search.ranking import Entry, Ranking
from gearopt.search.sizing import sizings
from gearopt.search.ties import Tie, ties_of


class Assembly:
    """Sizes the stages of a chain one by one, and applies each rule as soon as its stages are sized."""

    def __init__(self, line: Line) -> None:
        self.line = line
        self._ties = ties_of(line)
        self._loses_power = any(table.loses_power for table in line.tables)
        # The last stage costs most, so it prunes best. But power lost in a stage lightens those after it.
        forwards = self._loses_power and line.request.load.input_torque_nm is not None
        self._order = sorted(range(len(line)), reverse=not forwards)
        only_neighbours = all(max(tie.positions) - min(tie.positions) <= 1 for tie in self._ties)
        self._only_the_last_matters = only_neighbours and not self._loses_power and not has_room_to_meet(line)

    def offer(self, chains: Array, row_costs: Sequence[Array], ranking: Ranking) -> None:
        """Offer the ranking the best sizing of each chain. `row_costs` are floors for each table."""
        builds = self.best_builds(chains, row_costs, ranking.cutoff.ceiling)
        if self.line.is_all_pairs:
            builds = _cheapest(builds, *self._teeth_of(builds.chains))
        for some in ranking.best_first(builds.cost, self.line.ratios(builds.chains), ranking.top, ranking.top):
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
                builds = tie.apply(builds) if len(builds) else builds
            if not len(builds):
                return builds
            if step and self._only_the_last_matters:
                builds = _cheapest(builds, builds.origin, builds.modules[:, position], builds.widths_mm[:, position])
        builds = best_folds(builds)
        return _cheapest(builds, builds.origin)

    def _teeth_of(self, chains: Array) -> list[Array]:
        """A catalogue offers the same teeth in many pitches, and only one can be ranked."""
        tables = list(zip(self.line.tables, chains.T, strict=True))
        return [side[rows] for table, rows in tables for side in (table.under, table.over)]

    def _ties_completed_by(self, step: int) -> Iterator[Tie]:
        done = self._order[: step + 1]
        return (tie for tie in self._ties if done[-1] in tie.positions and set(tie.positions) <= set(done))

    def _with_stage(self, builds: Builds, position: int, allowance: Array) -> Builds:
        """Return each train with each way to size one more stage. Trains that give it one duty share the work."""
        line = self.line
        starts = np.arange(len(builds)) if self._loses_power else first_of_each(builds.origin)
        if not len(starts):
            return builds
        chains = builds.chains[starts]
        duty = line.duty(line.ratios(chains[:, :position]), line.ratios(chains), builds.power_share[starts])
        most = np.maximum.reduceat(allowance, starts)
        owners, sized, cost = sizings(line.tables[position], chains[:, position], duty, line.objective, most)
        group = np.searchsorted(starts, np.arange(len(builds)), "right") - 1
        which, option = expand_ranges(np.searchsorted(owners, group), np.searchsorted(owners, group, "right"))
        which, option = take((which, option), cost[option] <= allowance[which])
        longer, sized = take(builds, which), take(sized, option)
        if not len(longer):
            return longer
        at_output = line.request.load.output_torque_nm is not None
        share = longer.power_share * sized.power_passed_on ** (-1 if at_output else 1)
        total = line.objective.combine(longer.cost, cost[option])
        return replace(longer.with_stage(position, sized), cost=total, power_share=share)


def _cheapest(builds: Builds, *alike: Array) -> Builds:
    """Keep the cheapest, and then the least bulky, of the trains that are alike in these columns."""
    order = np.lexsort((*builds.chains.T[::-1], builds.volume_mm3, builds.cost, *alike[::-1]))
    starts = reduce(np.union1d, (first_of_each(column[order]) for column in alike))
    return take(builds, order[starts])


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
