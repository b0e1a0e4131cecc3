"""How a command whose answer is one table hands it over: as text, JSON or CSV."""

from collections.abc import Callable, Mapping
from typing import Any

import click

from gearopt.cli.delivery import json_text
from gearopt.cli.options import Function
from gearopt.errors import InputError, concerning

_STANDARD_OUTPUT = "-"


def table_options(function: Function) -> Function:
    function = click.option(
        "--csv",
        metavar="[FILE]",
        is_flag=False,
        flag_value=_STANDARD_OUTPUT,
        help="Write the table as CSV; with no FILE, print it alone.",
    )(function)
    function = click.option("--output", "-o", metavar="FILE", help="Save the result as JSON.")(function)
    return click.option("--json", "as_json", is_flag=True, help="Print JSON alone.")(function)


def check_table_options(values: Mapping[str, Any]) -> None:
    if values["as_json"] and values["csv"] == _STANDARD_OUTPUT:
        raise InputError("--json and --csv cannot both be printed; give --csv a file.")
    if (values["csv"] or "").lower().endswith(".toml"):
        raise InputError(f"--csv would overwrite {values['csv']}; put --csv last, or give it a .csv file.")


def deliver_table(
    values: Mapping[str, Any],
    print_text: Callable[[], None],
    to_json: Callable[[], object],
    to_csv: Callable[[], str],
) -> None:
    """Print before writing files, so that a path that cannot be written loses no long search."""
    from gearopt.files.text import write_atomically

    if values["as_json"]:
        click.echo(json_text(to_json()))
    elif values["csv"] == _STANDARD_OUTPUT:
        click.echo(to_csv().encode(), nl=False)
    else:
        print_text()
    if values["output"] is not None:
        with concerning("--output"):
            write_atomically(values["output"], json_text(to_json()) + "\n")
    if values["csv"] not in (None, _STANDARD_OUTPUT):
        with concerning("--csv"):
            write_atomically(values["csv"], to_csv())
