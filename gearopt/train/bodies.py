"""The room that one stage takes up and what it weighs, for one stage or for columns of candidates.

Volume is the sum of the reference pitch cylinders. It counts every planet, an idler once, and a ring as a rim
from its pitch circle outwards. Densities are in kg/m³.
"""

from dataclasses import dataclass
from math import inf, pi

import numpy as np

from gearopt.arrays import Floats, Pair
from gearopt.gears.cylindrical import Mesh

# Outside the pitch circle. It leaves over 1.2 tooth depths behind the roots, which AGMA rates as solid.
RING_RIM_MODULES = 4.0


@dataclass(frozen=True)
class Body:
    """A stage as two cylinders, one on its input shaft and one on its output shaft. Pairs are in that order."""

    shape: str  # "offset", "coaxial", "bevel" or "worm"
    center_distance_mm: Floats  # sun to planet in a planetary set; the cone distance of a bevel pair
    input_radius_mm: Floats  # over the tips, or over a ring's rim
    output_radius_mm: Floats
    width_mm: Floats
    volume_mm3: Floats
    mass_kg: Floats
    root_diameters_mm: Pair  # infinite for a ring or a carrier, which no shaft has to fit inside
    on_idler: bool = False
    internal: bool = False
    gear_lengths_mm: Pair | None = None  # along each shaft, where they differ from the width
    shaft_angle_deg: float = 90.0  # of a bevel pair
    apex_distances_mm: Pair = (0.0, 0.0)  # from a bevel pair's apex to the middle of each cylinder

    @property
    def lengths_mm(self) -> Pair:
        return self.gear_lengths_mm or (self.width_mm, self.width_mm)

    @property
    def has_through_shafts(self) -> bool:
        """Whether its shafts can run on past the neighbouring stages. A ring and its pinion are overhung."""
        return self.shape == "offset" and not self.internal


def cylindrical_body(
    mesh: Mesh,
    module_mm: Floats,
    face_width_mm: Floats,
    densities: Pair,
    *,
    on_idler: bool = False,
    ring_drives: bool = False,
) -> Body:
    """Return a spur or helical stage. `densities` are in the mesh's order; its first member drives by default."""
    internal = bool(np.any(mesh.internal))
    radii = [tip / 2 for tip in mesh.outside_diameters]
    roots = list(mesh.root_diameters)
    areas = [_disc_area(diameter) for diameter in mesh.pitch_diameters]
    if internal:
        ring_diameter = -mesh.pitch_diameters[1]
        radii[1], roots[1], areas[1] = ring_diameter / 2 + RING_RIM_MODULES, inf, _rim_area(ring_diameter)
    driver, driven = (1, 0) if ring_drives else (0, 1)
    if on_idler:
        areas[driver] = 0.0
    mm3_per_area = module_mm**2 * face_width_mm
    return Body(
        shape="offset",
        center_distance_mm=abs(mesh.center_distance) * module_mm,
        input_radius_mm=radii[driver] * module_mm,
        output_radius_mm=radii[driven] * module_mm,
        width_mm=face_width_mm,
        volume_mm3=(areas[0] + areas[1]) * mm3_per_area,
        mass_kg=(areas[0] * densities[0] + areas[1] * densities[1]) * mm3_per_area * 1e-9,
        root_diameters_mm=(roots[driver] * module_mm, roots[driven] * module_mm),
        on_idler=on_idler,
        internal=internal,
    )


def planetary_body(
    sun_mesh: Mesh,
    ring_meshes: tuple[Mesh, ...],
    planets: Floats,
    module_mm: Floats,
    face_width_mm: Floats,
    densities: Pair,
    *,
    stepped: bool = False,
    sun_shaft: str | None = "input",
) -> Body:
    """Return a planetary set from its sun-planet mesh and its one or two planet-ring meshes.

    With `stepped` planets, as in a Wolfrom set too, the last ring mesh has the second planet, in a plane of its
    own. `densities` are the sun's and the rest's. `sun_shaft` is "input", "output", or None when it is held.
    """
    sun_area, planet_area = (_disc_area(diameter) for diameter in sun_mesh.pitch_diameters)
    radius = sun_mesh.center_distance + sun_mesh.outside_diameters[1] / 2
    if stepped:
        planet_area = planet_area + _disc_area(ring_meshes[-1].pitch_diameters[0])
    other_area = planets * planet_area
    for mesh in ring_meshes:
        other_area = other_area + _rim_area(-mesh.pitch_diameters[1])
        radius = np.maximum(radius, -mesh.pitch_diameters[1] / 2 + RING_RIM_MODULES)
    sun_root_mm = sun_mesh.root_diameters[0] * module_mm
    mm3_per_area = module_mm**2 * face_width_mm
    return Body(
        shape="coaxial",
        center_distance_mm=sun_mesh.center_distance * module_mm,
        input_radius_mm=radius * module_mm,
        output_radius_mm=radius * module_mm,
        width_mm=face_width_mm * (2 if stepped else 1),
        volume_mm3=(sun_area + other_area) * mm3_per_area,
        mass_kg=(sun_area * densities[0] + other_area * densities[1]) * mm3_per_area * 1e-9,
        root_diameters_mm=(
            sun_root_mm if sun_shaft == "input" else inf,
            sun_root_mm if sun_shaft == "output" else inf,
        ),
    )


def _disc_area(diameter: Floats) -> Floats:
    return pi / 4 * diameter**2


def _rim_area(pitch_diameter: Floats) -> Floats:
    return pi * RING_RIM_MODULES * (pitch_diameter + RING_RIM_MODULES)
