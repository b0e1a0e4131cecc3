"""`gearopt.thread`."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TypeAlias

from gearopt.errors import InputError
from gearopt.files.lathe import read_lathe_file
from gearopt.files.options import with_files_read
from gearopt.request.lathe import Lathe, read_lathe
from gearopt.request.options import merge_options
from gearopt.request.target import Target
from gearopt.request.threads import THREAD_LISTS, Thread
from gearopt.search.answers.precision import closest_result
from gearopt.search.clock import Clock, Progress
from gearopt.search.strategy.run import Searcher
from gearopt.train.results.chart import Chart, Cut, chart_of
from gearopt.train.results.result import Design
from gearopt.units import Range

GivenThread: TypeAlias = str | float | Fraction
GivenLathe: TypeAlias = str | os.PathLike[str] | None


def thread(
    *threads: GivenThread | Sequence[GivenThread],
    lathe: GivenLathe = None,
    on_progress: Callable[[Progress], None] | None = None,
    **options: object,
) -> Chart:
    """Find the change gears that cut each thread most closely. Of equally close trains, the shortest wins.

    `threads` are pitches (`"1.5mm"`, `"27tpi"`), sizes (`"M8"`) or standard lists (`"metric"`, `"unc"`).
    `lathe` is the path of a lathe file. `options` are those of `gearopt thread`, spelt with underscores;
    they override the file's.

    The chart is a `Result` with a design for each thread that can be cut, and a `Cut` in `cuts` for every
    thread. Its status is that of its worst thread. Bad input raises `InputError`.

    >>> cut = thread("1mm", leadscrew="16tpi", stock="20,30,45,50,55,65").cuts[0]
    >>> cut.design.ratio, round(float(cut.true_pitch_mm), 5)
    (Fraction(143, 90), 0.99913)
    """
    typed = lathe_options(threads, lathe, options)
    machine = read_lathe(typed)
    if not machine.threads:
        raise InputError(
            f"no thread is given; write pitches like 1.5mm and 27tpi, or a list: {', '.join(THREAD_LISTS)}."
        )
    # One searcher, so that the tables of gear pairs are built once for the whole chart.
    searcher = Searcher(machine.settings, Clock(machine.settings.time_limit_s, on_progress))
    return chart_of(machine, [_cut(each, machine, searcher) for each in machine.threads], typed)


def lathe_options(threads: Sequence[object], lathe: GivenLathe, options: Mapping[str, object]) -> dict[str, object]:
    """Return a lathe file's options under the overrides, with the stock read."""
    named = [each for group in threads for each in (group if isinstance(group, list | tuple) else [group])]
    overrides = with_files_read(merge_options(options, {"threads": named or None}))
    return merge_options({} if lathe is None else read_lathe_file(lathe), overrides)


def _cut(wanted: Thread, lathe: Lathe, searcher: Searcher) -> Cut:
    """Try ever more meshes, each time only for a train that is closer than the best so far."""
    target = lathe.target(wanted)
    best: Design | None = None
    proven = True
    for meshes in range(lathe.rules.stages.low, lathe.rules.stages.high + 1):
        result = closest_result(lathe.request(target, meshes), searcher, with_each_side=False)
        proven &= result.status in ("optimal", "infeasible")
        if result.best and (best is None or _miss(result.best, target) < _miss(best, target)):
            best = result.best
            if not _miss(best, target):
                break
            target = _narrowed(target, _miss(best, target))
    if best is None:
        return Cut(wanted, "infeasible" if proven else "unknown")
    design = replace(best, label=wanted.name)
    return Cut(wanted, "optimal" if proven else "feasible", design, lathe.leadscrew.pitch_mm / best.ratio)


def _miss(design: Design, target: Target) -> Fraction:
    return abs(design.ratio - target.ratio)


def _narrowed(target: Target, margin: Fraction) -> Target:
    low, high = max(target.window.low, target.ratio - margin), min(target.window.high, target.ratio + margin)
    return replace(target, window=Range(low, high))
