"""The files that `solve`, `analyze` and `compare` can write beside their printed answer."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from gearopt.cli.options import Function
from gearopt.errors import concerning

if TYPE_CHECKING:
    from gearopt.train.result import Result

_REPORTS = {
    "html": "Write a report with drawings, as one page that works offline.",
    "svg": "Write a scale drawing of the first design.",
    "csv": "Write the candidates; from analyze, the parts list.",
}


def report_options(function: Function) -> Function:
    """Add --html, --svg and --csv to a command."""
    for name, text in reversed(_REPORTS.items()):
        function = click.option(f"--{name}", metavar="FILE", help=text)(function)
    return function


def write_reports(
    result: Result, html: str | None = None, svg: str | None = None, csv: str | None = None
) -> None:
    """Write each file that was asked for."""
    if html is not None:
        from gearopt.report.html import report_page

        _write("--html", html, report_page(result))
    if svg is not None:
        from gearopt.report.picture import result_picture

        _write("--svg", svg, result_picture(result))
    if csv is not None:
        from gearopt.report.spreadsheet import result_csv

        _write("--csv", csv, result_csv(result))


def _write(flag: str, path: str, text: str) -> None:
    from gearopt.files.text import write_atomically

    with concerning(flag):
        write_atomically(path, text)
