"""The order and pairing of an unloaded design's gears, which the ranking counts as one design."""

from itertools import permutations

import numpy as np

from gearopt.arrays import Array
from gearopt.search.assembly import Assembly, entry_of
from gearopt.search.ranking import COST_SLACK, Entry
from gearopt.search.ties import neighbours, shaft_clearance

_MOST_ARRANGEMENTS = 20_000


def best_arranged(entry: Entry) -> Entry:
    """Return the same gears arranged to clear the shafts if they can be; then evenly, the largest step first."""
    line = entry.line
    if line.request.load.is_loaded or len(line) == 1 or not line.is_all_pairs:
        return entry
    drivers, driven = np.array(entry.quotients).T
    unders, overs = _arrangements(drivers, driven)
    # An idler that swapped places with a working gear would make another design.
    idles = np.array([table.on_idler for table in line.tables])
    kept = np.all(np.sort(unders[:, idles]) == np.sort(drivers[idles]), axis=1)
    chains = line.chains_with(unders[kept], overs[kept])
    no_floors = [np.zeros(len(table)) for table in line.tables]
    builds = Assembly(line).best_builds(chains, no_floors, entry.cost * (1 + COST_SLACK))
    is_dearer = builds.cost > entry.cost * (1 + COST_SLACK)
    clears = [shaft_clearance(pair, builds, 0.0) for pair in neighbours(line)]
    collides = ~np.all(np.broadcast_arrays(np.ones(len(builds), dtype=bool), *clears), axis=0)
    tables = zip(line.tables, builds.chains.T, strict=True)
    steps = np.abs([table.log_ratio[rows] for table, rows in tables]).round(12)
    bulk = (builds.volume_mm3 / entry.volume_mm3).round(9)
    order = np.lexsort((*-steps[::-1], steps.max(axis=0), bulk, collides, is_dearer))
    return entry_of(builds, order[0])


def _arrangements(drivers: Array, driven: Array) -> tuple[Array, Array]:
    """Return every order and pairing; or, if they are too many, every order of the pairs as they are."""
    orders = np.array(list(permutations(range(len(drivers)))))
    firsts, seconds = np.unique(drivers[orders], axis=0), np.unique(driven[orders], axis=0)
    if len(firsts) * len(seconds) > _MOST_ARRANGEMENTS:
        return drivers[orders], driven[orders]
    return np.repeat(firsts, len(seconds), axis=0), np.tile(seconds, (len(firsts), 1))
