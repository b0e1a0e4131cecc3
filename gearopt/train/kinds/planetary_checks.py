"""Whether a planetary set goes together and turns."""

from collections.abc import Iterator
from dataclasses import replace

from gearopt.gears.planetary import MIN_PLANET_GAP, PlanetarySet
from gearopt.request.load import Load
from gearopt.train.kinds.mesh_checks import MeshChecks
from gearopt.train.results.findings import Check
from gearopt.train.stages import PlanetaryStage
from gearopt.units import show

_PLANET_COUNTS = range(2, 9)


def set_checks(stage: PlanetaryStage, gears: PlanetarySet, hardened: bool, load: Load) -> Iterator[Check]:
    """`gears` is the stage's set with its shifts."""
    stated, module_mm = stage.gear_set, float(stage.module_mm)
    fitted = stated.shift != gears.shift and any(gears.shifts)
    # Shifts that leave the teeth out of contact are no fit, and what they do to the teeth does not matter.
    hopeless = fitted and not all(mesh.contact_ratio >= 1 for mesh in gears.meshes)
    overruled = stated.center not in (None, gears.center) or stated.shift not in (None, gears.shift)
    yield _one_center(stated if hopeless or overruled else gears, module_mm, load.units)
    yield _spacing(gears)
    if hopeless:
        message = f"no profile shift can make {stage} mesh; the ring needs about sun + 2 × planet teeth"
        yield Check("profile_shift", False, message)
        return
    if fitted:
        shifts = ", ".join(f"{shift:+.3f}" for shift in gears.shifts)
        yield Check("profile_shift", False, f"{stage} needs profile shift; it is given {shifts}", "warning")
    if gears.planets > 1:
        yield _neighbours(gears, module_mm, load.units)
    for mesh in gears.meshes:
        yield from MeshChecks(mesh, module_mm, hardened, load)


def can_mesh(gears: PlanetarySet) -> bool:
    """Tell whether every mesh has a line of action, however badly it runs."""
    return all(mesh.working_pressure_angle_rad > 0 for mesh in gears.meshes)


def drive_check(driving: str, efficiency: float) -> Check:
    """Circulating power can lock a set that is driven from its slow end."""
    locked = efficiency <= 0
    found = "locks: friction keeps its {} from driving it" if locked else "can be driven from its {}"
    return Check("self_locking", not locked, "the set " + found.format(driving))


def _one_center(gears: PlanetarySet, module_mm: float, units: str) -> Check:
    center = show(gears.center_distance * module_mm, "length", units)
    if gears.shares_center:
        return Check("center_distance", True, f"every mesh closes at a centre distance of {center}")
    needs = " and ".join(
        f"{show(abs(mesh.tight_center_distance) * module_mm, 'length', units)} at the {name}"
        for name, mesh in zip(gears.mesh_members, gears.meshes, strict=True)
    )
    return Check("center_distance", False, f"the planets stand {center} out, but the teeth need {needs}")


def _spacing(gears: PlanetarySet) -> Check:
    if gears.spaces_evenly:
        return Check("planet_spacing", True, f"{gears.planets} planets can be spaced evenly")
    trials = (replace(gears, planets=count) for count in _PLANET_COUNTS)
    others = " or ".join(str(trial.planets) for trial in trials if trial.spaces_evenly and trial.planets_clear)
    advice = f"{others} can" if others else "change a tooth count"
    return Check("planet_spacing", False, f"{gears.planets} planets cannot be spaced evenly; {advice}")


def _neighbours(gears: PlanetarySet, module_mm: float, units: str) -> Check:
    gap = show(abs(gears.planet_gap) * module_mm, "length", units, digits=3)
    message = f"neighbouring planets {'clear each other' if gears.planet_gap > 0 else 'overlap'} by {gap}"
    passed = bool(gears.planets_clear)
    return Check("planet_clearance", passed, message + ("" if passed else f"; they need {MIN_PLANET_GAP:g} modules"))
