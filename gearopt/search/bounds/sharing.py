"""Narrowing by what neighbouring stages share: a centre distance in line, an idler, or a ring."""

from functools import reduce
from math import inf

import numpy as np

from gearopt.arrays import Array, first_of_each, take
from gearopt.search.bounds.arcs import Bounds
from gearopt.search.ranking import Cutoff


def narrow_by_shared_keys(bounds: Bounds, cutoff: Cutoff) -> None:
    """Drop the arcs that meet no neighbour, in one bin and with one key, with which they stay within the ceiling."""
    combine = bounds.problem.objective.combine
    neighbours = [shared for shared in bounds.problem.shared_keys if shared.second == shared.first + 1]
    for shared in neighbours:
        first, second = bounds.arcs[shared.first], bounds.arcs[shared.second]
        keys = np.concatenate([shared.first_keys[first.rows], shared.second_keys[second.rows]])
        first_key, second_key = np.split(np.unique(keys, return_inverse=True)[1] * bounds.bin_count, [len(first.rows)])
        leaving, entering = [first_key + bins for bins in first.exits], second_key + second.bins
        so_far, to_go = combine(first.before, first.cost), combine(second.cost, second.after)
        least_to_go = reduce(np.minimum, np.split(_least(entering, to_go, np.concatenate(leaving)), len(leaving)))
        least_so_far = _least(np.concatenate(leaving), np.tile(so_far, len(leaving)), entering)
        totals = {shared.first: combine(so_far, least_to_go), shared.second: combine(least_so_far, to_go)}
        for position, total in totals.items():
            bounds.arcs[position] = take(bounds.arcs[position], (total <= cutoff.ceiling) & (total < inf))
        bounds.clock.check(len(keys))
    if neighbours:
        bounds.prune(cutoff)


def _least(groups: Array, values: Array, wanted: Array) -> Array:
    """Return the least value in each wanted group; infinite for a group with none.

    >>> _least(np.array([7, 3, 7]), np.array([2.0, 5.0, 1.0]), np.array([7, 4, 3, 9])).tolist()
    [1.0, inf, 5.0, inf]
    """
    if not len(groups):
        return np.full(len(wanted), inf)
    order = np.argsort(groups)
    starts = first_of_each(groups[order])
    known, least = groups[order[starts]], np.minimum.reduceat(values[order], starts)
    places = np.minimum(np.searchsorted(known, wanted), len(known) - 1)
    return np.where(known[places] == wanted, least[places], inf)
