"""The inertia of a stage's gears, as the train's input feels it. Shafts and carriers are extra."""

from collections.abc import Sequence
from dataclasses import replace
from math import pi

from gearopt.rating.material import Material
from gearopt.train.geometry.bodies import RING_RIM_MODULES
from gearopt.train.results.findings import Figure, StageResult
from gearopt.train.stages import is_on_idler

INERTIA_KEY = "inertia_kg_m2"


def tube(outside_mm: float, bore_mm: float, length_mm: float, density_kg_m3: float) -> tuple[float, float]:
    """Return the mass in kg, and the inertia about the axis in kg·m².

    >>> [round(each, 4) for each in tube(200, 0, 100, 7850)]
    [24.6615, 0.1233]
    """
    mass_kg = density_kg_m3 * pi / 4 * (outside_mm**2 - bore_mm**2) * length_mm / 1e9
    return mass_kg, mass_kg * (outside_mm**2 + bore_mm**2) / 8e6


def with_inertia(result: StageResult, materials: Sequence[Material], carrier_turns: float = 0.0) -> StageResult:
    """Return the stage with its share of the inertia. A gear is solid up to the middle of its teeth."""
    lengths_mm = result.body.gear_lengths_mm or [result.face_width_mm] * len(result.gears)
    rim_mm, orbit_m = 2 * RING_RIM_MODULES * float(result.stage.module_mm), result.center_distance_mm / 1000
    total = 0.0
    for gear, material, length_mm in zip(result.gears, materials, lengths_mm, strict=False):
        if gear.name == "driver" and is_on_idler(result.stage):
            continue  # counted in the stage before
        middle_mm = (gear.outside_diameter_mm + gear.root_diameter_mm) / 2
        diameters_mm = (gear.pitch_diameter_mm + rim_mm, middle_mm) if gear.internal else (middle_mm, 0.0)
        mass_kg, own = tube(*diameters_mm, float(length_mm), material.density_kg_m3)
        orbiting = mass_kg * (orbit_m * carrier_turns) ** 2 if gear.name.startswith("planet") else 0.0
        total += gear.count * (own * float(gear.turns) ** 2 + orbiting)
    return replace(result, figures=(*result.figures, Figure(INERTIA_KEY, "inertia at the input, kg·m²", total)))
