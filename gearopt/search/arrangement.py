"""The order and pairing of an unloaded design's gears, which the ranking counts as one design."""

from collections import Counter
from itertools import permutations
from math import factorial, prod

import numpy as np

from gearopt.arrays import Array, Bools
from gearopt.search.assembly import Assembly, entry_of
from gearopt.search.pairing import pairings
from gearopt.search.ranking import COST_SLACK, Entry
from gearopt.search.ties import neighbours, shaft_clearance

# Beyond this, which takes six stages, the pairs stay as they are and only their order is chosen.
_MOST_ARRANGEMENTS = 20_000


def best_arranged(entry: Entry) -> Entry:
    """Return the same gears arranged to clear the shafts if they can be; then evenly, the largest step first."""
    line = entry.line
    if line.request.load.is_loaded or len(line) == 1 or not line.is_all_pairs:
        return entry
    drivers, driven = np.array(entry.quotients).T
    no_floors = [np.zeros(len(table)) for table in line.tables]
    if _orders(drivers) * _orders(driven) <= _MOST_ARRANGEMENTS:
        chains = pairings(line, drivers[None], driven[None], no_floors, one_order=False)
    else:
        orders = np.array(list(permutations(range(len(line)))))
        chains = line.chains_with(drivers[orders], driven[orders])
    chains = chains[_keep_their_idlers(entry, chains)]
    builds = Assembly(line).best_builds(chains, no_floors, entry.cost * (1 + COST_SLACK))
    is_dearer = builds.cost > entry.cost * (1 + COST_SLACK)
    clears = [shaft_clearance(pair, builds, 0.0) for pair in neighbours(line)]
    collides = ~np.all(np.broadcast_arrays(np.ones(len(builds), dtype=bool), *clears), axis=0)
    tables = zip(line.tables, builds.chains.T, strict=True)
    steps = np.abs([table.log_ratio[rows] for table, rows in tables]).round(12)
    bulk = (builds.volume_mm3 / entry.volume_mm3).round(9)
    order = np.lexsort((*-steps[::-1], steps.max(axis=0), bulk, collides, is_dearer))
    return entry_of(builds, order[0])


def _keep_their_idlers(entry: Entry, chains: Array) -> Bools:
    """An idler that swapped places with a working gear would make another design."""
    tables, every = entry.line.tables, np.vstack([entry.rows, chains])
    drivers = np.column_stack([table.under[rows] for table, rows in zip(tables, every.T, strict=True)])
    idlers = np.sort(drivers[:, [table.on_idler for table in tables]])
    return np.all(idlers[1:] == idlers[0], axis=1)


def _orders(teeth: Array) -> int:
    return factorial(len(teeth)) // prod(map(factorial, Counter(teeth.tolist()).values()))
