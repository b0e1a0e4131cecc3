"""Sets of gears, seen as the product and the sum of their teeth."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gearopt.arrays import Array, expand_ranges, first_of_each, growing_blocks
from gearopt.gears.limits import ROUNDING
from gearopt.search.clock import Clock
from gearopt.search.errors import GaveUp

_MOST_SETS = 32_000_000  # enough for four gears of up to 200 teeth, in about 0.7 GB
_SETS_AT_ONCE = 8192


@dataclass(frozen=True)
class Products:
    """Distinct products in rising order, and a floor under the sum of the teeth that make each."""

    values: Array
    least_sums: Array


def least_sum(products: Array | float, count: int) -> Array:
    """Return a floor under the sum of `count` numbers with this product: it is least when they are equal."""
    return count * np.power(products, 1 / count) * (1 - ROUNDING)


def products_of(teeth: Array, count: int, low: float, high: float, most_sum: float, clock: Clock) -> Products:
    """Return the products of `count` gears, of these sorted teeth, that lie from low to high.

    One set is kept for each product: that with the least sum, and of those the smallest largest gear. It is extended
    only by gears no smaller. That loses nothing, as a least set without its largest gear is itself a least set.
    It raises `GaveUp` where they would not fit in memory.
    """
    # A product, its least sum of teeth and its largest gear are packed into one integer and sorted together.
    gear_bits, sum_bits = int(teeth[-1]).bit_length(), int(count * teeth[-1]).bit_length()
    if min(high, float(teeth[-1]) ** count) >= 1 << (63 - sum_bits - gear_bits):
        raise GaveUp
    products, sums, largest = np.ones(1, np.int64), np.zeros(1, np.int64), np.zeros(1, np.int16)
    for left in reversed(range(count)):
        # Gears are added in rising order, so only sets that end no higher are extended.
        order = np.argsort(largest, kind="stable")
        products, sums, ends = products[order], sums[order], np.searchsorted(largest[order], teeth, "right")
        if ends.sum() > 4 * _MOST_SETS:
            raise GaveUp
        packed, size = np.empty(min(ends.sum(), _MOST_SETS), np.int64), 0
        for gear, end in zip(teeth.tolist(), ends.tolist(), strict=True):
            clock.check(end // 2)
            longer, total = products[:end] * gear, sums[:end] + gear
            kept = (longer >= low / float(teeth[-1]) ** left) & (longer <= high / gear**left)
            kept &= total <= most_sum - left * gear
            part = (longer[kept] << sum_bits | total[kept]) << gear_bits | gear
            if size + len(part) > len(packed):
                raise GaveUp
            packed[size : size + len(part)], size = part, size + len(part)
        packed = packed[:size]
        packed.sort()
        packed = packed[first_of_each(packed >> (sum_bits + gear_bits))]
        products, sums = packed >> (sum_bits + gear_bits), (packed >> gear_bits) % (1 << sum_bits)
        largest = (packed % (1 << gear_bits)).astype(np.int16)
    return Products(products, sums)


def factorise(products: Array, teeth: Array, count: int, most_sums: Array, clock: Clock) -> tuple[Array, Array]:
    """Return every set of `count` gears with one of these products, as (which product, teeth falling).

    >>> factorise(np.array([7, 36]), np.arange(2, 13), 2, np.array([99, 13]), Clock(1))[1].tolist()
    [[6, 6], [9, 4]]
    """

    def complete(owners: Array, sets: Array, rest: Array) -> Iterator[tuple[Array, Array]]:
        left = count - sets.shape[1]
        if not left:
            yield owners[rest == 1], sets[rest == 1]
            return
        for block in growing_blocks(len(owners), _SETS_AT_ONCE, _SETS_AT_ONCE):
            which, gear = _next_gears(rest[block], teeth, left, sets[block, -1] if sets.shape[1] else teeth[-1])
            clock.check(len(which) + block.stop - block.start)
            which += block.start
            longer, less = np.column_stack([sets[which], gear]), rest[which] // gear
            total = longer.sum(axis=1) + (least_sum(less, left - 1) if left > 1 else 0)
            kept = (total <= most_sums[owners[which]]) & (less >= teeth[0] ** (left - 1))
            yield from complete(owners[which[kept]], longer[kept], less[kept])

    nothing = np.empty(0, dtype=np.intp), np.empty((0, count), dtype=np.int64)
    found = complete(np.arange(len(products)), np.empty((len(products), 0), dtype=np.int64), products)
    owners, sets = zip(nothing, *found, strict=True)
    return np.concatenate(owners), np.concatenate(sets)


def _next_gears(products: Array, teeth: Array, left: int, largest: Array) -> tuple[Array, Array]:
    """Return the gears that divide each product. Taken in falling order, each is at least the mean of the rest."""
    first = np.searchsorted(teeth, least_sum(products, left) / left)
    which, places = expand_ranges(first, np.broadcast_to(np.searchsorted(teeth, largest, "right"), len(first)))
    divides = products[which] % teeth[places] == 0
    return which[divides], teeth[places[divides]]
