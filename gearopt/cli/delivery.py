"""How a command hands over its result: the files asked for, text or JSON, and the exit status."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import click

from gearopt.cli.options import Function
from gearopt.cli.outputs import report_options, write_reports

if TYPE_CHECKING:
    from gearopt.train.result import Result

EXIT_STATUS = {"optimal": 0, "feasible": 0, "passed": 0, "failed": 1, "infeasible": 3, "unknown": 4}


def result_options(function: Function) -> Function:
    function = report_options(function)
    function = click.option("--output", "-o", metavar="FILE", help="Save the result as JSON.")(function)
    function = click.option("--json", "as_json", is_flag=True, help="Print JSON alone.")(function)
    return click.option("--explain", is_flag=True, help="Show every rating factor.")(function)


def deliver(result: Result, values: Mapping[str, Any], print_text: Callable[[], None]) -> None:
    """Print the result before writing files, so that a path that cannot be written loses no long search."""
    if values["as_json"]:
        click.echo(json_text(result.to_json()))
    else:
        print_text()
    if values["output"]:
        from gearopt.files.text import write_atomically

        write_atomically(values["output"], json_text(result.to_json()) + "\n")
    write_reports(result, values["html"], values["svg"], values["csv"])
    click.get_current_context().exit(EXIT_STATUS[result.status])


def json_text(data: object) -> str:
    return json.dumps(data, indent=2, allow_nan=False)
