"""A way to rate one mesh of a given size, as peaks and spectra need to know it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, pairwise
from typing import TypeAlias

import numpy as np

from gearopt.arrays import Floats, Pair
from gearopt.rating.miner import LEAST_DROP, LifeCurve, LifeCurves
from gearopt.rating.result import Rating
from gearopt.rating.service import Service

# Each takes the torque and the speed of the mesh's first member.
Rater: TypeAlias = Callable[[Floats, Floats, Service], Rating]
# Its rating is only for the range of validity and for any other limits.
LifeRater: TypeAlias = Callable[[Floats, Floats, Service], tuple[Rating, LifeCurves]]


@dataclass(frozen=True)
class Method:
    """`turns` is in the order of its ratings' pairs, and `two_mates` in the mesh's."""

    steady: Rater
    life_curves: LifeRater | None = None
    """None if the method knows nothing of cycles."""
    turns: Pair = (1.0, 1.0)
    """How often a tooth is loaded in a turn of the first member."""
    two_mates: Pair = (False, False)
    """Whether a member is loaded on both flanks in every turn, as an idler is."""
    one_way: Rater | None = None
    """Like `steady`, but as if no member had two mates."""
    static_factors: Callable[[], Mapping[str, Floats | Pair]] = field(default=dict)
    """What turns its rating for a single cycle into a static one."""
    has_static_flanks: bool = True


def with_factors(service: Service, **factors: Floats | Pair) -> Service:
    return replace(service, factors={**service.factors, **factors})


def sampled_life_curves(steady: Rater, corners: Sequence[float]) -> LifeRater:
    """Return life curves that are found by rating for each of these numbers of cycles, and straight between."""

    def life_curves(torque_nm: Floats, speed_rpm: Floats, service: Service) -> tuple[Rating, LifeCurves]:
        ratings = [steady(torque_nm, speed_rpm, with_factors(service, cycles=(count, count))) for count in corners]

        def curve(safeties: list[Floats]) -> LifeCurve:
            drops = [np.maximum(np.log(high / low), LEAST_DROP) for high, low in pairwise(safeties)]
            gains = list(accumulate(reversed(drops), initial=0.0))
            return LifeCurve(corners, np.log(safeties[-1]), gains[::-1])

        roots = [curve([rating.bending[member] for rating in ratings]) for member in (0, 1)]
        flanks = [curve([rating.pitting[member] for rating in ratings]) for member in (0, 1)]
        return ratings[-1], LifeCurves((roots[0], roots[1]), (flanks[0], flanks[1]))

    return life_curves
