"""Which method finishes a problem. The choice changes the time taken, never the designs.

    the request                                              the method, unless `--solver` names one
    a small stock                                            the walk, with no narrowing
    a tight window, or the closest ratio, of gear pairs      the product join
    a box, or a rule on the widths of several stages         the walk
    a load; or gear pairs, by their count of teeth           CP-SAT
    anything else                                            the walk

The bounds narrow the problem until its method is ready (`narrowing`). The walk stands behind the other two:
it takes over where narrowing cannot make the problem small enough for them, or where they give up.
"""

from enum import Enum

from gearopt.request.request import Settings
from gearopt.search.enumeration.screen import has_few_trains_from_stock
from gearopt.search.problem import Problem
from gearopt.search.ranking import Ranking

_TIGHT_WINDOW = 1e-4  # from end to end, as a share of the ratio


class Method(Enum):
    CP_SAT = "CP-SAT"
    JOIN = "product join"
    WALK = "walk"
    WALK_AT_ONCE = "walk, with no narrowing"


def methods_for(problem: Problem, ranking: Ranking, settings: Settings) -> list[Method]:
    """Return the methods that may finish a problem, the preferred one first."""
    if settings.solver == "cp-sat" or not settings.narrowing:
        return [Method.CP_SAT]
    if has_few_trains_from_stock(problem):
        return [Method.WALK_AT_ONCE]
    methods = [Method.CP_SAT] if settings.solver == "auto" and _suits_the_model(problem, ranking) else []
    if _is_tight(ranking) and problem.is_all_pairs:
        methods.append(Method.JOIN)
    return [*methods, Method.WALK]


def _is_tight(ranking: Ranking) -> bool:
    cutoff = ranking.cutoff
    return ranking.closest or cutoff.high < cutoff.low * (1 + _TIGHT_WINDOW)


def _suits_the_model(problem: Problem, ranking: Ranking) -> bool:
    """An exact ratio is no tight window to CP-SAT, which reasons about common factors."""
    request = problem.request
    if ranking.closest or (_is_tight(ranking) and not ranking.target.is_exact):
        return False
    if any(len(clause.positions) > 1 and clause.positions_with("width") for clause in problem.clauses):
        return False
    if request.load.is_loaded:
        return not request.box_matters
    return problem.is_all_pairs and request.objective in ("teeth", "largest")
