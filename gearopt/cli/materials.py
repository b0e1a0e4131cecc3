"""`gearopt materials`."""

import json
from dataclasses import asdict

import click

from gearopt.cli.options import Command, with_options
from gearopt.request.options import OPTIONS, parse_options
from gearopt.request.options.search import DISPLAY

_EXAMPLES = """
    gearopt materials
    gearopt materials pom "through-hardened 240 HB"
    gearopt materials --materials mine.toml --units us
"""


@click.command("materials", cls=Command, examples=_EXAMPLES)
@click.argument("names", nargs=-1)
@with_options({"Output": (OPTIONS["materials"], *DISPLAY)})
@click.option("--json", "as_json", is_flag=True, help="Print JSON alone, with every property.")
def command(names: tuple[str, ...], materials: str | None, units: str | None, as_json: bool) -> None:
    """List the materials that --material takes, or describe those in NAMES."""
    from gearopt.files.materials import read_materials
    from gearopt.rating.materials import MATERIALS, find_material
    from gearopt.report.console import make_console
    from gearopt.report.materials import print_materials
    from gearopt.request.service import own_materials

    units = parse_options({"units": units}).get("units", "si")
    own = own_materials({"materials": read_materials(materials)} if materials else {})
    listed = [find_material(name, own) for name in names] or list({**MATERIALS, **own}.values())
    if as_json:
        click.echo(json.dumps({"format": 1, "materials": [asdict(material) for material in listed]}, indent=2))
    else:
        print_materials(make_console(), listed, units, describe=bool(names))
