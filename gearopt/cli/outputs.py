"""The files that `solve`, `analyze` and `compare` can write beside their printed answer."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

import click

from gearopt.cli.options import Function

if TYPE_CHECKING:
    from gearopt.train.result import Result

_REPORTS = {
    "html": "Write a report with drawings, as one page that works offline.",
    "svg": "Write a scale drawing of the first design.",
    "csv": "Write the candidates, or the parts list of a single design.",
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
    if html or svg or csv:
        import_module("gearopt.report.html")
