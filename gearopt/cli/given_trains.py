"""What `analyze` and `compare` have in common: their options, and how they hand over a result."""

from __future__ import annotations

import json
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from gearopt.cli.options import Function, given, with_options
from gearopt.cli.outputs import report_options, write_reports
from gearopt.request.train_options import ANALYSIS_GROUPS, ANALYSIS_OPTIONS

if TYPE_CHECKING:
    from gearopt.train.result import Result


def analysis_options(function: Function) -> Function:
    function = report_options(function)
    function = click.option("--output", "-o", metavar="FILE", help="Save the result as JSON.")(function)
    function = click.option("--json", "as_json", is_flag=True, help="Print JSON alone.")(function)
    function = click.option("--explain", is_flag=True, help="Show every rating factor.")(function)
    return with_options(ANALYSIS_GROUPS)(function)


def typed_options(values: dict[str, Any]) -> dict[str, Any]:
    """Return those of a command's values that the Python API takes."""
    return given({name: values[name] for name in ANALYSIS_OPTIONS})


def deliver(result: Result, values: dict[str, Any], print_text: Callable[[], None]) -> None:
    """Write the files that are asked for, and print the result."""
    if values["output"]:
        from gearopt.files.text import write_atomically

        write_atomically(values["output"], _json_text(result) + "\n")
    write_reports(result, values["html"], values["svg"], values["csv"])
    if values["as_json"]:
        click.echo(_json_text(result))
    else:
        print_text()


def _json_text(result: Result) -> str:
    return json.dumps(result.to_json(), indent=2, allow_nan=False)
