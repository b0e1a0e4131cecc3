"""Sets of gears, seen as the product and the sum of their teeth."""

from dataclasses import dataclass

import numpy as np

from gearopt.arrays import Array, first_of_each
from gearopt.search.clock import Clock

# A product, its least sum of teeth and its largest gear are packed into one integer and sorted together.
_SUM_BITS, _GEAR_BITS = 13, 10
_PRODUCT_BITS = 63 - _SUM_BITS - _GEAR_BITS
_MOST_SETS = 32_000_000  # enough for four gears of up to 200 teeth, in about 0.7 GB
_ROUNDING = 1e-9


class TooManySets(Exception):
    """They would not fit in memory."""


@dataclass(frozen=True)
class Products:
    """Distinct products in rising order, and a floor under the sum of the teeth that make each."""

    values: Array
    least_sums: Array


def least_sum(products: Array | float, count: int) -> Array:
    """Return a floor under the sum of `count` numbers with this product: it is least when they are equal."""
    return count * np.power(products, 1 / count) * (1 - _ROUNDING)


def products_of(teeth: Array, count: int, low: float, high: float, most_sum: float, clock: Clock) -> Products:
    """Return the products of `count` gears, of these sorted teeth, that lie from low to high."""
    if min(high, float(teeth[-1]) ** count) >= 1 << _PRODUCT_BITS or teeth[-1] >= 1 << _GEAR_BITS:
        raise TooManySets
    products, sums, largest = np.ones(1, np.int64), np.zeros(1, np.int64), np.zeros(1, np.int16)
    for left in reversed(range(count)):
        # Gears are added in rising order, so only sets that end no higher are extended.
        order = np.argsort(largest, kind="stable")
        products, sums, ends = products[order], sums[order], np.searchsorted(largest[order], teeth, "right")
        if ends.sum() > 4 * _MOST_SETS:
            raise TooManySets
        packed, size = np.empty(min(ends.sum(), _MOST_SETS), np.int64), 0
        for gear, end in zip(teeth.tolist(), ends.tolist(), strict=True):
            clock.check(end // 2)
            longer, total = products[:end] * gear, sums[:end] + gear
            kept = (longer >= low / float(teeth[-1]) ** left) & (longer <= high / gear**left)
            kept &= total <= most_sum - left * gear
            part = (longer[kept] << _SUM_BITS | total[kept]) << _GEAR_BITS | gear
            if size + len(part) > len(packed):
                raise TooManySets
            packed[size : size + len(part)], size = part, size + len(part)
        packed = packed[:size]
        packed.sort()
        packed = packed[first_of_each(packed >> _SUM_BITS + _GEAR_BITS)]
        products, sums = packed >> _SUM_BITS + _GEAR_BITS, packed >> _GEAR_BITS & (1 << _SUM_BITS) - 1
        largest = (packed & (1 << _GEAR_BITS) - 1).astype(np.int16)
    return Products(products, sums)


def factorise(products: Array, teeth: Array, count: int, most_sums: Array) -> tuple[Array, Array]:
    """Return every set of `count` gears with one of these products, as (which product, teeth).

    >>> factorise(np.array([7, 36]), np.arange(2, 13), 2, np.array([99, 13]))[1].tolist()
    [[6, 6], [9, 4]]
    """
    owners, sets = np.arange(len(products)), np.empty((len(products), 0), dtype=np.int64)
    for left in reversed(range(count)):
        # Gears are taken in falling order, so each is at least the mean of those that remain.
        fitting = teeth >= (least_sum(products, left + 1) / (left + 1))[:, None]
        fitting &= teeth <= (sets[:, -1:] if sets.shape[1] else products[:, None])
        which, places = np.nonzero(fitting)
        rest, remainder = np.divmod(products[which], teeth[places])
        which, gear, rest = which[remainder == 0], teeth[places[remainder == 0]], rest[remainder == 0]
        owners, sets = owners[which], np.column_stack([sets[which], gear])
        total = sets.sum(axis=1) + (least_sum(rest, left) if left else 0)
        kept = (total <= most_sums[owners]) & (rest >= teeth[0] ** left if left else rest == 1)
        owners, sets, products = owners[kept], sets[kept], rest[kept]
    return owners, sets
