"""Every pair of tooth counts that a group could hold, with each shift that it might be given."""

from dataclasses import dataclass

import numpy as np

from gearopt.arrays import Array, take
from gearopt.gears.cylindrical import Mesh
from gearopt.request.speeds.request import SpeedsRequest
from gearopt.search.candidates.base import ratios_within
from gearopt.search.candidates.pairs import hunts, meshes_well
from gearopt.train.speeds.box import MOST_SHORTFALL, closing_shifts
from gearopt.units import Range


@dataclass(frozen=True)
class Pairs:
    """Columns of meshes. `center_sum` is the tooth sum whose standard centre distance each runs on."""

    driver: Array
    driven: Array
    center_sum: Array

    @property
    def shortfall(self) -> Array:
        return self.center_sum - self.driver - self.driven

    def within(self, log_ratios: Range[float]) -> "Pairs":
        log_ratio = np.log(self.driven / self.driver)
        return take(self, (log_ratio >= log_ratios.low) & (log_ratio <= log_ratios.high))

    def mesh(self, request: SpeedsRequest) -> Mesh:
        system = request.common.system
        shift = (
            closing_shifts(self.driver, self.driven, self.center_sum, system) if self.shortfall.any() else (0.0, 0.0)
        )
        return Mesh((self.driver, self.driven), system, shift)


def shortfalls(request: SpeedsRequest) -> range:
    """Return by how much a pair's sum may fall short of its group's centre sum."""
    return range(min(MOST_SHORTFALL - request.sum_slack, 0), min(request.sum_slack, MOST_SHORTFALL) + 1)


def most_teeth(request: SpeedsRequest) -> int:
    return min(request.teeth.high, request.max_sum - request.teeth.low)


def sound_and_unsound(request: SpeedsRequest) -> tuple[Pairs, Pairs]:
    """Return the pairs within the limits on teeth and ratio: those that meet every rule, and those that mesh badly."""
    teeth = np.arange(request.teeth.low, most_teeth(request) + 1)
    driver, driven, shortfall = (each.ravel() for each in np.meshgrid(teeth, teeth, shortfalls(request), indexing="ij"))
    within = (driver + driven + np.maximum(shortfall, 0) <= request.max_sum) & ratios_within(
        driven, driver, request.pair_ratios
    )
    pairs = take(Pairs(driver, driven, driver + driven + shortfall), within)
    runs = meshes_well(request.common, pairs.mesh(request))
    return take(pairs, runs & hunts(request.common, pairs.driver, pairs.driven)), take(pairs, ~runs)
