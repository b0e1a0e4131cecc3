"""Miner's rule: each load uses up the share of the life that its cycles are of those it could last.

Safeties are natural logarithms here, as life curves are straight on log-log axes. Arrays have a first axis for
the rows of a spectrum, and any others for candidates.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import pairwise
from math import log
from typing import NamedTuple

import numpy as np

from gearopt.arrays import Floats, Pair, choose

# Stands in for no slope at all, so that every life curve can be inverted.
LEAST_DROP = 1e-7
_LOG_RANGE = 300
_SETTLED, _MOST_STEPS = 1e-12, 80


@dataclass(frozen=True)
class LifeCurve:
    """A member's safety under one load, against the cycles that it must last. The first corner is the static one."""

    cycles: Sequence[float]
    level: Floats
    gains: Sequence[Floats]
    """The safety at each corner, less `level`. It falls from each to the next."""
    levels_off: bool = False
    """Whether cycles beyond the last corner cost nothing more."""

    @cached_property
    def spans(self) -> list[Floats]:
        """For each segment, the logarithm of the life that is gained by a unit less of safety."""
        corners = pairwise(zip(self.cycles, self.gains, strict=True))
        return [log(end / start) / (high - low) for (start, high), (end, low) in corners]

    def safety(self, log_cycles: Floats) -> Floats:
        found = self.level + self.gains[0]
        for (start, end), span in zip(pairwise(self.cycles), self.spans, strict=True):
            most = np.inf if end == self.cycles[-1] else log(end / start)
            found = found - np.clip(log_cycles - log(start), 0, most) / span
        return found

    def life(self, safety: Floats) -> Pair:
        """Return the logarithm of the cycles that leave this safety, and its slope. Both ends run on straight."""
        gain, spans = safety - self.level, self.spans
        log_cycles, slope = log(self.cycles[0]) + (self.gains[0] - gain) * spans[0], spans[0]
        for corner, (before, after) in zip(self.gains[1:], pairwise(spans), strict=False):
            bend = (gain < corner) * (after - before)
            log_cycles, slope = log_cycles + (corner - gain) * bend, slope + bend
        return log_cycles, slope


class LifeCurves(NamedTuple):
    """Pairs are in the order of the service's materials."""

    bending: tuple[LifeCurve, LifeCurve]
    pitting: tuple[LifeCurve, LifeCurve]


class Loads(NamedTuple):
    """Some rows of a spectrum, as one root or flank feels them."""

    curve: LifeCurve
    log_cycles: Floats


def damages(loads: Sequence[Loads], safety: Floats) -> list[Floats]:
    """Return the damage that each row does, were its stress multiplied by this safety."""
    return [_damage(log_cycles, curve.life(safety)[0]) for curve, log_cycles in loads]


def _damage(log_cycles: Floats, log_life: Floats) -> Floats:
    """It stays finite and above 0, so that its logarithm does."""
    return np.exp(np.minimum(np.maximum(log_cycles - log_life, -_LOG_RANGE), _LOG_RANGE))


def miner_safety(loads: Sequence[Loads]) -> Floats:
    """Return the safety at which the damage adds up to 1, or the static safety under the worst row if that is less.

    Newton's method runs on all candidates at once, and is kept within a bracket.
    """
    all_cycles = np.log(sum(np.exp(log_cycles).sum(axis=0) for _, log_cycles in loads))
    low = _least([curve.safety(all_cycles) for curve, _ in loads])
    found = high = _least([curve.safety(log_cycles) for curve, log_cycles in loads])
    for _ in range(_MOST_STEPS):
        excess, step = _newton_step(loads, found)
        low, high = choose(excess <= 0, found, low), choose(excess > 0, found, high)
        unsettled = (np.abs(step) > _SETTLED) & (high - low > _SETTLED)
        if not np.any(unsettled):
            break
        inside = (found - step > low) & (found - step < high)
        found = choose(unsettled, choose(inside, found - step, (low + high) / 2), found)
    return found


def estimated_safety(loads: Sequence[Loads], required: float) -> Floats:
    """Return nearly `miner_safety`, and on the same side of the required one, in a fifth of the time."""
    static = _least([curve.level + curve.gains[0] for curve, _ in loads])
    return np.minimum(required - _newton_step(loads, required)[1], static)


def safety_ceiling(loads: Sequence[Loads], required: float) -> Floats:
    """Return no less than `miner_safety`, and less than the required safety only where that is.

    It starts from the worst row alone, and takes off what the other rows would cost on the flattest line.
    """
    alone = _least([curve.safety(log_cycles) for curve, log_cycles in loads])
    start = np.minimum(alone, required)
    excess, _ = _newton_step(loads, start)
    longest_span = reduce(np.maximum, (np.max(span) for curve, _ in loads for span in curve.spans))
    return choose(excess > 0, start - excess / longest_span, alone)


def _newton_step(loads: Sequence[Loads], safety: Floats) -> Pair:
    """Return the logarithm of the damage, and how much less safety would about bring the damage to 1."""
    total, rate = 0.0, 0.0
    for curve, log_cycles in loads:
        log_life, slope = curve.life(safety)
        damage = _damage(log_cycles, log_life)
        total, rate = total + damage.sum(axis=0), rate + (damage * slope).sum(axis=0)
    excess = np.log(total)
    return excess, excess * total / rate


def _least(by_row: Sequence[Floats]) -> Floats:
    return reduce(np.minimum, (values.min(axis=0) for values in by_row))
