"""`gearopt presets`."""

import json
from collections.abc import Iterator, Mapping

import click

from gearopt.cli.options import Command
from gearopt.request.options import parse_options
from gearopt.request.presets import PRESETS
from gearopt.units.words import flag

_EXAMPLES = """
    gearopt presets
    gearopt presets servo --json
"""
_WIDTH = 78


@click.command("presets", cls=Command, examples=_EXAMPLES)
@click.argument("names", nargs=-1)
@click.option("--json", "as_json", is_flag=True, help="Print JSON alone.")
def command(names: tuple[str, ...], as_json: bool) -> None:
    """Print each preset, or those in NAMES, as the options that it sets. Any option that you give overrides it."""
    presets = {name: PRESETS[name] for name in [parse_options({"preset": name})["preset"] for name in names] or PRESETS}
    if as_json:
        click.echo(
            json.dumps({"format": 1, "presets": {name: each._asdict() for name, each in presets.items()}}, indent=2)
        )
        return
    for name, preset in presets.items():
        click.echo(click.wrap_text(f"{name}: {preset.description}", _WIDTH, subsequent_indent="  "))
        lines = [""]
        for option in _as_typed(preset.options):
            lines[-1:] = (
                [f"{lines[-1]} {option}"] if len(lines[-1] + option) < _WIDTH - 4 else [lines[-1], f" {option}"]
            )
        click.echo("".join(f"   {line}\n" for line in lines))


def _as_typed(options: Mapping[str, object]) -> Iterator[str]:
    for name, value in options.items():
        for each in value if isinstance(value, list) else [value]:
            yield flag(name) if each is True else f"{flag(name)} {each}"
