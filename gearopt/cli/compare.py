"""`gearopt compare`."""

from typing import Any

import click

from gearopt.cli.delivery import deliver
from gearopt.cli.given_trains import analysis_options, typed_options
from gearopt.cli.options import Command

_EXAMPLES = """
    gearopt compare 18:108,21:105 16:100,20:96 --ratio 30
    gearopt compare 20:100 18/27/72 --module 2 --power 3kW --input-speed 1450
    gearopt compare result.json 16:72,16:72 --diametral-pitch 6
    gearopt compare result.json
"""


@click.command("compare", cls=Command, examples=_EXAMPLES)
@click.argument("trains", nargs=-1, required=True)
@analysis_options
def command(trains: tuple[str, ...], **values: Any) -> None:
    """Set trains or saved results side by side, under one load.

    Each of TRAINS is written as for `analyze`. A saved result stands for its best design, or alone for all of
    its designs. Unless a load is given, it is that of the first file that has one.
    """
    from gearopt.api.analysis import compare

    result = compare(*trains, **typed_options(values))

    def print_text() -> None:
        from gearopt.report.compare import print_comparison
        from gearopt.report.console import make_console

        print_comparison(make_console(), result, values["explain"])

    deliver(result, values, print_text)
