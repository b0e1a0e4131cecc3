"""Whether a stage's oil film holds, and which oil it wants."""

from collections.abc import Iterator, Sequence
from math import isfinite

from gearopt.rating.result import Rating
from gearopt.rating.scuffing import ADVISED_SCUFFING_SAFETY, Scuffing, can_scuff, oil_grade, rate_scuffing
from gearopt.train.kinds.base import Duty, StageModel
from gearopt.train.results.findings import Check, Figure, StageResult
from gearopt.train.stages import Stage, WormStage
from gearopt.units.display import show_beside

_THINNEST_WORM_OIL = 460


def worst_scuffing(
    model: StageModel[Stage], duty: Duty, result: StageResult, ratings: Sequence[Rating]
) -> Scuffing | None:
    """Return that of the hottest involute mesh of steel or iron, under the worst row of any spectrum."""
    if model.service.stalled or result.body.turns_a_corner:
        return None
    reverses = any(case.torque_factor < 0 for case in model.service.spectrum)
    found = [
        rate_scuffing(
            mesh,
            model.module_mm,
            result.face_width_mm,
            steady,
            herringbone=getattr(model.stage, "herringbone", False),
            mates=max(1 + any(duty.idlers), *(gear.count for gear in result.gears)),
            either_drives=reverses or len(ratings) > 1 or bool(mesh.internal),
        )
        for mesh, rating in zip(result.meshes, ratings, strict=True)
        if can_scuff(rating.service)
        for steady in (rating.by_row() if rating.by_row else [rating])
    ]
    # Teeth that interfere have no flank where contact would start.
    return min((each for each in found if isfinite(each.contact_c)), key=lambda each: each.safety, default=None)


def scuffing_check(scuffing: Scuffing) -> Check:
    passed = scuffing.safety >= ADVISED_SCUFFING_SAFETY
    found = f"the scuffing safety is {show_beside(scuffing.safety, ADVISED_SCUFFING_SAFETY)}"
    advice = (
        f", below {ADVISED_SCUFFING_SAFETY:g}: the flanks reach {scuffing.contact_c:.0f} °C, and scuff at "
        f"{scuffing.scuffing_c:.0f} °C; try a smaller module, shift, smoother flanks or an oil of a higher --fzg-stage"
    )
    return Check("scuffing", passed, found + ("" if passed else advice), "warning")


def scuffing_figures(scuffing: Scuffing) -> Iterator[Figure]:
    yield Figure("mum", "scuffing: mean coefficient of friction", scuffing.friction)
    yield Figure("thetafl", "scuffing: flash at each end of contact, K", scuffing.flashes_at_ends)
    yield Figure("thetaM", "scuffing: bulk temperature", scuffing.bulk_c, "temperature")
    yield Figure("thetaB", "scuffing: highest contact temperature", scuffing.contact_c, "temperature")
    yield Figure("thetaS", "scuffing: temperature at which the oil fails", scuffing.scuffing_c, "temperature")
    yield Figure("SB", "scuffing: safety", scuffing.safety)


def oil_grade_of(model: StageModel[Stage], result: StageResult) -> int | None:
    """Return the ISO viscosity grade, at the mean speed of any spectrum. Plastic gears are taken to run dry."""
    if not result.velocity_m_s or any(material.plastic for material in model.materials):
        return None
    turning = [case for case in model.service.spectrum if case.speed_factor]
    mean = sum(case.speed_factor * case.share for case in turning) / sum(c.share for c in turning) if turning else 1
    grade = oil_grade(result.velocity_m_s * mean)
    return max(grade, _THINNEST_WORM_OIL) if isinstance(model.stage, WormStage) else grade
