"""Meshes that take turns in a few planes, as change gears do, so that gears of different stages can touch."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, combinations

from gearopt.arrays import Floats
from gearopt.train.geometry.bodies import Body
from gearopt.train.geometry.placement import Placement
from gearopt.train.geometry.vectors import across, length, subtract


def meshes_in_one_plane(on_idler: Sequence[bool], planes: int) -> list[tuple[int, int]]:
    """Return each two meshes of different stages that share a plane. An idler stays in the plane of its stage.

    >>> meshes_in_one_plane([False, False, True, False], 2)
    [(0, 3)]
    """
    stages = list(accumulate(not each for each in on_idler))
    pairs = combinations(range(len(stages)), 2)
    return [
        (near, far) for near, far in pairs if stages[far] > stages[near] and (stages[far] - stages[near]) % planes == 0
    ]


def plane_gaps_mm(
    bodies: Sequence[Body], placed: Sequence[Placement], planes: int
) -> Iterator[tuple[tuple[int, int], tuple[int, int], Floats]]:
    """Yield (a gear, another in its plane, the gap between their tips). A gear is its mesh, and 0 if it drives or 1."""
    for near, far in meshes_in_one_plane([body.on_idler for body in bodies], planes):
        for side, gear in enumerate((placed[near].driver, placed[near].driven)):
            for other_side, other in enumerate((placed[far].driver, placed[far].driven)):
                apart_mm = length(across(subtract(other.center_mm, gear.center_mm), gear.frame.axis))
                yield (near, side), (far, other_side), apart_mm - gear.radius_mm - other.radius_mm
