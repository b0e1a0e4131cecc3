"""Floors under the cost of every partial train, by dynamic programming over the ratio so far.

A stage's torque and speed depend only on the ratio before it. The logarithm of that ratio is cut into bins,
and an arc is one candidate entered from one bin. Its cost is taken at the lightest duty in the bin, so it
holds for the whole bin. An arc is dropped only when every train through it is proven to miss the cut-off.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from math import inf, log

import numpy as np

from gearopt.arrays import Array, Floats, expand_ranges, first_of_each, take
from gearopt.search.bounds.threads import in_blocks
from gearopt.search.candidates.base import NO_DUTY, Duty
from gearopt.search.clock import Clock
from gearopt.search.problem import Problem
from gearopt.search.ranking import Cutoff
from gearopt.search.sizing.stage import least_costs, least_efficiency

# Far above the rounding in a sum of six logarithms, and far below any step in a rating that matters.
LOG_SLACK = 1e-11
_FIRST_LOADED_ARCS, _FIRST_UNLOADED_ARCS = 60_000, 200_000  # for each position
_MOST_FIRST_BINS, _NARROWEST_FIRST_BIN = 256, 1e-3
_UNLOADED_AT_ONCE = 131_072  # rows, between looks at the clock
RATING_EFFORT = 20  # sizing a stage, against following an arc
_SHARE_OF_BLUR = 0.03
RATED_AT_ONCE = 16_384  # arrays of this length stay in the processor's cache


@dataclass(frozen=True)
class Arcs:
    """The arcs of one position."""

    rows: Array
    bins: Array
    cost: Array
    rated_at_nm: Array  # the torque at which `cost` was taken
    before: Array  # a floor under the stages before
    after: Array  # and under those after
    exits: tuple[Array, ...] = ()  # the bins in which the arc can leave the ratio


class Bounds:
    """The arcs that may still lie on a train within the cut-off."""

    def __init__(self, problem: Problem, cutoff: Cutoff, clock: Clock, stride: int = 1) -> None:
        """With a `stride`, only every so many rows are taken: such bounds can find designs, but prove nothing."""
        self.problem, self.clock = problem, clock
        self._reach = [np.array([table.log_ratio.min(), table.log_ratio.max()]) for table in problem.tables]
        rows = [each[::stride] for each in _affordable_rows(problem, cutoff.ceiling, clock)]
        self.window = _log_window(cutoff)
        spans = [self._span(position) for position in range(len(problem))]
        # The first stage starts from 0, even where the window is out of reach and every span is empty.
        self.origin = min(0.0, *(float(low) for low, _ in spans)) - 1
        self.extent = max(0.0, *(float(high) for _, high in spans)) + 1 - self.origin
        self.width = self._first_width(spans, max(*map(len, rows), 1))
        self.arcs = [self._first_arcs(position, each) for position, each in enumerate(rows)]
        self.rate(cutoff)

    def __len__(self) -> int:
        return sum(len(arcs.rows) for arcs in self.arcs)

    @property
    def least_cost(self) -> float:
        """A floor under every train that meets the cut-off."""
        first = self.arcs[0]
        return float(self.problem.objective.combine(first.cost, first.after).min(initial=inf))

    def partial_trains(self) -> float:
        """Estimate how many trains lack only their last stage, counting every path along the arcs."""
        paths: Array = np.ones(len(self.arcs[0].rows))
        for position in range(len(self.problem) - 2):
            _, middle, _ = self.arcs[position].exits
            paths = np.bincount(middle, paths, self.bin_count)[self.arcs[position + 1].bins]
        return float(paths.sum()) if len(self.problem) > 1 else 1.0

    def row_costs(self, position: int) -> Array:
        """Return a floor under the cost of each row of a position's table: infinite for those dropped."""
        least = np.full(len(self.problem.tables[position]), inf)
        np.minimum.at(least, self.arcs[position].rows, self.arcs[position].cost)
        return least

    def all_row_costs(self) -> list[Array]:
        return [self.row_costs(position) for position in range(len(self.problem))]

    def row_counts(self) -> list[int]:
        """Return how many rows are left at each position. A row's arcs come together."""
        return [len(first_of_each(arcs.rows)) for arcs in self.arcs]

    def bin_of(self, logs: Array) -> Array:
        return ((logs - self.origin) / self.width).astype(np.intp)

    def intervals(self, position: int) -> tuple[Array, Array]:
        """Return the least and the greatest logarithm of the ratio before each arc of a position."""
        return self._intervals_of(position, self.arcs[position])

    def lightest_duty(self, position: int, power_share: Floats = 1.0) -> Duty:
        """Return the lightest duty of each arc of a position."""
        low, high = self.intervals(position)
        rest = sum(reach[1] for reach in self._reach[position + 1 :])
        most_log = high + self.problem.tables[position].log_ratio[self.arcs[position].rows] + rest
        return self.problem.duty(np.exp(low), np.exp(np.minimum(self.window[1], most_log)), power_share)

    def least_on_leaving(self, position: int, values: Array) -> Array:
        """Return for each bin the least value of the arcs of a position that can end in it."""
        return self._least_by_bin(self.arcs[position].exits, values)

    def prune(self, cutoff: Cutoff) -> None:
        """Drop the arcs through which no train meets the cut-off."""
        if not np.array_equal(self.window, window := _log_window(cutoff)):
            self.window = window
            self.arcs = [self._placed(position, arcs) for position, arcs in enumerate(self.arcs)]
        combine, last = self.problem.objective.combine, len(self.problem) - 1
        exits, costs = [arcs.exits for arcs in self.arcs], [arcs.cost for arcs in self.arcs]
        before, after = [np.zeros(len(costs[0]))], [np.zeros(len(costs[last]))]
        for position in range(last):
            reached = self._least_by_bin(exits[position], combine(before[-1], costs[position]))
            before.append(reached[self.arcs[position + 1].bins])
        for position in range(last, 0, -1):
            to_go = self._least_by_bin([self.arcs[position].bins], combine(after[0], costs[position]))
            after.insert(0, reduce(np.minimum, (to_go[bins] for bins in exits[position - 1])))
        for position, arcs in enumerate(self.arcs):
            total = combine(combine(before[position], costs[position]), after[position])
            kept = (total <= cutoff.ceiling) & (total < inf)
            arcs = replace(arcs, before=before[position], after=after[position])
            self.arcs[position] = arcs if kept.all() else take(arcs, np.flatnonzero(kept))
        self.clock.check(sum(map(len, costs)))

    def halve(self, cutoff: Cutoff) -> None:
        """Halve the bins. Each arc's halves start from its cost, which holds for both."""
        self.width /= 2
        first = self.arcs[0]
        self.arcs[0] = self._placed(0, replace(first, bins=self.bin_of(np.zeros(len(first.rows)))))
        for position in range(1, len(self.problem)):
            arcs = self.arcs[position]
            halves = take(replace(arcs, exits=()), np.repeat(np.arange(len(arcs.rows)), 2))
            bins = 2 * halves.bins + np.tile([0, 1], len(arcs.rows))
            self.arcs[position] = self._placed(position, replace(halves, bins=bins))
            self.clock.check()
        self.prune(cutoff)
        if self.problem.request.load.is_loaded:
            self.rate(cutoff)

    def _span(self, position: int, own_log: Array | None = None) -> tuple[Array, Array]:
        """Return the logarithms from which a position, or given rows in it, can still end in the window."""
        reached = sum(self._reach[:position], np.zeros(2))
        rest = sum(self._reach[position + 1 :], np.zeros(2))
        least, most = self._reach[position] if own_log is None else (own_log, own_log)
        slack = LOG_SLACK if position else 0.0
        return (
            np.maximum(reached[0] - slack, self.window[0] - rest[1] - most),
            np.minimum(reached[1] + slack, self.window[1] - rest[0] - least),
        )

    def _intervals_of(self, position: int, arcs: Arcs) -> tuple[Array, Array]:
        low, high = self._span(position, self.problem.tables[position].log_ratio[arcs.rows])
        edge = self.origin + arcs.bins * self.width
        return np.maximum(low, edge - LOG_SLACK), np.minimum(high, edge + self.width + LOG_SLACK)

    def _placed(self, position: int, arcs: Arcs) -> Arcs:
        """Return the arcs that can reach the window, with their exits: two bins, or three with the slack."""
        low, high = self._intervals_of(position, arcs)
        own_log = self.problem.tables[position].log_ratio[arcs.rows]
        first, last = self.bin_of(low + own_log - LOG_SLACK), self.bin_of(high + own_log + LOG_SLACK)
        exits = (np.clip(bins, 0, self.bin_count - 1) for bins in (first, (first + last) // 2, last))
        arcs, reaches = replace(arcs, exits=tuple(exits)), low <= high
        return arcs if reaches.all() else take(arcs, np.flatnonzero(reaches))

    @property
    def bin_count(self) -> int:
        return int(self.extent / self.width) + 2

    def _least_by_bin(self, bin_lists: Sequence[Array], costs: Array) -> Array:
        least = np.full(self.bin_count, inf)
        for bins in bin_lists:
            np.minimum.at(least, bins, costs)
        return least

    def _first_width(self, spans: list[tuple[Array, Array]], rows: int) -> float:
        arcs = _FIRST_LOADED_ARCS if self.problem.request.load.is_loaded else _FIRST_UNLOADED_ARCS
        bins = min(max(arcs / rows, 2), _MOST_FIRST_BINS)
        widest = max(float(high - low) for low, high in spans)
        # With two stages each row has one bin or two, however narrow they are.
        if len(self.problem) <= 2:
            return max(min(widest, self.window[1] - self.window[0]) * 2 / bins, _NARROWEST_FIRST_BIN)
        return max(widest / bins, _NARROWEST_FIRST_BIN)

    def _first_arcs(self, position: int, rows: Array) -> Arcs:
        low, high = self._span(position, self.problem.tables[position].log_ratio[rows])
        which, bins = expand_ranges(self.bin_of(low), np.where(low <= high, self.bin_of(high) + 1, 0))
        zeros = np.zeros(len(bins))
        arcs = Arcs(rows[which], bins, cost=zeros, rated_at_nm=zeros - inf, before=zeros, after=zeros)
        return self._placed(position, arcs)

    def rate(self, cutoff: Cutoff) -> None:
        """Take the cost of each arc whose lightest duty has risen, the dearest position first."""
        loaded = self.problem.request.load.is_loaded
        shares = self.power_shares() if loaded else []
        for position in reversed(range(len(self.problem))):
            arcs = self.arcs[position]
            if loaded:
                self.arcs[position] = self._rate_under_load(position, shares[position], cutoff)
            else:
                self.arcs[position] = replace(arcs, cost=unloaded_costs(self.problem, position, self.clock)[arcs.rows])
            # The last stages cost most, so pruning after them spares the rating of the others.
            if position == 0 or (loaded and cutoff.ceiling < inf and position >= max(len(self.problem) - 2, 1)):
                self.prune(cutoff)

    def power_shares(self) -> list[Array]:
        """Return for each position and bin a floor under the share of the stated power that arrives there."""
        problem, shares = self.problem, [np.ones(self.bin_count)] * len(self.problem)
        at_input = problem.request.load.input_torque_nm is not None
        for position, (arcs, table) in enumerate(zip(self.arcs[:-1], problem.tables, strict=False)):
            if at_input and any(each.loses_power for each in problem.tables[: position + 1]):
                share = shares[position][arcs.bins]
                if table.loses_power:
                    slowest = problem.duty(np.exp(self.intervals(position)[1]), 1.0)
                    share = share * least_efficiency(table, arcs.rows, self.lightest_duty(position, share), slowest)
                shares[position + 1] = np.minimum(self.least_on_leaving(position, share), 1)
        return shares

    def _rate_under_load(self, position: int, shares: Array, cutoff: Cutoff) -> Arcs:
        problem, arcs, table = self.problem, self.arcs[position], self.problem.tables[position]
        duty = self.lightest_duty(position, shares[arcs.bins])
        allowance = problem.objective.allowance(cutoff.ceiling, problem.objective.combine(arcs.before, arcs.after))
        stale = self._worth_rating(arcs, duty)
        exact = position == 0 and problem.request.load.input_torque_nm is not None
        cost, rated_at_nm = arcs.cost.copy(), arcs.rated_at_nm.copy()
        rated_at_nm[stale] = duty.torque_nm[stale]

        def rate(which: Array) -> Array:
            return least_costs(table, arcs.rows[which], take(duty, which), problem.objective, allowance[which], exact)

        for which, costs in in_blocks(rate, stale, RATED_AT_ONCE):
            cost[which] = costs
            self.clock.check(RATING_EFFORT * len(which))
        return replace(arcs, cost=cost, rated_at_nm=rated_at_nm)

    def _worth_rating(self, arcs: Arcs, duty: Duty) -> Array:
        """Return the arcs whose cost may have risen by enough to matter. The others keep a floor that still holds.

        Cost goes about as torque, so bins of this width blur the cost of a train by about the same share.
        The rise of a small, fast stage is lost in that.
        """
        is_new = np.isneginf(arcs.rated_at_nm)
        rise_nm = np.where(is_new, 0.0, duty.torque_nm - arcs.rated_at_nm)
        blur = self.width * (arcs.before + arcs.cost + arcs.after)
        matters = arcs.cost * rise_nm >= _SHARE_OF_BLUR * blur * duty.torque_nm
        return np.flatnonzero(is_new | (matters & (rise_nm > LOG_SLACK * duty.torque_nm)))


def _log_window(cutoff: Cutoff) -> Array:
    return np.array([log(max(cutoff.low, 1e-300)) - LOG_SLACK, log(cutoff.high) + LOG_SLACK])


def _affordable_rows(problem: Problem, ceiling: float, clock: Clock) -> list[Array]:
    """Return the rows of each table that the ceiling allows even before any is rated."""
    if ceiling == inf:
        return [np.arange(len(table)) for table in problem.tables]
    costs = [unloaded_costs(problem, position, clock) for position in range(len(problem))]
    least = np.array([each.min() for each in costs])
    others = (
        problem.objective.combine.reduce(np.delete(least, position), initial=0) for position in range(len(problem))
    )
    return [
        np.flatnonzero(problem.objective.combine(each, spent) <= ceiling)
        for each, spent in zip(costs, others, strict=True)
    ]


def unloaded_costs(problem: Problem, position: int, clock: Clock) -> Array:
    """Return the least cost of each row of a table, were it to carry nothing."""
    table, objective = problem.tables[position], problem.request.objective
    if objective not in table.unloaded_costs:
        costs, exact = np.empty(len(table)), problem.request.load.input_speed_rpm is None
        for rows in np.array_split(np.arange(len(table)), len(table) // _UNLOADED_AT_ONCE + 1):
            clock.check()
            costs[rows] = least_costs(table, rows, NO_DUTY, problem.objective, np.full(len(rows), inf), exact)
        table.unloaded_costs[objective] = costs
    return table.unloaded_costs[objective]
