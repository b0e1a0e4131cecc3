"""Turns the arcs that are left into the options of the loaded model: teeth, module, width and threshold.

Each arc is sized for the lightest duty in its bin. That size carries the load up to some ratio, its threshold;
there the arc is sized again, and so on to the end of the bin. As a slower stage is never smaller, each
option's cost is a floor from where it starts, so a threshold that is set too high loses no train.
"""

from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from gearopt.arrays import Array, first_of_each, growing_blocks, stack, take
from gearopt.search.bounds.arcs import LOG_SLACK, RATED_AT_ONCE, RATING_EFFORT, Bounds
from gearopt.search.candidates.base import Candidates, Duty
from gearopt.search.model.options import StageOptions
from gearopt.search.problem import Problem
from gearopt.search.ranking import Cutoff
from gearopt.search.sizing.sized import Sized
from gearopt.search.sizing.stage import sizings

_USUAL_STEP = 0.03  # in the logarithm of the ratio, from one threshold to the next
_MOST_STEPS = 64
_THRESHOLD_PRECISION = 1e-4
_RATED_IN_A_CALL = 4096  # few options try many ratios at once, since a call to NumPy costs more than they do


@dataclass(frozen=True)
class _Spans:
    """Rows, each with a span of the logarithm of the ratio before it, and its duty at the low end."""

    rows: Array
    low: Array
    high: Array
    duty: Duty
    allowance: Array

    def duty_at(self, logs: Array) -> Duty:
        slower = np.exp(logs - self.low)
        return replace(self.duty, speed_rpm=self.duty.speed_rpm / slower, torque_nm=self.duty.torque_nm * slower)


@dataclass(frozen=True)
class _Steps:
    """Sizes, each with the part of a span that it serves."""

    rows: Array
    module: Array
    width_mm: Array
    cost: Array
    low: Array
    high: Array


def expected_options(bounds: Bounds) -> int:
    """Estimate how many options these arcs would make, without rating any."""
    spans = (bounds.intervals(position) for position in range(len(bounds.problem)))
    return len(bounds) + int(sum((high - low).sum() for low, high in spans) / _USUAL_STEP)


def stage_options(bounds: Bounds, cutoff: Cutoff) -> list[StageOptions]:
    """Return the options of each position of a loaded problem. Some arc must be left."""
    problem, options = bounds.problem, []
    for position, (arcs, shares) in enumerate(zip(bounds.arcs, bounds.power_shares(), strict=True)):
        allowance = problem.objective.allowance(cutoff.ceiling, problem.objective.combine(arcs.before, arcs.after))
        duty = bounds.lightest_duty(position, shares[arcs.bins])
        spans = _Spans(arcs.rows, *bounds.intervals(position), duty, allowance)
        steps = []
        for block in growing_blocks(len(arcs.rows), RATED_AT_ONCE, RATED_AT_ONCE):
            steps += _steps(bounds, position, take(spans, block))
        options.append(_merged(problem, position, stack(steps, [len(each.rows) for each in steps])))
    return options


def _needs_every_module(problem: Problem) -> bool:
    """A rule across stages may forbid a row's cheapest module, and the model can state it only on all of them."""
    return bool(problem.positions_named_by("module", "center"))


def _steps(bounds: Bounds, position: int, spans: _Spans) -> list[_Steps]:
    problem, table, steps = bounds.problem, bounds.problem.tables[position], []
    for steps_left in reversed(range(_MOST_STEPS)):
        bounds.clock.check(RATING_EFFORT * len(spans.rows))
        owners, sized, cost = sizings(table, spans.rows, spans.duty, problem.objective, spans.allowance, exact=False)
        if not _needs_every_module(problem):
            # Of equally cheap sizes, the largest has the highest threshold.
            order = np.lexsort((-sized.module, cost, owners))
            owners, sized, cost = take((owners, sized, cost), order[first_of_each(owners[order])])
        own = take(spans, owners)
        thresholds = _thresholds(table, sized, own) if steps_left else own.high
        # A span goes on from where its first size gives out.
        ends = np.full(len(spans.rows), np.inf)
        np.minimum.at(ends, owners, thresholds)
        steps.append(_Steps(own.rows, sized.module, sized.width_mm, cost, own.low, thresholds))
        going = np.flatnonzero(ends < spans.high)
        if not len(going):
            break
        spans = take(spans, going)
        spans = replace(spans, low=ends[going], duty=spans.duty_at(ends[going]))
    return steps


def _thresholds(table: Candidates, sized: Sized, spans: _Spans) -> Array:
    """Return for each size a logarithm just past the last at which it carries the load, or else the span's end."""

    def carries(which: Array, logs: Array) -> Array:
        some = take(sized, which)
        return replace(some, lossless_duty=take(spans, which).duty_at(logs)).least_utilisation <= 1

    holds, fails = spans.low.copy(), spans.high.copy()
    which = np.flatnonzero(fails - holds > _THRESHOLD_PRECISION)
    if len(which):
        which = which[~carries(which, fails[which])]
    while len(which):
        cuts = max(_RATED_IN_A_CALL // len(which), 1)
        ends = holds[which, None] + (fails - holds)[which, None] * np.linspace(0, 1, min(cuts, 64) + 2)
        tried = ends[:, 1:-1]
        carried = carries(np.repeat(which, tried.shape[1]), tried.ravel()).reshape(tried.shape)
        count, each = np.logical_and.accumulate(carried, axis=1).sum(axis=1), np.arange(len(which))
        holds[which], fails[which] = ends[each, count], ends[each, count + 1]
        which = which[fails[which] - holds[which] > _THRESHOLD_PRECISION]
    return fails


def _merged(problem: Problem, position: int, steps: _Steps) -> StageOptions:
    """Make one option of the steps that the model could not tell apart, in the size of the last."""
    table, has_every_module = problem.tables[position], _needs_every_module(problem)
    alike = (steps.rows, steps.cost, *([steps.module] if has_every_module else []))
    order = np.lexsort((-steps.high, *alike[::-1]))
    starts = reduce(np.union1d, (first_of_each(column[order]) for column in alike))
    low = np.minimum.reduceat(steps.low[order], starts) if len(starts) else steps.low
    steps = take(steps, order[starts])
    size = steps.cost / (1 + problem.request.module_margin * table.is_next_choice[steps.module])
    return StageOptions(
        steps.rows,
        cost=size,
        margin=steps.cost - size,
        module=steps.module,
        width_mm=steps.width_mm,
        least_log_before=low - LOG_SLACK,
        most_log_before=steps.high + LOG_SLACK,
        has_every_module=has_every_module or table.own_module is not None,
    )
