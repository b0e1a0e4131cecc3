"""Why there is no design: the rules that conflict, and the nearest things that work."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil, inf

from gearopt.errors import InputError
from gearopt.request.options import OPTIONS
from gearopt.request.options.option import MOST_TEETH
from gearopt.request.reading import read_request
from gearopt.request.request import Request
from gearopt.request.target import ANY_RATIO, relative_text
from gearopt.search.answers.designs import design_of
from gearopt.search.bounds.reach import LARGEST_TRIED, missing_prime
from gearopt.search.clock import OutOfTime
from gearopt.search.problem import Problem
from gearopt.search.strategy.architectures import architectures
from gearopt.search.strategy.run import Searcher
from gearopt.train.results.result import Design, Result
from gearopt.units import Range, show, show_number
from gearopt.units.words import counted, listed

# Each of these, when the user has given it, is a rule that can be dropped.
_DROPPABLE = (
    "inline", "layout", "stages", "stage", "output_direction", "one_way", "max_stage_ratio", "teeth",
    "driver_teeth", "driven_teeth", "no_undercut", "coprime", "module", "diametral_pitch", "circular_pitch",
    "min_contact_ratio", "face_width", "face_ratio", "max_box", "max_diameter", "max_velocity", "min_efficiency",
    "reach", "shaft_clearance", "mesh_angles", "planets", "max_ring_diameter", "shared_ring", "starts",
    "self_locking", "spindle_gear", "material", "bending_safety", "pitting_safety",
)  # fmt: skip
_WIDER_TOLERANCES = [Fraction(1, 10**power) for power in range(9, 0, -1)]
_FIRST_FOR_AN_EXACT_RATIO = Fraction(1, 10**4)
_UNLOADED_EFFORT, _LOADED_EFFORT = 2_000_000, 12_000_000  # for each side question
_USUAL_GAP_MODULES = 4  # a gap of this many modules is seldom hard to leave
_MOST_PROBLEMS = 64
_CENTER_FACTOR = 4  # how far from a centre distance to look


def explained(result: Result, request: Request, searcher: Searcher) -> Result:
    """Return an infeasible result with its reason, and the nearest designs under the key `nearest`."""
    inquiry = _Inquiry(request, searcher)
    cause = inquiry.plain_cause()
    nearest = [*inquiry.nearest_centers(), *inquiry.nearest_ratio()]
    if not cause or not nearest:
        nearest += inquiry.without_one_rule(result.request)
    cause = cause or _conflict(request, result.request, nearest)
    remedies = "".join(f"; {design.label} there is {design.train}" for design in nearest)
    searcher.clock.allow(inf)
    return replace(result, reason=f"{cause[0].upper()}{cause[1:]}{remedies}.", extras={"nearest": tuple(nearest)})


def _conflict(request: Request, typed: Mapping[str, object], nearest: list[Design]) -> str:
    """Name the rules that can each be dropped to give a design; or, if none alone can, all that were given."""
    given = [OPTIONS[name].flag for name in _given_rules(typed)]
    decisive = [flag for flag in given if any(design.label == f"without {flag}" for design in nearest)]
    rules = decisive or [*given, "the gears in stock" if request.stock else "the limits on teeth and stages"]
    if span := request.center_distance:
        ends = dict.fromkeys(show(end, "length", request.load.units) for end in (span.low, span.high))
        rules.insert(0, f"a --center-distance of {' to '.join(ends)}")
    load = " and carries the load" if request.load.is_loaded else ""
    return f"no train meets the ratio {request.target.tolerance}{load}, given {listed(rules)}"


def _given_rules(typed: Mapping[str, object]) -> list[str]:
    return [name for name in _DROPPABLE if typed.get(name, False) is not False]


@dataclass(frozen=True)
class _Inquiry:
    request: Request
    searcher: Searcher

    def plain_cause(self) -> str:
        """Return a cause that needs no search, if there is one."""
        request, problems = self.request, self._longest_problems()
        if not problems:
            return ""
        window, stages = request.target.window, counted(len(problems[0]), "stage")
        least, most = (
            min(problem.ratio_span[0] for problem in problems),
            max(problem.ratio_span[1] for problem in problems),
        )
        # How far a stock reaches depends on its quantities too.
        if request.stock is None and window.low > most * (1 + 1e-9):
            return f"with these gears, {stages} can reach a ratio of {show_number(most, 6)} at most"
        if request.stock is None and window.high < least * (1 - 1e-9):
            return f"with these gears, {stages} can reach no ratio below {show_number(least, 6)}"
        tables = [table for problem in problems for table in problem.tables]
        if request.center_distance or not request.target.is_exact or not (prime := missing_prime(window.low, tables)):
            return ""
        largest = max(int(table.largest_teeth.max()) for table in tables)
        kind = "prime" if prime < LARGEST_TRIED**2 else "factor"
        if prime > largest and request.stock is None:
            return f"{prime} is a {kind} above the {largest}-tooth limit, and an exact ratio needs it in a gear"
        return f"an exact ratio needs a gear with a multiple of {prime} teeth, and none can be used"

    def _longest_problems(self) -> list[Problem]:
        """Return every problem of the most stages allowed, or none: a cause drawn from only some would be false."""
        request = self.request
        counts = range(request.stages.high, request.stages.low - 1, -1)
        every = next(filter(None, (list(architectures(request, count)) for count in counts)), [])
        if len(every) > _MOST_PROBLEMS or request.output_direction is not None:
            return []
        # A table might otherwise hold only what is near the window.
        open_ended = replace(request, target=replace(request.target, window=ANY_RATIO))
        try:
            problems = [self.searcher.tables.problem(open_ended, each) for each in every]
        except (InputError, OutOfTime):
            return []
        if any(table.complete_up_to < inf for problem in problems if problem for table in problem.tables):
            return []
        return [problem for problem in problems if problem is not None and all(map(len, problem.tables))]

    def nearest_centers(self) -> Iterator[Design]:
        if (span := self.request.center_distance) is None:
            return
        sides = {
            "shortfall": Range(span.low / _CENTER_FACTOR, span.low),
            "centers": Range(span.high, span.high * _CENTER_FACTOR),
        }
        for objective, side in sides.items():
            nearby = replace(self.request, center_distance=side, objective=objective, closest=False, module_margin=0.0)
            for design in self._solve(nearby, self.searcher.afresh()):
                center_mm = design.stages[0].center_distance_mm
                yield replace(design, label=f"at {show(center_mm, 'length', self.request.load.units)}")

    def nearest_ratio(self) -> Iterator[Design]:
        target = self.request.target
        if target.window == ANY_RATIO:
            return
        allowed = max(target.error(target.window.high), -target.error(target.window.low))
        for tolerance in _WIDER_TOLERANCES:
            if tolerance > allowed and (allowed or tolerance >= _FIRST_FOR_AN_EXACT_RATIO):
                window = Range(target.ratio * (1 - tolerance), target.ratio * (1 + tolerance))
                for design in self._solve(replace(self.request, target=replace(target, window=window)), self.searcher):
                    yield replace(design, label=f"within {relative_text(tolerance)}")
                    return
        if self.request.stock is not None:
            closest = replace(self.request, target=replace(target, window=ANY_RATIO), closest=True, fewest_stages=False)
            yield from (replace(design, label="at best") for design in self._solve(closest, self.searcher))

    def without_one_rule(self, typed: Mapping[str, object]) -> Iterator[Design]:
        for label, options in self._relaxations(typed):
            try:
                relaxed, _ = read_request(options)
            except InputError:
                continue  # another option needs the one that was dropped
            yield from (replace(design, label=label) for design in self._solve(relaxed, self.searcher.afresh()))

    def _relaxations(self, typed: Mapping[str, object]) -> Iterator[tuple[str, Mapping[str, object]]]:
        request = self.request
        for name in _given_rules(typed):
            yield f"without {OPTIONS[name].flag}", {key: value for key, value in typed.items() if key != name}
        others: dict[str, object] = {}
        if request.center_distance is not None and request.layout is None:
            others["inline"] = True
        if request.stock is None and not request.profile_shift and (request.target.is_exact or request.inline):
            others["profile_shift"] = True
        if not request.load.allow_interference and not request.load.is_loaded:
            others["allow_interference"] = True
        if request.shaft_clearance and not request.load.is_loaded and not request.limits[0].names_sizes:
            others["module"] = ceil(request.shaft_clearance / _USUAL_GAP_MODULES)  # only the smallest was tried
        if "max_stage_ratio" not in typed and request.stages.high <= 2:
            others["max_stage_ratio"] = 2 * request.max_stage_ratio
        if "teeth" not in typed and request.stock is None and request.stages.high <= 2:
            others["teeth"] = f"5..{min(2 * request.limits[0].driven.high, MOST_TEETH)}"
        for name, value in others.items():
            yield (f"with {OPTIONS[name].flag}" + ("" if value is True else f" {value}"), {**typed, name: value})

    def _solve(self, request: Request, searcher: Searcher) -> list[Design]:
        """Return the best design that a little effort finds, if it finds one."""
        searcher.clock.allow(_LOADED_EFFORT if request.load.is_loaded else _UNLOADED_EFFORT)
        request = replace(request, top=1)
        try:
            return [design_of(solution, request) for solution in searcher.run(request).solutions]
        except InputError:
            return []  # the wider request has too many candidates
