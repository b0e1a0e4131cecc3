"""Look-ups of a range of values within a group."""

import numpy as np

from gearopt.arrays import Array, Floats


class GroupedIndex:
    """Items sorted by group and then by value. A group is any whole number.

    >>> index = GroupedIndex(np.array([7, 3, 7, 7]), np.array([2.0, 1.0, 0.5, 9.0]))
    >>> [index.order[first:last].tolist() for first, last in zip(*index.between(np.array([7, 5]), 0.0, 2.0))]
    [[2, 0], []]
    """

    def __init__(self, groups: Array, values: Array) -> None:
        by_value = np.argsort(values)
        self._groups, places = np.unique(groups, return_inverse=True)
        self._values, self._stride = values[by_value], len(values) + 1
        self._keys = np.sort(places[by_value] * self._stride + np.arange(len(values)))
        self.order = by_value[self._keys % self._stride]

    def between(self, groups: Array, low: Floats, high: Floats) -> tuple[Array, Array]:
        """Return the places in `order` that hold each group's values from low to high."""
        places, after = (np.searchsorted(self._groups, groups, side) for side in ("left", "right"))
        ranks = np.searchsorted(self._values, low), np.searchsorted(self._values, high, "right")
        first, last = (np.searchsorted(self._keys, places * self._stride + rank) for rank in ranks)
        return first, np.where(after > places, np.maximum(first, last), first)
