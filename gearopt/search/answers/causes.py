"""Causes of there being no design that arithmetic shows, without a search."""

from dataclasses import replace
from itertools import islice
from math import inf

from gearopt.errors import InputError
from gearopt.request.request import Request
from gearopt.request.target import ANY_RATIO
from gearopt.search.answers.coverage import stages_text
from gearopt.search.answers.loosenings import PLANETARY_TYPES, stage_types
from gearopt.search.bounds.reach import LARGEST_TRIED, prime_factors
from gearopt.search.clock import OutOfTime
from gearopt.search.problem import Problem
from gearopt.search.strategy.architectures import architectures
from gearopt.search.strategy.run import Searcher
from gearopt.units import show_number

_MOST_PROBLEMS = 128
_CLEARLY = 1 + 1e-9


def out_of_reach(request: Request, searcher: Searcher) -> str:
    """Say so if the ratio lies beyond those of every train, whatever its number of stages."""
    # How far a stock reaches depends on its quantities too.
    if request.stock is not None or not (problems := _every_problem(request, searcher)):
        return ""
    least, most = min(each.ratio_span[0] for each in problems), max(each.ratio_span[1] for each in problems)
    window, stages = request.target.window, stages_text([request.stages.low, request.stages.high])
    if window.low > most * _CLEARLY:
        return f"with these gears, {stages} can reach a ratio of {show_number(most, 6)} at most"
    if window.high < least / _CLEARLY:
        return f"with these gears, {stages} can reach no ratio below {show_number(least, 6)}"
    return ""


def missing_factor(request: Request) -> str:
    """Say so if an exact ratio has a factor that no tooth count within the limits has."""
    # The ratio of a planetary set takes factors from sums of teeth.
    if not request.target.is_exact or stage_types(request) & PLANETARY_TYPES:
        return ""
    ratio, teeth = request.target.ratio, _tooth_counts(request)
    for factor in (*prime_factors(ratio.numerator), *prime_factors(ratio.denominator)):
        if any(count % factor == 0 for count in teeth):
            continue
        if request.stock is None and factor > max(teeth):
            kind = "prime" if factor < LARGEST_TRIED**2 else "factor"
            return f"{factor} is a {kind} above the {max(teeth)}-tooth limit, and an exact ratio needs it in a gear"
        where = "within the limits" if request.stock is None else "in stock"
        return f"an exact ratio needs a gear with a multiple of {factor} teeth, and there is none {where}"
    return ""


def _tooth_counts(request: Request) -> set[int]:
    if request.stock is not None:
        return {request.spindle_gear or 1, *(part.teeth for part in request.stock.parts)}
    limits = request.limits[: request.stages.high]
    spans = [span for each in limits for span in (each.driver, each.driven)]
    spans += [each.starts for each in limits if "worm" in each.types]
    return {count for span in spans for count in range(span.low, span.high + 1)}


def _every_problem(request: Request, searcher: Searcher) -> list[Problem]:
    """Return every problem that has a train, or none: a cause drawn from only some would be false."""
    counts = range(request.stages.low, request.stages.high + 1)
    every = list(islice((each for count in counts for each in architectures(request, count)), _MOST_PROBLEMS + 1))
    # A centre distance leaves a table few rows, and the span of those would pass for that of the gears.
    if len(every) > _MOST_PROBLEMS or request.center_distance is not None:
        return []
    # A table might otherwise hold only what is near the window.
    open_ended = replace(request, target=replace(request.target, window=ANY_RATIO))
    try:
        problems = [problem for each in every if (problem := searcher.tables.problem(open_ended, each)) is not None]
    except (InputError, OutOfTime):
        return []
    if any(table.complete_up_to < inf for problem in problems for table in problem.tables):
        return []
    return [problem for problem in problems if all(map(len, problem.tables))]
