"""The forces in a planetary set whose planets share the load equally."""

from collections.abc import Mapping, Sequence
from math import hypot, tan

from gearopt.gears.forces import tangential_force_n
from gearopt.gears.planetary import PlanetarySet
from gearopt.train.geometry.placement import Frame
from gearopt.train.geometry.vectors import add, cross, scale
from gearopt.train.results.findings import ToothLoad


def tooth_loads(
    gears: PlanetarySet, module_mm: float, torques_nm: Mapping[str, float], members: Sequence[str]
) -> tuple[ToothLoad, ...]:
    """Return every planet's force on each of `members`: the input, the output and the held one."""
    sides = dict(zip(members, ("driver", "driven", "held"), strict=True))
    of_first = _first_planet(gears, module_mm, torques_nm)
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
    return hypot(*_first_planet(gears, module_mm, torques_nm)[-1].force_n)


def _first_planet(gears: PlanetarySet, module_mm: float, torques_nm: Mapping[str, float]) -> list[ToothLoad]:
    """Return the forces that the planet on the x axis puts on each central gear, and then on the carrier."""
    loads = []
    for name, mesh in zip(gears.mesh_members, gears.meshes, strict=True):
        diameter_mm = abs(float(mesh.working_diameters[0 if name == "sun" else 1])) * module_mm
        tangential_n = -tangential_force_n(torques_nm[name] / gears.planets, diameter_mm)
        separating_n = abs(tangential_n) * tan(mesh.working_pressure_angle_rad)
        force_n = separating_n * (-1 if name == "sun" else 1), tangential_n, 0.0
        loads.append(ToothLoad(name, (diameter_mm / 2, 0.0, 0.0), force_n))
    # What the gears put on the planet, its pin passes on.
    on_pin_n = scale(add(*(load.force_n for load in loads)), -1)
    return [*loads, ToothLoad("carrier", (float(gears.center_distance) * module_mm, 0.0, 0.0), on_pin_n)]
