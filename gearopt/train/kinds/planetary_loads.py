"""The forces in a planetary set whose planets share the load equally. `hand` is +1 for a right-hand sun, else -1."""

from collections.abc import Mapping, Sequence
from math import hypot, tan

from gearopt.gears.forces import tangential_force_n
from gearopt.gears.limits import ROUNDING
from gearopt.gears.planetary import PlanetarySet
from gearopt.train.geometry.placement import Frame
from gearopt.train.geometry.vectors import add, cross, scale
from gearopt.train.results.findings import ToothLoad


def tooth_loads(
    gears: PlanetarySet, module_mm: float, torques_nm: Mapping[str, float], members: Sequence[str], hand: int
) -> tuple[ToothLoad, ...]:
    """Return every planet's force on each of `members`: the input, the output and the held one."""
    sides = dict(zip(members, ("driver", "driven", "held"), strict=True))
    on_gears = _on_central_gears(gears, module_mm, torques_nm, hand)
    of_first = [*on_gears, *_on_carrier(on_gears, gears, module_mm)]
    loads, fixed = [], Frame()
    for planet in range(gears.planets):
        towards = fixed.towards(360 * planet / gears.planets)
        turned = Frame(towards, cross(fixed.axis, towards), fixed.axis)
        loads += [
            ToothLoad(sides.get(load.on, load.on), turned.vector(load.point_mm), turned.vector(load.force_n))
            for load in of_first
        ]
    return tuple(loads)


def pin_force_n(gears: PlanetarySet, module_mm: float, torques_nm: Mapping[str, float]) -> float:
    """Return the force across one planet's pin."""
    return hypot(*_on_carrier(_on_central_gears(gears, module_mm, torques_nm, 1), gears, module_mm)[0].force_n)


def tilting_moment_nm(gears: PlanetarySet, module_mm: float, torques_nm: Mapping[str, float]) -> float:
    """Return the couple with which the thrusts of helical teeth tilt one planet on its pin."""
    pin_mm = float(gears.center_distance) * module_mm
    loads = _on_central_gears(gears, module_mm, torques_nm, 1)
    return abs(sum((load.point_mm[0] - pin_mm) * load.force_n[2] for load in loads)) / 1000


def thrusts_n(gears: PlanetarySet, module_mm: float, torques_nm: Mapping[str, float], hand: int) -> dict[str, float]:
    """Return the force along the axis on each central gear and on the carrier, from all the planets."""
    loads = _on_central_gears(gears, module_mm, torques_nm, hand)
    thrusts = {load.on: load.force_n[2] * gears.planets for load in loads}
    left_n = -sum(thrusts.values())
    # A simple planet's two thrusts cancel; rounding error must not show as a load.
    return thrusts | {"carrier": left_n if abs(left_n) > ROUNDING * abs(thrusts["sun"]) else 0.0}


def _on_central_gears(
    gears: PlanetarySet, module_mm: float, torques_nm: Mapping[str, float], hand: int
) -> list[ToothLoad]:
    """Return the force that the planet on the x axis puts on each central gear."""
    loads = []
    for name, mesh in zip(gears.mesh_members, gears.meshes, strict=True):
        member, outwards = (0, -1) if name == "sun" else (1, 1)
        diameter_mm = abs(float(mesh.working_diameters[member])) * module_mm
        tangential_n = -tangential_force_n(torques_nm[name] / gears.planets, diameter_mm)
        separating_n = abs(tangential_n) * tan(mesh.working_pressure_angle_rad)
        working_lean = tan(mesh.helix_rad) * float(mesh.working_diameters[member] / mesh.pitch_diameters[member])
        force_n = separating_n * outwards, tangential_n, tangential_n * working_lean * hand * outwards
        loads.append(ToothLoad(name, (diameter_mm / 2, 0.0, 0.0), force_n))
    return loads


def _on_carrier(on_gears: Sequence[ToothLoad], gears: PlanetarySet, module_mm: float) -> list[ToothLoad]:
    """What the gears put on the planet, its pin passes on. Thrusts stay where they act, as they also tilt it."""
    x, y, _ = scale(add(*(load.force_n for load in on_gears)), -1)
    across = ToothLoad("carrier", (float(gears.center_distance) * module_mm, 0.0, 0.0), (x, y, 0.0))
    along = [ToothLoad("carrier", load.point_mm, (0.0, 0.0, -load.force_n[2])) for load in on_gears if load.force_n[2]]
    return [across, *along]
