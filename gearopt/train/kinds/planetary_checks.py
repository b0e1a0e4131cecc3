"""Whether a planetary set goes together."""

from collections.abc import Iterator
from dataclasses import replace

from gearopt.gears.planetary import MIN_PLANET_GAP, PlanetarySet
from gearopt.request.load import Load
from gearopt.train.findings import Check
from gearopt.train.stages import PlanetaryStage
from gearopt.units import show

_PLANET_COUNTS = range(2, 9)


def assembly_checks(stage: PlanetaryStage, gears: PlanetarySet, load: Load) -> Iterator[Check]:
    """`gears` is the stage's set with its shifts."""
    module_mm = float(stage.module_mm)
    yield _one_center(gears, module_mm, load.units)
    if stage.shift is None and any(gears.shifts) and gears.shares_center:
        shifts = ", ".join(f"{shift:+.3f}" for shift in gears.shifts)
        yield Check(
            "profile_shift", False, f"{stage} needs profile shift; these were fitted: {shifts}", "warning"
        )
    yield _spacing(gears)
    if gears.planets > 1:
        yield _neighbours(gears, module_mm, load.units)


def _one_center(gears: PlanetarySet, module_mm: float, units: str) -> Check:
    if gears.shares_center:
        center = show(gears.center_distance * module_mm, "length", units)
        return Check("center_distance", True, f"every mesh closes at a centre distance of {center}")
    needs = " and ".join(
        f"{show(abs(mesh.tight_center_distance) * module_mm, 'length', units)} at the {name}"
        for name, mesh in zip(gears.mesh_members, gears.meshes, strict=True)
    )
    return Check("center_distance", False, f"the planets cannot reach every gear: the teeth need {needs}")


def _spacing(gears: PlanetarySet) -> Check:
    if gears.spaces_evenly:
        return Check("planet_spacing", True, f"{gears.planets} planets can be spaced evenly")
    trials = (replace(gears, planets=count) for count in _PLANET_COUNTS)
    others = " or ".join(
        str(trial.planets) for trial in trials if trial.spaces_evenly and trial.planets_clear
    )
    advice = f"{others} can" if others else "change a tooth count"
    return Check("planet_spacing", False, f"{gears.planets} planets cannot be spaced evenly; {advice}")


def _neighbours(gears: PlanetarySet, module_mm: float, units: str) -> Check:
    gap = show(abs(gears.planet_gap) * module_mm, "length", units, digits=3)
    message = f"neighbouring planets {'clear each other' if gears.planet_gap > 0 else 'overlap'} by {gap}"
    passed = bool(gears.planets_clear)
    return Check(
        "planet_clearance", passed, message + ("" if passed else f"; they need {MIN_PLANET_GAP:g} modules")
    )
