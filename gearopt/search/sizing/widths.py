"""The face widths at which stages of a given module carry their duty."""

from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from operator import attrgetter

import numpy as np

from gearopt.arrays import Array, Floats, Pair, expand_ranges, first_of_each, take
from gearopt.gears.limits import ROUNDING
from gearopt.search.sizing.sized import Sized

_GUESSES_BEFORE_BISECTING = 5
# A call to NumPy costs as much as this many rows do, so few rows try several sizes at once.
ROWS_WORTH_A_CALL = 2048


def narrowest_width(sized: Sized, spans: tuple[Pair, ...], exact: bool) -> Array:
    """Return the least width that carries the load; NaN where none does.

    Unless the duty is `exact`, it is a floor under that width at this duty and at any slower one.
    """
    width_mm = np.full(len(sized.rows), np.nan)
    for low, high in spans:
        low, counts = _steps_of(low, high, width_mm)
        if sized.table.is_monotone:
            # After `roughly_narrowed`, the answer is near the narrow end.
            start = np.zeros_like(counts) if sized.table.is_slow_to_rate else counts - 1
            step = _first_carrying(sized, low, counts, start, attrgetter("least_utilisation"))
        else:
            step = _first_not_ruled_out(sized, low, counts)
            if exact:
                step += _first_sound(sized, low + step, counts - step, stride_mm=1)
        width_mm = np.where(step < counts, low + step, width_mm)
    return width_mm


def roughly_narrowed(sized: Sized, spans: tuple[Pair, ...]) -> tuple[Pair, ...]:
    """Return the spans without the narrow faces that even the rough floor rules out."""
    narrowed = []
    for low, high in spans:
        low, counts = _steps_of(low, high, np.full(len(sized.rows), np.nan))
        step = _first_carrying(sized, low, counts, counts - 1, attrgetter("rough_utilisation"))
        narrowed.append((low + step, high))
    return tuple(narrowed)


def widest_width(sized: Sized, spans: tuple[Pair, ...], exact: bool) -> Array:
    """Return the greatest width of stages that carry their load at some width."""
    if sized.table.is_monotone or not exact or sized.duty.torque_nm is None:
        return np.broadcast_to(widest_allowed(spans), len(sized.rows))
    width_mm = np.full(len(sized.rows), np.nan)
    for low, high in reversed(spans):
        low, counts = _steps_of(low, high, width_mm)
        step = _first_sound(sized, low + counts - 1, counts, stride_mm=-1)
        width_mm = np.where(step < counts, low + counts - 1 - step, width_mm)
    return width_mm


def no_narrower(spans: tuple[Pair, ...], width_mm: Array) -> tuple[Pair, ...]:
    """Return what the spans have from one of their widths on."""
    return tuple((np.maximum(low, width_mm), high) for low, high in spans)


def narrowest_allowed(spans: tuple[Pair, ...]) -> Floats:
    """NaN where every span is empty."""
    return reduce(np.fmin, (np.where(low <= high + ROUNDING, low, np.nan) for low, high in spans))


def widest_allowed(spans: tuple[Pair, ...]) -> Floats:
    """NaN where every span is empty."""
    return reduce(np.fmax, (np.where(low <= high, high, np.nan) for low, high in spans))


def _steps_of(low: Floats, high: Floats, found_mm: Array) -> tuple[Array, Array]:
    """Return where a span starts and how many widths it has; none for the rows that have their width."""
    low, high = np.broadcast_arrays(low, high, found_mm)[:2]
    return low, np.where(np.isnan(found_mm), np.maximum(np.rint(high - low) + 1, 0), 0).astype(int)


def _at(sized: Sized, which: Array, width_mm: Array) -> Sized:
    return replace(take(sized, which), width_mm=width_mm)


def _first_carrying(sized: Sized, low: Array, counts: Array, start: Array, measure: Callable[[Sized], Array]) -> Array:
    """Where a wider face is never weaker, close in on the first that passes."""

    def utilisation(which: Array, step: Array) -> Array:
        return measure(_at(sized, which, low[which] + step))

    def guess(which: Array, step: Array, found: Array) -> Array:
        return np.ceil((low[which] + step) * found - low[which])

    return first_passing(counts, start, utilisation, guess)


def _first_not_ruled_out(sized: Sized, low: Array, counts: Array) -> Array:
    """Go up from the narrowest face. One that fails rules out all that are less than its floor times as wide."""
    step, which = np.zeros(len(counts), dtype=int), np.flatnonzero(counts > 0)
    while len(which):
        width_mm = low[which] + step[which]
        floor = _at(sized, which, width_mm).least_utilisation
        which, width_mm, floor = take((which, width_mm, floor), floor > 1)
        ruled_out = np.maximum(np.ceil(width_mm * (floor - 1) - ROUNDING), 1)
        step[which] = np.minimum(step[which] + ruled_out, counts[which])
        which = which[step[which] < counts[which]]
    return step


def _first_sound(sized: Sized, start_mm: Array, counts: Array, stride_mm: int) -> Array:
    """Try each of `counts` widths in turn. Return the first that passes within the rating's range, or the count."""
    step, which, batch = np.zeros(len(counts), dtype=int), np.flatnonzero(counts > 0), 1
    while len(which):
        stops = np.minimum(step[which] + max(batch, ROWS_WORTH_A_CALL // 8 // len(which)), counts[which])
        owners, tried = expand_ranges(step[which], stops)
        trial = _at(sized, which[owners], start_mm[which[owners]] + stride_mm * tried)
        carrying = np.flatnonzero(trial.utilisation <= 1)
        if len(carrying):
            carrying = carrying[np.broadcast_to(take(trial, carrying).is_rated_in_range, len(carrying))]
        first = carrying[first_of_each(owners[carrying])]
        going = stops < counts[which]
        stops[owners[first]], going[owners[first]] = tried[first], False
        step[which], which, batch = stops, which[going], min(2 * batch, 16)
    return step


def first_passing(
    counts: Array, start: Array, measure: Callable[[Array, Array], Array], guess: Callable[[Array, Array, Array], Array]
) -> Array:
    """Return for each row the first of its `counts` steps where a falling `measure` is at most 1, or the count.

    The guesses only save time: the answer is bracketed between a step that fails and the next.
    """
    fails, passes = np.full(len(counts), -1), counts.copy()
    which = np.flatnonzero(counts > 0)
    step, tries = start[which], 0
    while len(which):
        found = measure(which, step)
        passes[which] = high = np.where(found <= 1, step, passes[which])
        fails[which] = low = np.where(found <= 1, fails[which], step)
        tries += 1
        wanted = guess(which, step, found) if tries < _GUESSES_BEFORE_BISECTING else (low + high) // 2
        undecided = np.flatnonzero(high - low > 1)
        which, step = which[undecided], np.clip(wanted, low + 1, high - 1)[undecided].astype(int)
    return passes
