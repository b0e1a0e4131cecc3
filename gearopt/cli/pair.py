"""`gearopt pair`: the missing quantities of one pair of gears."""

import json
from typing import Any

import click

from gearopt.cli.options import Command, given, with_options
from gearopt.request.pair import PAIR_GROUPS

_EXAMPLES = """
    gearopt pair --teeth 22 --module 6 --input-speed 1200 --output-speed 660
    gearopt pair --ratio 2 --center-distance 500 --circular-pitch 30
    gearopt pair --teeth 30 --outside-diameter 1.598in --units us
"""


@click.command("pair", cls=Command, examples=_EXAMPLES)
@with_options(PAIR_GROUPS)
@click.option("--json", "as_json", is_flag=True, help="Print JSON alone.")
def command(as_json: bool, **options: Any) -> None:
    """Give what you know of a spur or helical pair, and get all that follows from it."""
    from gearopt.api.pair import pair
    from gearopt.report.pair import pair_text

    answer = pair(**given(options))
    click.echo(json.dumps(answer.to_json(), indent=2) if as_json else pair_text(answer))
