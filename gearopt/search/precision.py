"""Answers that put the ratio error first: the closest designs, and the trade-off of size against error."""

from dataclasses import replace
from fractions import Fraction

from gearopt.request.request import Request
from gearopt.request.target import DEFAULT_TOLERANCE
from gearopt.search.designs import design_of
from gearopt.search.proof import outcome
from gearopt.search.ranking import Entry, Ranking
from gearopt.search.survey import Searcher, Survey
from gearopt.train.result import Design, Result
from gearopt.units import Range

# Unless told otherwise, the closest train is sought among this many stages, or as many as reach the ratio.
USUAL_MOST_STAGES = 4
# Less than the gap between any two ratios that trains can have. It makes an inclusive limit exclusive.
_HAIR = Fraction(1, 10**120)


def closest_result(request: Request, searcher: Searcher, with_each_side: bool = True) -> Result:
    """Return the closest designs, with the best for each stage count and the nearest on each side."""
    surveys = _survey_each_count(request, searcher)
    ranking = Ranking(request.target, request.top, closest=True)
    for survey in surveys:
        for entry in survey.entries:
            ranking.offer(entry)
    entries = ranking.entries
    result = outcome([design_of(entry, request) for entry in entries], surveys, "error")
    extras = {}
    if with_each_side and len(found := [survey for survey in surveys if survey.entries]) > 1:
        extras["by_stage_count"] = tuple(design_of(survey.entries[0], request) for survey in found)
    if with_each_side and result.status == "optimal" and entries[0].ratio != request.target.ratio:
        searched = replace(request, stages=Range(surveys[0].counts[0], surveys[-1].counts[0]), fewest_stages=False)
        extras["each_side"] = _nearest_on_each_side(searched, searcher, entries)
    return replace(result, extras=extras)


def _survey_each_count(request: Request, searcher: Searcher) -> list[Survey]:
    surveys: list[Survey] = []
    for count in range(request.stages.low, request.stages.high + 1):
        surveys.append(searcher.survey(replace(request, stages=Range(count, count), fewest_stages=False)))
        error = _error(surveys[-1].entries, request)
        is_enough = error == 0 or (count >= USUAL_MOST_STAGES and error <= DEFAULT_TOLERANCE)
        if not surveys[-1].finished or (request.fewest_stages and is_enough):
            break
    return surveys


def _error(entries: list[Entry], request: Request) -> Fraction | float:
    return abs(request.target.error(entries[0].ratio)) if entries else float("inf")


def _nearest_on_each_side(request: Request, searcher: Searcher, best: list[Entry]) -> tuple[Design, ...]:
    target, designs = request.target, []
    sides = {"below": Range(target.window.low, target.ratio), "above": Range(target.ratio, target.window.high)}
    for label, window in sides.items():
        entries = [entry for entry in best if entry.ratio in window]
        if not entries:
            survey = searcher.survey(replace(request, target=replace(target, window=window), top=1))
            entries = survey.entries if survey.proven else []
        designs += [design_of(entry, request, label) for entry in entries[:1]]
    return tuple(designs)


def pareto_result(request: Request, searcher: Searcher) -> Result:
    """Return every design that is closer than all smaller ones, the smallest first."""
    step = replace(request, closest=False, top=1)
    if request.fewest_stages:
        step = _at_the_fewest_stages(step, searcher)
    target, front = request.target, list[Design]()
    surveys = [searcher.survey(step)]
    while surveys[-1].entries:
        entry = surveys[-1].entries[0]
        front.append(design_of(entry, replace(request, closest=False)))
        if entry.ratio == target.ratio or not surveys[-1].finished:
            break
        closer = target.within(abs(target.error(entry.ratio)) - _HAIR)
        surveys.append(searcher.survey(replace(step, target=closer)))
    return outcome(front, surveys, request.objective)


def _at_the_fewest_stages(request: Request, searcher: Searcher) -> Request:
    """Fix the stage count at the fewest that come within the usual tolerance, if any do."""
    count = searcher.survey(replace(request, target=request.target.within(DEFAULT_TOLERANCE))).counts[-1]
    return replace(request, stages=Range(count, count), fewest_stages=False)
