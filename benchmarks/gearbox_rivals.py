"""What two other ways to a whole gearbox come to, on the same model."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import inf
from statistics import median
from time import perf_counter

import numpy as np
from scipy.optimize import differential_evolution

from gearopt.arrays import Array, take
from gearopt.request.presets import with_preset
from gearopt.request.reading import read_request
from gearopt.search.clock import Clock
from gearopt.search.problem import Problem
from gearopt.search.sizing.folding import best_folds
from gearopt.search.sizing.sized import Sized
from gearopt.search.sizing.trains import SizedTrains
from gearopt.search.sizing.widths import narrowest_width
from gearopt.search.strategy.architectures import Tables, architectures
from gearopt.search.strategy.run import Searcher

HEADINGS = [
    "ratio",
    "stages",
    "gearopt, kg",
    "s",
    "least gear volume, then parts",
    "evolution: best, median",
    "s a run",
]
_DUTIES = {2: 20, 3: 60}
_SEEDS, _GENERATIONS = range(3), 150
_BARE_DESIGNS = 1000
_MOST_DRIVER_TEETH = 30
_UNBUILDABLE = 1e6  # kg


def rival_rows() -> Iterator[list[str]]:
    for stages, ratio in _DUTIES.items():
        options = {"preset": "industrial", "ratio": ratio, "stages": stages, "power": "3kW", "input_speed": 1450}
        request, settings = read_request(with_preset(options))
        start = perf_counter()
        run = Searcher(settings, Clock(inf)).run(request)
        least_kg, seconds = run.solutions[0].cost, perf_counter() - start
        problem = Tables(Clock(inf)).problem(request, next(architectures(request, stages)))
        assert problem is not None
        start = perf_counter()
        evolved_kg = [_by_evolution(problem, seed) for seed in _SEEDS]
        each_s, (place, wrapped_kg) = (perf_counter() - start) / len(_SEEDS), _gears_first(problem, options)
        if min(*evolved_kg, wrapped_kg) < least_kg * (1 - 1e-9):
            raise AssertionError(f"a rival beat the optimum for {options}")
        wrapped = (
            f"{_excess(wrapped_kg, least_kg)}, with number {place}"
            if place
            else f"none of {_BARE_DESIGNS} can be built"
        )
        evolved = f"{_excess(min(evolved_kg), least_kg)}, {_excess(median(evolved_kg), least_kg)}"
        yield [str(ratio), str(stages), f"{least_kg:.1f}", f"{seconds:.1f}", wrapped, evolved, f"{each_s:.0f}"]


def _excess(mass_kg: float, least_kg: float) -> str:
    return "no valid design" if mass_kg >= _UNBUILDABLE else f"+{100 * (mass_kg / least_kg - 1):.1f} %"


def _gears_first(problem: Problem, options: Mapping[str, object]) -> tuple[int, float]:
    """Return the place and the mass of the first of the least bulky bare trains that leaves room for its parts."""
    request, settings = read_request(with_preset({**options, "housing": "none", "top": _BARE_DESIGNS}))
    solutions = Searcher(replace(settings, solver="enumerate"), Clock(inf)).run(request).solutions
    masses_kg = _masses_kg(
        problem, np.array([each.rows for each in solutions]), np.array([each.modules for each in solutions])
    )
    places = np.flatnonzero(masses_kg < _UNBUILDABLE)
    return (int(places[0]) + 1, float(masses_kg[places[0]])) if len(places) else (0, inf)


def _by_evolution(problem: Problem, seed: int) -> float:
    """The genes are each stage's teeth, helix and shift, and module. The last wheel follows from the ratio."""
    limits, ratio = problem.request.limits[0], float(problem.request.target.ratio)
    window = problem.request.target.window

    def masses_kg(genes: Array) -> Array:
        drivers, driven, variants, modules = genes.reshape(4, len(problem), -1)
        drivers, driven, modules = (np.rint(each).astype(np.intp) for each in (drivers, driven, modules))
        driven[-1] = np.rint(ratio * drivers.prod(axis=0) / driven[:-1].prod(axis=0))
        rows = np.column_stack(list(map(_rows_of, [problem] * len(problem), driven, drivers, variants)))
        ratios = problem.ratios(rows)
        is_valid = (rows >= 0).all(axis=1) & (ratios >= float(window.low)) & (ratios <= float(window.high))
        found_kg = np.full(len(rows), 10 * _UNBUILDABLE)
        found_kg[is_valid] = _masses_kg(problem, rows[is_valid], modules.T[is_valid])
        return found_kg

    spans = (
        (limits.driver.low, _MOST_DRIVER_TEETH),
        (limits.driven.low, limits.driven.high),
        (0, 1),
        (0, len(limits.sizes.modules_mm) / 2),
    )
    bounds = [span for span in spans for _ in range(len(problem))]
    return differential_evolution(
        masses_kg, bounds, maxiter=_GENERATIONS, vectorized=True, updating="deferred", tol=0, polish=False, seed=seed
    ).fun


def _rows_of(problem: Problem, driven: Array, drivers: Array, variants: Array) -> Array:
    """Return the row that lies so far through those with these teeth; -1 where there is none."""
    owners, rows = problem.tables[0].rows_with(driven, drivers)
    first, count = np.searchsorted(owners, np.arange(len(driven))), np.bincount(owners, minlength=len(driven))
    return np.append(rows, -1)[np.where(count, first + np.minimum(variants * count, count - 1).astype(np.intp), -1)]


def _masses_kg(problem: Problem, rows: Array, modules: Array) -> Array:
    """Each stage has its narrowest face. A train that cannot be built weighs more, the sooner it fails."""
    trains, masses_kg = SizedTrains.unsized(problem, rows), np.full(len(rows), (len(problem) + 1) * _UNBUILDABLE)
    for position, table in enumerate(problem.tables):
        own_rows, module = trains.selections[:, position], modules[trains.origin, position]
        duty = problem.duty(problem.ratios(trains.selections[:, :position]), 1.0)
        sized = Sized(table, own_rows, module, np.ones(len(trains)), duty)
        width_mm = narrowest_width(sized, tuple(table.width_spans(own_rows, sized.module_mm)), exact=True)
        trains, sized = take((trains, replace(sized, width_mm=width_mm)), np.isfinite(width_mm))
        if not len(trains):
            return masses_kg
        trains = trains.with_stage(position, sized)
        masses_kg[trains.origin] -= _UNBUILDABLE
    trains = best_folds(trains, inf)
    masses_kg[trains.origin] = trains.cost
    return masses_kg
