"""The statics of the shafts: tooth forces, bearing reactions and bending moments."""

from collections.abc import Sequence
from dataclasses import replace
from math import hypot

from gearopt.request.load import Load
from gearopt.train.geometry.layout import shaft_diameter_mm
from gearopt.train.geometry.placement import Blank, Frame, Placement
from gearopt.train.geometry.vectors import Vector, across, add, cross, scale, subtract
from gearopt.train.kinds.base import Duty
from gearopt.train.results.findings import Reaction, ShaftResult, StageResult, ToothLoad
from gearopt.train.stages import Mounting, Train


def analyze_shafts(
    train: Train, stages: Sequence[StageResult], placed: Sequence[Placement], duties: Sequence[Duty], load: Load
) -> tuple[ShaftResult, ...]:
    """Return the shafts from input to output, given what reaches each."""
    shafts = []
    for index, duty in enumerate(duties[: train.shaft_count]):
        gear = placed[index - 1].driven if index else placed[0].driver
        loads = _loads_on_gear(stages[index - 1], placed[index - 1], "driven") if index else ()
        if index < len(stages):
            loads += _loads_on_gear(stages[index], placed[index], "driver")
        shafts.append(_shaft(gear, duty, loads, load.shaft_stress_mpa))
    for mounting in train.mountings if load.is_loaded else ():
        shafts[mounting.shaft] = on_bearings(shafts[mounting.shaft], mounting)
    return tuple(shafts)


def _shaft(gear: Blank, duty: Duty, loads: tuple[ToothLoad, ...], stress_mpa: float) -> ShaftResult:
    is_idler = duty.idlers[0]
    torque_nm = 0.0 if is_idler and duty.torque_nm else duty.torque_nm
    return ShaftResult(
        origin_mm=_origin_mm(gear),
        frame=gear.frame,
        turns=duty.turns,
        is_idler=is_idler,
        speed_rpm=duty.speed_rpm and duty.speed_rpm * duty.spin,
        torque_nm=torque_nm,
        diameter_mm=torque_nm and float(shaft_diameter_mm(torque_nm, stress_mpa)),
        loads=loads,
    )


def _origin_mm(gear: Blank) -> Vector:
    """Return the point of a gear's axis that is nearest the origin. Places along the shaft start there."""
    return across(gear.center_mm, gear.frame.axis)


def _loads_on_gear(result: StageResult, placement: Placement, side: str) -> tuple[ToothLoad, ...]:
    """Return the tooth forces on a stage's "driver" or "driven" gear, in the frame of that gear's shaft."""
    axis = placement.driver.frame.axis
    local = Frame(placement.towards, cross(axis, placement.towards), axis)
    gear: Blank = getattr(placement, side)
    start = subtract(placement.driver.center_mm, _origin_mm(gear))
    return tuple(
        ToothLoad(
            side,
            gear.frame.components(add(start, local.vector(load.point_mm))),
            gear.frame.components(local.vector(load.force_n)),
        )
        for load in result.loads
        if load.on == side
    )


def on_bearings(shaft: ShaftResult, mounting: Mounting) -> ShaftResult:
    """Move a shaft's loads to where its gears are mounted, and add what its two bearings must carry."""
    places_mm = {"driven": mounting.gears_mm[0], "driver": mounting.gears_mm[-1]}
    loads = tuple(replace(load, point_mm=(*load.point_mm[:2], places_mm[load.on])) for load in shaft.loads)
    shaft = replace(shaft, loads=loads)
    shaft = replace(shaft, bearings=_reactions(shaft, mounting))
    return replace(shaft, bending_moment_nm=_largest_bending_moment_nm(shaft))


def forces_on(shaft: ShaftResult) -> list[tuple[Vector, Vector]]:
    """Return (point, force) for every load and bearing reaction."""
    loads = [(load.point_mm, load.force_n) for load in (*shaft.loads, shaft.overhung_load) if load]
    return loads + [((0.0, 0.0, bearing.position_mm), bearing.force_n) for bearing in shaft.bearings]


def moment_nm(forces: Sequence[tuple[Vector, Vector]], position_mm: float = 0.0) -> Vector:
    """Return the moment of forces about a point on the z axis."""
    pivot = (0.0, 0.0, position_mm)
    return scale(add(*(cross(subtract(point, pivot), force) for point, force in forces)), 1e-3)


def _reactions(shaft: ShaftResult, mounting: Mounting) -> tuple[Reaction, ...]:
    """Find each bearing's radial force from the moments about the other one."""
    reactions = []
    for index, (own_mm, other_mm) in enumerate((mounting.bearings_mm, mounting.bearings_mm[::-1])):
        about_x, about_y, _ = moment_nm(forces_on(shaft), other_mm)
        span_m = (own_mm - other_mm) / 1000
        thrust_n = -shaft.force_n[2] if index == mounting.thrust_bearing else 0.0
        reactions.append(Reaction(own_mm, (-about_y / span_m, about_x / span_m, thrust_n)))
    return tuple(reactions)


def _largest_bending_moment_nm(shaft: ShaftResult) -> float:
    """The moment peaks at a force, and steps there when that force has thrust, so try both sides of each."""
    forces = forces_on(shaft)
    moments = []
    for station_mm in {point[2] for point, _ in forces}:
        before = [(point, force) for point, force in forces if point[2] < station_mm]
        after = [(point, force) for point, force in forces if point[2] > station_mm]
        moments += [hypot(*moment_nm(side, station_mm)[:2]) for side in (before, after)]
    return max(moments)
