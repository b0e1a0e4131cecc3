"""Narrows the two meshes of a loaded reverse, which between them could take almost any idler."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf

import numpy as np

from gearopt.arrays import Array, take
from gearopt.gears.limits import ROUNDING
from gearopt.search.speeds.capacity import Options
from gearopt.train.speeds.box import REVERSE_GAP
from gearopt.units import Range


@dataclass(frozen=True)
class Reverses:
    into: Options
    out_of: Options
    least_sums: Mapping[int, int]  # by module: the least centre sum on which any of them fits

    def fit_beside(self, forward: Options) -> Array:
        """Tell on which of some forward options' centres there is room for a reverse."""
        least = np.array([self.least_sums.get(module, inf) for module in range(forward.module.max(initial=0) + 1)])
        return forward.center_sum >= least[forward.module]


def useful_reverses(
    into: Options, out_of: Options, forward: Options, before: Range[float], after_it: Range[float], exact: bool
) -> Reverses:
    """Return the options of each mesh that are in some reverse that fits and carries its load.

    `forward` are the options of another pair on the same centres. `before` and `after_it` are the spans of the
    logarithm of the ratio from the input to the reverse's driver, and to its driven gear. If the options' limits are
    `exact`, an idler is dropped when a larger one carries as much, since that also reaches further.
    """
    first_rows, second_rows = [np.zeros(0, dtype=int)], [np.zeros(0, dtype=int)]
    least_sums: dict[int, int] = {}
    size = max(teeth.max(initial=0) for each in (into, out_of) for teeth in (each.driver, each.driven)) + 1
    idler = np.arange(size)[:, None]
    for module in np.unique(forward.module):
        most_sum = forward.center_sum[forward.module == module].max() - REVERSE_GAP
        first, second = _rows_by_teeth(into, module, size), _rows_by_teeth(out_of, module, size)
        first_limit, second_limit = (
            np.append(into.most_before, -inf)[first],
            np.append(out_of.most_before, -inf)[second],
        )
        for driver in np.flatnonzero(np.isfinite(first_limit).any(axis=1)):
            driven = np.arange(1, min(size, most_sum - driver + 1))
            log_ratio = np.log(driven / driver)
            fits = (log_ratio >= after_it.low - before.high) & (log_ratio <= after_it.high - before.low)
            driven, least_before = driven[fits], np.maximum(before.low, after_it.low - log_ratio[fits])
            to_idler = np.log(np.maximum(idler, 1) / driver)
            limit = np.minimum(first_limit[driver, :, None], second_limit[:, driven] - to_idler)
            limit = np.where(idler <= np.maximum(driver, driven), np.minimum(limit, before.high), -inf)
            carries = limit >= least_before - ROUNDING
            idlers, mates = np.nonzero(carries & _beats_all_larger(limit) if exact else carries)
            first_rows.append(first[driver, idlers])
            second_rows.append(second[idlers, driven[mates]])
            if len(mates):
                least_sum = driver + driven[mates].min() + REVERSE_GAP
                least_sums[module] = min(least_sums.get(module, least_sum), least_sum)
    firsts, seconds = (np.unique(np.concatenate(rows)) for rows in (first_rows, second_rows))
    return Reverses(take(into, firsts), take(out_of, seconds), least_sums)


def _rows_by_teeth(options: Options, module: int, size: int) -> Array:
    """Return a square table of the row of each driver and driven gear at one module; -1 where there is none."""
    rows = np.flatnonzero(options.module == module)
    table = np.full((size, size), -1)
    table[options.driver[rows], options.driven[rows]] = rows
    return table


def _beats_all_larger(limit: Array) -> Array:
    from_here_on = np.maximum.accumulate(limit[::-1])[::-1]
    return limit > np.vstack([from_here_on[1:], np.full((1, limit.shape[1]), -inf)])
