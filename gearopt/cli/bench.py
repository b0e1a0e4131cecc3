"""`gearopt bench`."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from multiprocessing import active_children
from typing import Any, NoReturn

import click

from gearopt.cli.delivery import EXIT_STATUS, check_table_options, deliver_table, table_options
from gearopt.cli.options import Command
from gearopt.cli.shell import INTERRUPTED

_EXAMPLES = """
    gearopt bench
    gearopt bench shigley-reducer
    gearopt bench my-scenarios/ --jobs 4 --csv results.csv
"""


@click.command("bench", cls=Command, examples=_EXAMPLES)
@click.argument("paths", metavar="[PATH]...", nargs=-1)
@click.option("--jobs", "-j", type=click.IntRange(1, 61), default=1, metavar="N", help="Run N at once.")
@table_options
def command(paths: tuple[str, ...], jobs: int, **values: Any) -> None:
    """Run scenarios against their expected answers. The exit status is 1 if any misses.

    PATH is a scenario file, a folder of them, or the name of a bundled one. With none, all those are run.
    """
    from gearopt.api.bench import Outcome, read_cases, run_cases
    from gearopt.report.bench import bench_csv, bench_json, bench_status, print_bench

    check_table_options(values)
    cases = read_cases(paths)
    progress = click.progressbar(
        run_cases(cases, jobs), len(cases), show_pos=True, file=sys.stderr, hidden=not sys.stderr.isatty()
    )
    outcomes: list[Outcome] = []
    try:
        with _stopping_on_interrupt(), progress:
            outcomes.extend(progress)
    except _Stopped:
        click.echo(f"Interrupted after {len(outcomes)} of {len(cases)} scenarios.", err=True)
        if not outcomes:
            sys.exit(INTERRUPTED)
    deliver_table(values, partial(print_bench, outcomes), partial(bench_json, outcomes), partial(bench_csv, outcomes))
    click.get_current_context().exit(
        EXIT_STATUS[bench_status(outcomes)] if len(outcomes) == len(cases) else INTERRUPTED
    )


class _Stopped(BaseException):
    """Ctrl-C, in a form that a search does not take for its own."""


@contextmanager
def _stopping_on_interrupt() -> Iterator[None]:
    """Left to itself, Ctrl-C would end only the search in hand, and the next would start."""

    def stop(*_: object) -> NoReturn:
        for worker in active_children():
            worker.terminate()
        raise _Stopped

    usual = signal.signal(signal.SIGINT, stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
