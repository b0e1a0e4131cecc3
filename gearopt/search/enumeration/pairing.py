"""The ways to put a set of drivers and a set of driven gears into the stages of a problem."""

from collections.abc import Sequence

import numpy as np

from gearopt.arrays import Array
from gearopt.search.problem import Problem


def pairings(problem: Problem, drivers: Array, driven: Array, row_costs: Sequence[Array], one_order: bool) -> Array:
    """Return every selection, of rows with a finite cost, made of the gears in a row of `drivers` and of `driven`.

    With `one_order` the drivers stay in one order, which is enough when the stages can be swapped.
    """
    drivers, driven = np.sort(drivers, axis=1), np.sort(driven, axis=1)
    selections = np.empty((len(drivers), 0), dtype=np.intp)
    for position, table in enumerate(problem.tables):
        may_drive = _first_of_its_kind(drivers) & (np.arange(drivers.shape[1]) == 0 if one_order else True)
        owners, driver, mate = np.nonzero(may_drive[:, :, None] & _first_of_its_kind(driven)[:, None, :])
        which, rows = table.rows_with(driven[owners, mate], drivers[owners, driver])
        longer = np.column_stack([selections[owners[which]], rows])
        kept = np.isfinite(row_costs[position][rows]) & problem.shares_its_keys(longer)
        which, selections = which[kept], longer[kept]
        drivers, driven = (
            _without(drivers[owners[which]], driver[which]),
            _without(driven[owners[which]], mate[which]),
        )
    return selections


def _first_of_its_kind(sets: Array) -> Array:
    """Equal gears would give the same selection again."""
    return np.diff(sets, axis=1, prepend=0) != 0


def _without(sets: Array, places: Array) -> Array:
    return sets[np.arange(sets.shape[1]) != places[:, None]].reshape(len(sets), sets.shape[1] - 1)
