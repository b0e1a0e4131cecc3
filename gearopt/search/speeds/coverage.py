"""The line `Searched:`, which states every limit that the proof about a box assumes."""

from collections.abc import Iterator

from gearopt.gears.standards import NARROWEST_MODULES, WIDEST_DIAMETERS, WIDEST_MODULES
from gearopt.request.sizes import ToothSizes
from gearopt.request.speeds.request import SpeedsRequest
from gearopt.search.answers.coverage import modules_text, velocity_limit
from gearopt.search.speeds.pairs import most_teeth
from gearopt.search.speeds.schemes import Schemes, structures
from gearopt.units import show, show_number
from gearopt.units.words import counted, listed


def coverage(request: SpeedsRequest, schemes: Schemes) -> str:
    phrases = [*_arrangement(request, schemes), *_teeth(request), *(_load(request) if request.load.is_loaded else ())]
    return f"Searched: {'; '.join(phrases)}."


def _arrangement(request: SpeedsRequest, schemes: Schemes) -> Iterator[str]:
    if request.layout == "sliding":
        groups = f"sliding groups of {listed(map(str, structures(request)), 'or')}"
        yield groups + (" in any order" if request.structure is None else "")
        if request.structure is None or request.structure.strides is None:
            yield "every order of the speeds" if schemes.has_every_order else "every structural formula"
        if request.wants_largest_reduction_last:
            yield "the largest reduction last"
    elif request.layout == "layshaft":
        yield "a layshaft, with " + (
            "no direct gear" if request.direct is None else f"gear {request.direct + 1} direct"
        )
    else:
        yield "two shafts"
    for count, where in ((request.fixed_before, "before"), (request.fixed_after, "after")):
        if count:
            yield f"{counted(count, 'fixed stage')} {where}"
    if request.shaft_clearance is not None:
        yield "gears clear of the shafts beside them"
    if request.has_reverse:
        yield "an idler no larger than the larger reverse gear"


def _teeth(request: SpeedsRequest) -> Iterator[str]:
    yield f"spur gears of {request.teeth.low} to {max(most_teeth(request), request.teeth.low)} teeth"
    sums = f"sums that differ by up to {request.sum_slack}" if request.sum_slack else "one tooth sum"
    yield f"{sums} in a group, of at most {request.max_sum}"
    reduction, step_up = show_number(request.max_reduction), show_number(request.max_step_up)
    yield f"pairs that reduce by up to {reduction} and step up by up to {step_up}"
    if request.cluster_gap:
        yield f"{request.cluster_gap} teeth between the gears of a triple"
    if not request.load.allow_interference:
        yield f"no interference, and a contact ratio of {request.load.min_contact_ratio:g} or more"


def _load(request: SpeedsRequest) -> Iterator[str]:
    load = request.load
    yield modules_text(ToothSizes(request.modules_mm), request.common)
    if not load.face_widths_mm:
        yield (
            f"whole-mm faces of {NARROWEST_MODULES} to {request.max_face_modules or WIDEST_MODULES:g} modules "
            f"and at most {WIDEST_DIAMETERS:g} pinion diameters"
        )
    if load.service.asks_for_iso:
        yield "within ISO 6336's ranges, with no mesh in resonance"
    if load.service.method != "iso":
        yield from velocity_limit(load)
    yield f"root circles wider than shafts sized for {show(load.shaft_stress_mpa, 'stress', load.units)} in shear"
