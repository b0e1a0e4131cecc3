"""Gathers the rows of a long log into bins that do no less damage than the rows do."""

from heapq import heapify, heappop, heappush

import numpy as np

from gearopt.arrays import Array

MOST_BINS = 48
# These only steer where the bins are cut: damage goes about as this power of the load,
# and the dynamic load rises by about this much from rest to the highest speed.
_DAMAGE_EXPONENT, _DYNAMIC_RISE = 12, 0.3


def binned(loads: Array, speeds: Array, times: Array) -> tuple[Array, Array, Array]:
    """Return the load, speed and time of each bin, the heaviest first.

    A bin has the highest load and speed of its rows, for all their time. The turns that this adds make up for the
    thinner oil film of its slower rows. The bin that most overstates its damage is cut in two, again and again.
    """
    sizes = np.abs(loads)
    dynamic = 1 + _DYNAMIC_RISE * np.sqrt(speeds / speeds.max())
    by_load, by_speed = (sizes / sizes.max()) ** _DAMAGE_EXPONENT, speeds * dynamic**_DAMAGE_EXPONENT

    def excess(rows: Array) -> float:
        worst = by_load[rows].max() * by_speed[rows].max()
        return float(np.dot(times[rows], worst - by_load[rows] * by_speed[rows]))

    def halves(rows: Array) -> list[Array]:
        cuts = [values[rows] > (values[rows].min() + values[rows].max()) / 2 for values in (sizes, speeds)]
        ways = [[rows[upper], rows[~upper]] for upper in cuts if upper.any()]
        return min(ways, key=lambda parts: sum(map(excess, parts)), default=[rows])

    # Rows at rest do no damage, but each flank's heaviest is kept for the static check.
    kinds = [np.flatnonzero((loads * way > 0) & ((speeds > 0) == turning)) for way in (1, -1) for turning in (1, 0)]
    heap = [(-excess(rows), int(rows[0]), rows) for rows in kinds if len(rows)]
    heapify(heap)
    while len(heap) < MOST_BINS and heap[0][0] < 0:
        for part in halves(heappop(heap)[2]):
            heappush(heap, (-excess(part), int(part[0]), part))
    bins = [rows for _, _, rows in heap]
    if len(unloaded := np.flatnonzero(loads == 0)):
        bins.append(unloaded)
    found = [(loads[rows][sizes[rows].argmax()], speeds[rows].max(), times[rows].sum()) for rows in bins]
    bin_loads, bin_speeds, bin_times = np.array(sorted(found, key=lambda row: (-abs(row[0]), -row[1], -row[0]))).T
    return bin_loads, bin_speeds, bin_times
