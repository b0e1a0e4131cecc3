"""Checks of the train as a whole: gears against shafts and each other, and the box."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import inf

from gearopt.errors import InputError
from gearopt.gears.limits import ROUNDING
from gearopt.request.load import Load
from gearopt.train.geometry import layout
from gearopt.train.geometry.bodies import Body
from gearopt.train.geometry.placement import Blank, Placement
from gearopt.train.geometry.planes import plane_gaps_mm
from gearopt.train.geometry.vectors import across, length, subtract
from gearopt.train.results.findings import Check, Severity, ShaftResult, StageResult
from gearopt.units import show, show_box


def assembly_checks(
    stages: Sequence[StageResult], placed: Sequence[Placement], shafts: Sequence[ShaftResult], load: Load
) -> Iterator[Check]:
    bodies = [stage.body for stage in stages]
    yield from _shaft_clearance(bodies, placed, _diameters_mm(shafts), load)
    yield from gear_clearance(bodies, placed, load)
    if load.planes:
        yield from _planes(stages, placed, load.planes, load.units)
    if load.max_box_mm:
        yield _box(layout.box_round(placed), load.max_box_mm, load.units)


def _diameters_mm(shafts: Sequence[ShaftResult]) -> list[float]:
    # One more, as a train that ends in a rack has no last shaft.
    return [shaft.diameter_mm or 0.0 for shaft in shafts] + [0.0]


def on_one_axis(first: Blank, second: Blank) -> bool:
    """Tell whether two gears turn about the same line."""
    axis = first.frame.axis
    apart_mm = length(across(subtract(second.center_mm, first.center_mm), axis))
    return bool(apart_mm < layout.SAME_MM and length(across(second.frame.axis, axis)) < ROUNDING)


def _shaft_clearance(
    bodies: Sequence[Body], placed: Sequence[Placement], diameters_mm: Sequence[float], load: Load
) -> Iterator[Check]:
    gaps = list(layout.far_gaps_mm(bodies, placed, diameters_mm))
    for shaft, (first, second) in enumerate(pairwise(bodies), start=1):
        if not on_one_axis(placed[shaft - 1].driver, placed[shaft].driven):
            before_mm, after_mm = diameters_mm[shaft - 1], diameters_mm[shaft + 1]
            ahead_mm, behind_mm = layout.neighbour_gaps_mm(first, second, before_mm, after_mm)
            gaps += [(shaft, shaft + 1, ahead_mm), (shaft, shaft - 1, behind_mm)]
    asked_mm = load.clearances_mm(len(bodies) + 1)
    shaft, other, gap_mm = min(gaps, key=lambda found: _tightness(found[2], asked_mm[found[1]]), default=(0, 0, inf))
    if gap_mm == inf:
        return
    passed = bool(layout.gap_clears(gap_mm, asked_mm[other]))
    gap = show(abs(gap_mm), "length", load.units, digits=3)
    depth, target = ("into", "shaft") if load.is_loaded else ("past", "the axis of shaft")
    target += f" {other + 1}"
    if gap_mm > layout.SAME_MM:
        message = f"the gears on shaft {shaft + 1} clear {target} by {gap}"
        message += "" if passed else f", less than the {show(asked_mm[other], 'length', load.units)} asked for"
    else:
        reach = "touches" if gap_mm > -layout.SAME_MM else f"reaches {gap} {depth}"
        message = f"a gear on shaft {shaft + 1} {reach} {target}, which must stop short of it"
    severity: Severity = "warning" if load.shaft_clearance_mm is None else "failure"
    yield Check("shaft_clearance", passed, message, severity)


def _tightness(gap_mm: float, asked_mm: float) -> tuple[bool, float]:
    """Sorts the gaps that are too small first, and then by what they have to spare."""
    return bool(layout.gap_clears(gap_mm, asked_mm)), gap_mm - asked_mm


def _planes(stages: Sequence[StageResult], placed: Sequence[Placement], planes: int, units: str) -> Iterator[Check]:
    bodies = [stage.body for stage in stages]
    if not all(body.has_through_shafts for body in bodies) or any(len(stage.gears) != 2 for stage in stages):
        raise InputError("--planes is for external spur and helical meshes on parallel shafts; drop it.")
    if gaps := list(plane_gaps_mm(bodies, placed, planes)):
        *gears, gap_mm = min(gaps, key=lambda found: found[2])
        first, second = (
            f"the {stages[mesh].gears[side].teeth}-tooth gear on shaft {mesh + side + 1}" for mesh, side in gears
        )
        passed, gap = bool(layout.gap_clears(gap_mm, 0.0)), show(abs(gap_mm), "length", units, digits=3)
        yield Check("planes", passed, f"{first} {'clears' if passed else 'hits'} {second}, in the same plane, by {gap}")


def gear_clearance(bodies: Sequence[Body], placed: Sequence[Placement], load: Load) -> Iterator[Check]:
    """Gears joined by idlers share a plane, where those that do not mesh must not touch."""
    plane: list[tuple[Blank, bool]] = []
    for index, (body, placement) in enumerate(zip(bodies, placed, strict=True)):
        if not body.on_idler:
            plane = [(placement.driver, body.root_diameters_mm[0] == inf)]
        gear, is_ring = placement.driven, body.root_diameters_mm[1] == inf
        gaps_mm = [
            length(subtract(gear.center_mm, other.center_mm)) - gear.radius_mm - other.radius_mm
            for other, other_is_ring in plane[:-1]
            if not (is_ring or other_is_ring)
        ]
        plane.append((gear, is_ring))
        if gaps_mm:
            passed, gap = bool(min(gaps_mm) > 0), show(abs(min(gaps_mm)), "length", load.units, digits=3)
            found = f"clears the other gears in its plane by {gap}"
            if not passed:
                found = f"overlaps another gear in its plane by {gap}; open the mesh angles"
            yield Check("gear_clearance", passed, f"the driven gear {found}", stage=index)


def shaft_fit(index: int, body: Body, shafts: Sequence[ShaftResult], severity: Severity, load: Load) -> Check:
    """Check that the gears of a loaded stage leave room for the shafts that their torques need."""
    shafts_mm = _diameters_mm(shafts)[index : index + 2]
    passed = bool(layout.roots_clear(body, *shafts_mm))
    message = "the root circles are wider than their shafts"
    if not passed:
        root_mm, shaft_mm = min(zip(body.root_diameters_mm, shafts_mm, strict=True), key=lambda d: d[0] - d[1])
        root, shaft = (show(size, "length", load.units) for size in (root_mm, shaft_mm))
        message = f"a root circle of {root} is no wider than the {shaft} shaft that its torque needs"
    return Check("shaft_fit", passed, message, severity, index)


def _box(sides_mm: Sequence[float], limit_mm: Sequence[float], units: str) -> Check:
    passed = bool(layout.fits(sides_mm, limit_mm))
    verb = "fit" if passed else "do not fit"
    return Check("max_box", passed, f"the gears, {show_box(sides_mm, units)}, {verb} {show_box(limit_mm, units)}")
