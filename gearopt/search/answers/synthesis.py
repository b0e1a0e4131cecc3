"""Answers a request: the smallest designs, the closest, or the whole trade-off between the two."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from gearopt.request.presets import with_preset
from gearopt.request.reading import read_request
from gearopt.request.request import Request
from gearopt.request.service import with_sizing_process
from gearopt.search.answers.designs import designs_of
from gearopt.search.answers.explanation import explained, with_what_comes_closer
from gearopt.search.answers.precision import closest_result, pareto_result
from gearopt.search.answers.proof import outcome
from gearopt.search.clock import Clock, Progress
from gearopt.search.strategy.run import Searcher
from gearopt.train.results.result import Result


def synthesize(typed: Mapping[str, object], on_progress: Callable[[Progress], None] | None = None) -> Result:
    """Solve the request that these options make. Their files must already have been read."""
    in_full, assumed = with_sizing_process(with_preset(typed))
    request, settings = read_request(in_full)
    searcher = Searcher(settings, Clock(settings.time_limit_s, on_progress))
    answer = pareto_result if request.pareto else closest_result if request.closest else _smallest_result
    with searcher.clock.hearing_ctrl_c():
        result = replace(answer(request, searcher), request=in_full)
        if result.status == "infeasible":
            result = explained(result, request, typed, searcher)
        elif result.status == "optimal" and answer is closest_result:
            result = with_what_comes_closer(result, request, typed, searcher)
    return replace(result, notes=(*result.notes, *assumed))


def _smallest_result(request: Request, searcher: Searcher) -> Result:
    run = searcher.run(request)
    result = outcome(designs_of(run.solutions, request, run.clock), [run], request.objective, len(run.solutions))
    if run.solutions and not run.proven:
        # A floor under the costs with their margin is, less the margin, one under the true costs.
        has_margin = any(limits.sizes.next_choice_mm for limits in request.limits)
        result = replace(result, bound=float(run.least_cost) / (1 + request.module_margin * has_margin))
    if len(rivals := run.best_of_each_architecture) > 1:
        checked = zip(designs_of(rivals, request, run.clock), rivals, strict=False)
        designs = tuple(replace(design, label=str(solution.problem)) for design, solution in checked)
        result = replace(result, extras={"architectures": designs})
    return result
