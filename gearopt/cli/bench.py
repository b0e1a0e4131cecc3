"""`gearopt bench`."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, NoReturn

import click

from gearopt.cli.delivery import EXIT_STATUS, check_table_options, deliver_table, table_options
from gearopt.cli.options import Command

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
    from gearopt.api.bench import read_cases, run_cases
    from gearopt.report.bench import bench_csv, bench_json, bench_status, print_bench

    check_table_options(values)
    cases = read_cases(paths)
    progress = click.progressbar(
        run_cases(cases, jobs), len(cases), show_pos=True, file=sys.stderr, hidden=not sys.stderr.isatty()
    )
    with _aborting_on_interrupt(), progress:
        outcomes = list(progress)
    deliver_table(values, partial(print_bench, outcomes), partial(bench_json, outcomes), partial(bench_csv, outcomes))
    click.get_current_context().exit(EXIT_STATUS[bench_status(outcomes)])


@contextmanager
def _aborting_on_interrupt() -> Iterator[None]:
    """Left to itself, Ctrl-C would end only the search in hand, and the next would start."""

    def abort(*_: object) -> NoReturn:
        raise click.Abort

    usual = signal.signal(signal.SIGINT, abort)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
