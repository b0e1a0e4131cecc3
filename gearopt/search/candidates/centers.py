"""The centre distances to which a shift or a helix angle may close a stage."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from gearopt.request.request import PARALLEL_TYPES, Request
from gearopt.request.stage_limits import StageLimits

ROUND_CENTERS = "common centre distances 1 to 2.5 % apart (… 49.5, 50, 51 … 99, 100, 102 … 198, 200, 205 … mm)"
_FEW_STANDARD_CENTERS = 800


def closing_centers(request: Request, architecture: Sequence[tuple[str, StageLimits]]) -> tuple[Fraction, ...]:
    """Return the distances, in mm and sorted; none if nothing needs closing or nothing can close."""
    parallel = [(name, limits) for name, limits in architecture if name in PARALLEL_TYPES]
    by_helix = any(name != "spur" and len(limits.helix_angles_deg) != 1 for name, limits in parallel)
    if not parallel or (request.inline and len(parallel) == 3) or not (request.profile_shift or by_helix):
        return ()
    span = request.center_distance
    centers = {span.low, span.high} if span else set()
    if request.inline and not request.has_one_center_distance:
        centers |= {*_round_centers(), *(center for _, limits in parallel for center in _standard_centers(limits))}
    return tuple(sorted(center for center in centers if span is None or center in span))


def _round_centers() -> Iterator[Fraction]:
    steps = (*range(100, 200, 2), *range(200, 500, 5), *range(500, 1000, 10))
    return (step * Fraction(10) ** power for power in range(-2, 2) for step in steps)


def _standard_centers(limits: StageLimits) -> list[Fraction]:
    """Return a stage's unshifted spur distances if they are few, so that the other stage can close on them."""
    sums = range(limits.driver.low + limits.driven.low, limits.driver.high + limits.driven.high + 1)
    if len(sums) * len(limits.sizes.modules_mm) > _FEW_STANDARD_CENTERS:
        return []
    return [module_mm * teeth / 2 for module_mm in limits.sizes.modules_mm for teeth in sums]
