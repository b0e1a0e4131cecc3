"""Sizes loaded stages for the brute force, by rating every module and width. It uses no search code."""

from functools import cache
from itertools import product
from math import ceil, floor, pi, radians

import numpy as np
from brute_force import (
    HAIR,
    Stage,
    between,
    modules_of,
    pairs_at,
    pin_of,
    ratio_of,
    selections_in_window,
    span,
    target_and_window,
)

from gearopt.gears.cylindrical import Mesh
from gearopt.gears.limits import clears_interference, is_undercut, sound_when_shifted, tip_thickness
from gearopt.gears.standards import tooth_system
from gearopt.rating.cylindrical import rate
from gearopt.rating.efficiency import loaded_efficiency, mesh_sliding
from gearopt.rating.materials import find_material
from gearopt.rating.service import Service
from gearopt.rating.tooth_form import tooth_form

# (pinion, gear): the grid that the output states.
SHIFTS = [(0, 0), (0.25, -0.25), (0.25, 0), (0.25, 0.25), (0.5, -0.5), (0.5, 0), (0.5, 0.5)]


def service_of(options):
    names = options.get("material", "carburized-1").split(",")
    return Service(
        materials=(find_material(names[0], {}), find_material(names[-1], {})),
        method=options.get("rating", "agma"),
        life_h=options.get("life", 20000),
        quality=options.get("quality", 7),
    )


def duty_of(selection, position, options):
    """Return the torque in N·m and the speed in rpm at a stage's driver."""
    before = float(ratio_of(selection[:position]))
    torque = float((options.get("torque") or options["output_torque"]).removesuffix("Nm"))
    at_input = torque if "torque" in options else torque / float(ratio_of(selection))
    return at_input * before, options["input_speed"] / before


def shaft_mm(torque, options):
    return ceil((16000 * torque / (pi * options.get("shaft_stress", 50))) ** (1 / 3))


def widths_of(module, pinion_diameter, options, position):
    low, high = 6 * module, min(16 * module, 1.2 * pinion_diameter)
    if stated := pin_of(options, position).get("face_width", options.get("face_width", [None])[0]):
        low, high = span(stated)[0], min(span(stated)[1], 2 * pinion_diameter)
    elif share := options.get("face_ratio"):
        low, high = (end * pinion_diameter for end in span(share))
        if low == high:
            return [low]
    return range(ceil(low - HAIR), floor(high + HAIR) + 1)


def meshes_of(teeth, options):
    """Yield each mesh that runs, and whether it is herringbone."""
    system = tooth_system(options.get("pressure_angle", 20), options.get("stub", False))
    for name, shift in product(options.get("type", ["spur"]), SHIFTS[: 7 if "profile_shift" in options else 1]):
        for angle in [0] if name == "spur" else options["helix_angle"]:
            mesh = Mesh(teeth, system, shift[:: 1 if teeth[0] <= teeth[1] else -1], radians(angle))
            if (
                clears_interference(mesh)
                and min(tip_thickness(mesh)) > 0
                and mesh.contact_ratio >= options.get("min_contact_ratio", 1.2)
                and not (options.get("no_undercut") and any(is_undercut(mesh)))
                and (not any(shift) or sound_when_shifted(mesh))
            ):
                yield mesh, name == "herringbone"


def carrying(mesh, form, herringbone, duty, options, position):
    """Yield a stage for each module that can carry the duty, at its best width."""
    service, (torque, speed) = service_of(options), duty
    grid = [
        (module, width)
        for module in modules_of(options, position)
        for width in widths_of(module, min(mesh.pitch_diameters) * module, options, position)
    ]
    modules, widths = np.array(grid, dtype=float).reshape(-1, 2).T
    rating = rate(form, modules, widths, torque, speed, service, herringbone=herringbone)
    efficiency = loaded_efficiency(mesh_sliding(mesh), modules, widths, torque, speed, service)
    losses = np.broadcast_to(torque * speed * pi / 30 * (1 - efficiency), len(modules))
    shafts = shaft_mm(torque, options), shaft_mm(torque * mesh.teeth[1] / mesh.teeth[0], options)
    velocity = pi * mesh.working_diameters[0] * modules * speed / 60_000
    passes = (rating.utilisation <= 1) & rating.valid & (velocity <= options.get("max_velocity", np.inf))
    passes &= (mesh.root_diameters[0] * modules > shafts[0]) & (mesh.root_diameters[1] * modules > shafts[1])
    densities = [each.density_kg_m3 * 1e-9 for each in service.materials]
    for module in np.unique(modules[passes]).tolist():
        places = np.flatnonzero(passes & (modules == module))
        place = places[(losses if options.get("minimize") == "loss" else widths)[places].argmin()]
        width = float(widths[place])
        volumes = sorted(pi / 4 * (diameter * module) ** 2 * width for diameter in mesh.pitch_diameters)
        tips = tuple(float(tip) * module / 2 for tip in mesh.outside_diameters)
        center, mass = float(mesh.center_distance) * module, np.dot(volumes, densities)
        if between(center, options.get("center_distance"), HAIR):
            yield Stage(mesh.teeth, module, center, tips, width, sum(volumes), mass, shafts, losses[place])


def loaded_trains(options, count):
    """Yield every train whose stages carry the load."""

    @cache
    def forms(teeth):
        return [(mesh, tooth_form(mesh, service_of(options)), twin) for mesh, twin in meshes_of(teeth, options)]

    @cache
    def sizes(teeth, duty, position):
        return [stage for form in forms(teeth) for stage in carrying(*form, duty, options, position)]

    tables = [pairs_at(options, position) for position in range(count)]
    for selection in selections_in_window(tables, target_and_window(options)[1]):
        yield from product(*(sizes(teeth, duty_of(selection, at, options), at) for at, teeth in enumerate(selection)))
