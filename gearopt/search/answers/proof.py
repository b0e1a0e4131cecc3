"""The status of an answer, and the words that say how far its proof reaches."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from gearopt.gears.standards import NARROWEST_MODULES, WIDEST_DIAMETERS, WIDEST_MODULES
from gearopt.request.request import PARALLEL_TYPES, Request
from gearopt.request.sizes import PREFERRED, STANDARD, ToothSizes
from gearopt.search.strategy.run import SearchRun
from gearopt.train.results.result import Design, Result
from gearopt.units import MM_PER_INCH, Range, show, show_number

_MOST_NAMED = 8


def outcome(designs: Sequence[Design], runs: Sequence[SearchRun], objective: str) -> Result:
    """Return the result of some searches. It is optimal or infeasible only if every one ran to its end."""
    proven = all(run.proven for run in runs)
    notes = (coverage(runs),)
    if proven:
        bound = designs[0].objective_value if designs else None
        return Result("optimal" if designs else "infeasible", objective, bound, tuple(designs), notes=notes)
    cause, remedy = _why_unproven(runs)
    if designs:
        return Result("feasible", objective, 0.0, tuple(designs), f"{cause}; for a proof, {remedy}.", notes=notes)
    *done, _ = runs[-1].counts or [0]
    ruled_out = f"It takes over {_stages(done[-1:])}, if it can be done. " if done and runs[-1].lists_every_set else ""
    reason = f"{ruled_out}{cause}, and no design was found or ruled out; {remedy}."
    return Result("unknown", objective, reason=reason, notes=notes)


def _why_unproven(runs: Sequence[SearchRun]) -> tuple[str, str]:
    """Return the cause, and its remedy."""
    if runs[0].clock.interrupted:
        return "The search was interrupted", "run it again"
    if all(run.finished for run in runs):
        return "The planetary sets were too many, so the largest were left out", "lower the limit of --teeth"
    return "Time ran out", "allow more with --time-limit"


def coverage(runs: Sequence[SearchRun]) -> str:
    request = runs[0].request
    counts = sorted({count for run in runs for count in run.counts})
    grid = dict.fromkeys(phrase for run in runs for phrase in run.grid)
    return f"Searched: {'; '.join([_stages(counts), *_sizes(request, counts[-1]), *grid, *_assembly(request)])}."


def _sizes(request: Request, count: int) -> Iterator[str]:
    limits = request.limits[:count]
    if request.stock is not None:
        yield f"{len(request.stock.parts)} kinds of gear in stock"
        unsized = [part for part in request.stock.parts if part.module_mm is None]
        if 0 < len(unsized) < len(request.stock.parts):
            teeth = _listed(Fraction(part.teeth) for part in unsized[:_MOST_NAMED])
            size = _modules(limits[0].sizes.smallest(), request)
            yield f"those listed with no pitch ({teeth}{' ...' if len(unsized) > _MOST_NAMED else ''} teeth) at {size}"
        return
    spans = [span for each in limits for span in (each.driver, each.driven, each.sun, each.planet, each.ring)]
    if all(PARALLEL_TYPES.issuperset(each.types) for each in limits):
        spans = [span for each in limits for span in (each.driver, each.driven)]
    yield f"{_span(Range(min(span.low for span in spans), max(span.high for span in spans)))} teeth"
    yield " or ".join(dict.fromkeys(_modules(each.sizes, request) for each in limits))
    takes_usual_faces = any(not each.face_width_mm and set(each.types) - {"bevel", "worm"} for each in limits)
    if request.load.is_loaded and not request.face_ratio and takes_usual_faces:
        yield (
            f"whole-mm faces of {NARROWEST_MODULES} to {WIDEST_MODULES} modules "
            f"and at most {WIDEST_DIAMETERS:g} pinion diameters"
        )


def _modules(sizes: ToothSizes, request: Request) -> str:
    if sizes == PREFERRED:
        return "preferred modules"
    if sizes == STANDARD:
        return f"preferred modules, or next-choice ones that gain {100 * request.module_margin:g} % on their stage"
    pitches = [MM_PER_INCH / module_mm for module_mm in sizes.modules_mm]
    if all(pitch.denominator <= 4 for pitch in pitches):
        return f"diametral pitch {_listed(pitches)}"
    return f"module {_listed(sizes.modules_mm)}"


def _assembly(request: Request) -> Iterator[str]:
    if request.load.is_loaded:
        narrowest = "the narrowest or the widest face" if request.objective == "loss" else "the narrowest face"
        if request.objective == "loss" or request.min_efficiency is not None:
            yield f"each stage at {narrowest} that carries its load"
        yield f"shafts sized for {show(request.load.shaft_stress_mpa, 'stress', request.load.units)} in shear"
    if request.box_matters and not request.inline and request.load.mesh_angles_deg is None:
        yield "straight, zigzag (90°, 120°, 150°) and square layouts"


def _stages(counts: Sequence[int]) -> str:
    return _span(Range(counts[0], counts[-1])) + (" stage" if counts[-1] == 1 else " stages")


def _span(span: Range[int]) -> str:
    return str(span.low) if span.low == span.high else f"{span.low} to {span.high}"


def _listed(values: Iterable[Fraction]) -> str:
    return ", ".join(show_number(value, 5) for value in sorted(set(values)))
