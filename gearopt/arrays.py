"""Array types, and tables stored as a dataclass of columns."""

from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
# One formula serves a single gear and a million candidates, so its values are numbers or arrays.
Floats: TypeAlias = Any
Bools: TypeAlias = Any
Pair: TypeAlias = tuple[Floats, Floats]

Table = TypeVar("Table")


def take(table: Table, rows: Array | slice | int) -> Table:
    """Return the given rows of a dataclass of columns. Scalar fields hold for every row and are kept."""
    return _take(table, rows)


def _take(value: Any, rows: Array | slice | int) -> Any:
    if isinstance(value, np.ndarray):
        return value[rows] if value.ndim else value
    if isinstance(value, tuple):
        return tuple(_take(part, rows) for part in value)
    if is_dataclass(value) and not isinstance(value, type):
        return replace(value, **{f.name: _take(getattr(value, f.name), rows) for f in fields(value)})
    return value


def expand_ranges(starts: Array, stops: Array) -> tuple[Array, Array]:
    """Return every member of the ranges `starts[i] .. stops[i] - 1` as (which range, member).

    >>> [part.tolist() for part in expand_ranges(np.array([5, 0, 2]), np.array([7, 0, 3]))]
    [[0, 0, 2], [5, 6, 2]]
    """
    counts = np.maximum(stops - starts, 0)
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) + (starts - (np.cumsum(counts) - counts))[owners]
