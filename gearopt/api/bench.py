"""Runs scenarios against their expected answers."""

import signal
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from time import perf_counter
from typing import Any

from gearopt.api.expectation import Expectation, read_expectation
from gearopt.api.published import Published, analyze_published, measure
from gearopt.errors import InputError, concerning
from gearopt.files.scenario import Scenario, find_scenarios, read_scenario
from gearopt.files.text import FilePath
from gearopt.request.reading import read_request
from gearopt.search.answers.synthesis import synthesize


@dataclass(frozen=True)
class Case:
    """A scenario that has been checked and is ready to run."""

    path: Path
    scenario: Scenario
    expectation: Expectation | None
    published: Published | None


@dataclass(frozen=True)
class Outcome:
    """How one scenario went. `verdict` is pass, miss or, where nothing is expected, unchecked."""

    name: str
    file: str
    verdict: str
    misses: tuple[str, ...]
    status: str
    objective: str
    objective_value: float | None
    train: str | None
    published: Published | None
    seconds: float

    @property
    def saving(self) -> float | None:
        """The share of the published design's objective that ours does without."""
        if self.published is None or self.objective_value is None:
            return None
        if not self.published.value:
            return None if self.objective_value else 0.0
        return round(1 - self.objective_value / self.published.value, 9) + 0.0

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"saving": self.saving}


def read_cases(given: Iterable[FilePath] = ()) -> list[Case]:
    """Read every scenario before any is run, so that a broken one is refused at once."""
    return [_case(path) for path in find_scenarios(given)]


def _case(path: Path) -> Case:
    scenario, published = read_scenario(path), None
    with concerning(str(path)):
        request, _ = read_request(scenario.options)
        with concerning("[expected]"):
            expectation = read_expectation(scenario.expected)
        if scenario.published:
            with concerning("[published]"):
                published = analyze_published(scenario.published, scenario.options, request)
    return Case(path, scenario, expectation, published)


def run_cases(cases: Sequence[Case], jobs: int = 1) -> Iterator[Outcome]:
    """Yield the outcomes in the order of the cases, solving up to `jobs` at once."""
    if min(jobs, len(cases)) <= 1:
        yield from map(run_case, cases)
        return
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
    from multiprocessing import get_context

    # A forked copy of a process that has threads can deadlock. Ctrl-C ends the workers without a traceback.
    with ProcessPoolExecutor(
        min(jobs, len(cases)), get_context("spawn"), signal.signal, (signal.SIGINT, signal.SIG_DFL)
    ) as pool:
        try:
            yield from pool.map(run_case, cases)
        except BrokenExecutor:
            raise InputError("--jobs: a worker process died, perhaps for want of memory; use fewer jobs.") from None


def run_case(case: Case) -> Outcome:
    request, _ = read_request(case.scenario.options)
    start = perf_counter()
    with concerning(str(case.path)):
        result = synthesize(case.scenario.options)
    seconds = perf_counter() - start
    misses = () if case.expectation is None else tuple(case.expectation.misses(result))
    verdict = "miss" if misses else "pass"
    if case.expectation is None:
        verdict = "unchecked"
    # A front ends at its closest design.
    best = result.designs[-1 if request.pareto else 0] if result.designs else None
    return Outcome(
        name=case.scenario.name,
        file=str(case.path),
        verdict=verdict,
        misses=misses,
        status=result.status,
        objective="error" if request.closest else request.objective,
        objective_value=None if best is None else measure(best, request),
        train=None if best is None else str(best.train),
        published=case.published,
        seconds=round(seconds, 3),
    )
