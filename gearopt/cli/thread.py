"""`gearopt thread`."""

from functools import partial
from typing import Any

import click

from gearopt.cli.delivery import (
    EXIT_STATUS,
    STANDARD_OUTPUT,
    check_table_options,
    deliver_table,
    output_option,
    table_options,
    write_output,
)
from gearopt.cli.options import Command, given, with_options
from gearopt.cli.progress import progress_line
from gearopt.errors import InputError, concerning
from gearopt.files.guard import allow_update
from gearopt.request.lathe import LATHE_GROUPS, LATHE_OPTIONS, read_lathe
from gearopt.request.said_back import said_back
from gearopt.units.words import printable

_EXAMPLES = """
    gearopt thread 1mm 27tpi --leadscrew 16tpi --stock 20,30,45,50,55,60,65,80
    gearopt thread --leadscrew 1.5mm --stock gears.csv --save-lathe mini.toml
    gearopt thread metric unified --lathe mini.toml --csv chart.csv
"""


@click.command("thread", cls=Command, examples=_EXAMPLES)
@click.argument("words", metavar="THREAD...", nargs=-1)
@with_options(LATHE_GROUPS)
@click.option("--lathe", metavar="FILE", help="Read a saved lathe, whose options these override.")
@output_option("--save-lathe", help="Save these options as a lathe file.")
@table_options
def command(words: tuple[str, ...], **values: Any) -> None:
    """Print a lathe's change-gear chart: the closest train for each thread, in mounting order.

    THREAD is a pitch (1.5mm, 27tpi), a size (M8, 1/4-20), a range (0.5..2mm) or a list: metric,
    metric-coarse, metric-fine, unified, unc or unf. The exit status is 3 if a thread has no train.
    """
    from gearopt.api.thread import lathe_options, thread
    from gearopt.files.lathe import lathe_file_text
    from gearopt.files.options import is_saved_result
    from gearopt.report.chart import chart_csv, print_chart, warnings_of

    check_table_options(values)
    threads, lathe = _threads_and_lathe(words, values["lathe"])
    allow_update("--output", lathe, is_saved_result)
    allow_update("--save-lathe", lathe, lambda path: not is_saved_result(path))
    options: dict[str, Any] = lathe_options(threads, lathe, given({key: values[key] for key in LATHE_OPTIONS}))
    if values["save_lathe"] is not None:
        has_threads = bool(read_lathe(options).threads)
        with concerning("--save-lathe"):
            text = lathe_file_text(options)
        write_output("--save-lathe", values["save_lathe"], text)
        if values["save_lathe"] != STANDARD_OUTPUT:
            click.echo(f"Saved the lathe as {values['save_lathe']}.", err=True)
        if not has_threads:
            return
    with progress_line() as on_progress:
        chart = thread(on_progress=on_progress, **options)
    deliver_table(values, partial(print_chart, chart), chart.to_json, partial(chart_csv, chart))
    for note in said_back(options):
        click.echo(printable(note), err=True)
    for warning in warnings_of(chart):
        click.echo(f"Warning: {warning}", err=True)
    click.get_current_context().exit(EXIT_STATUS[chart.status])


def _threads_and_lathe(words: tuple[str, ...], lathe: str | None) -> tuple[list[str], str | None]:
    """A lathe file may stand among the threads. The rest is read as one text, so that `27 tpi` works."""
    files = [word for word in words if word.lower().endswith((".toml", ".json"))]
    text = " ".join(word for word in words if word not in files)
    files += [] if lathe is None else [lathe]
    if len(files) > 1:
        raise InputError(f"two lathes are given, {files[0]} and {files[1]}; keep one.")
    return [text] if text else [], next(iter(files), None)
