"""How a command hands over its answer: the files asked for, then text or JSON, and the exit status."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from gearopt.cli.options import Function
from gearopt.errors import InputError, concerning

if TYPE_CHECKING:
    from gearopt.train.results.result import Result

EXIT_STATUS = {"optimal": 0, "feasible": 0, "passed": 0, "failed": 1, "infeasible": 3, "unknown": 4}

_STANDARD_OUTPUT = "-"
_REPORTS = {
    "html": "Write a report with drawings, as one page that works offline.",
    "svg": "Write a scale drawing of the first design.",
    "csv": "Write the candidates; from analyze, the parts list.",
}

Values = Mapping[str, Any]


def result_options(function: Function) -> Function:
    """Add the options of a command whose answer is a `Result`."""
    for name, text in reversed(_REPORTS.items()):
        function = _file_option(f"--{name}", help=text)(function)
    return click.option("--explain", is_flag=True, help="Show every rating factor.")(_json_options(function))


def table_options(function: Function) -> Function:
    """Add the options of a command whose answer is one table."""
    text = "Write the table as CSV; with no FILE, print it alone."
    csv = _file_option("--csv", metavar="[FILE]", is_flag=False, flag_value=_STANDARD_OUTPUT, help=text)
    return _json_options(csv(function))


def check_table_options(values: Values) -> None:
    if values["as_json"] and values["csv"] == _STANDARD_OUTPUT:
        raise InputError("--json and --csv cannot both be printed; give --csv a file.")
    if (values["csv"] or "").lower().endswith(".toml"):
        raise InputError(f"--csv would overwrite {values['csv']}; put --csv last, or give it a .csv file.")


def deliver(result: Result, values: Values, print_text: Callable[[], None]) -> None:
    _hand_over(values, print_text, result.to_json, {name: partial(_report, name, result) for name in _REPORTS})


def deliver_table(
    values: Values, print_text: Callable[[], None], to_json: Callable[[], object], to_csv: Callable[[], str]
) -> None:
    if values["csv"] == _STANDARD_OUTPUT:
        _hand_over(values, lambda: click.echo(to_csv().encode(), nl=False), to_json, {})
    else:
        _hand_over(values, print_text, to_json, {"csv": to_csv})


def _hand_over(
    values: Values,
    print_text: Callable[[], None],
    to_json: Callable[[], object],
    files: Mapping[str, Callable[[], str]],
) -> None:
    """Files come first, since a closed pipe ends the run; but a full disk must not lose a long search."""
    from gearopt.files.writing import write_atomically

    def json_text() -> str:
        return json.dumps(to_json(), indent=2, allow_nan=False) + "\n"

    try:
        for name, content in {"output": json_text, **files}.items():
            if values[name] is not None:
                with concerning(f"--{name}"):
                    write_atomically(values[name], content())
    finally:
        if values["as_json"]:
            click.echo(json_text(), nl=False)
        else:
            print_text()


def _report(name: str, result: Result) -> str:
    if name == "html":
        from gearopt.report.html import report_page

        return report_page(result)
    if name == "svg":
        from gearopt.report.svg import result_svg

        return result_svg(result)
    from gearopt.report.spreadsheet import result_csv

    return result_csv(result)


def _json_options(function: Function) -> Function:
    function = _file_option("--output", "-o", help="Save the result as JSON.")(function)
    return click.option("--json", "as_json", is_flag=True, help="Print JSON alone.")(function)


def _file_option(*flags: str, metavar: str = "FILE", **settings: Any) -> Callable[[Function], Function]:
    return click.option(*flags, metavar=metavar, callback=_refuse_a_bad_path, **settings)


def _refuse_a_bad_path(ctx: click.Context, option: click.Parameter, path: str | None) -> str | None:
    """Say so before the search, not after it."""
    if path is not None:
        from gearopt.files.writing import check_writable

        with concerning(option.opts[0]):
            check_writable(path)
    return path
