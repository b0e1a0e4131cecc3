"""`gearopt export`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from gearopt.cli.options import Command, given, with_options
from gearopt.errors import InputError, concerning
from gearopt.request.options import OPTIONS
from gearopt.request.train_options import STAGE_OPTIONS
from gearopt.request.values import list_of, quantity

if TYPE_CHECKING:
    from gearopt.report.outline.parts import Part
    from gearopt.train.analysis import Analysis

_EXAMPLES = """
    gearopt export result.json --format dxf --output gears
    gearopt export 16:100,20:96 --module 2 --backlash 0.1 --bore 8,12,12,20 --output gears
    gearopt export 18/27/72 --module 1.5 --face-width 12 --format stl --output gears
"""
# Backlash is the command's own option, as it also thins the gears of planetary sets and racks.
_GEARS = (
    *(option for option in STAGE_OPTIONS if option.name not in ("backlash", "shaft_angle", "worm_diameter")),
    OPTIONS["face_width"],
)
_size = quantity("length", 0, 100_000, "mm")


@click.command("export", cls=Command, examples=_EXAMPLES)
@click.argument("train")
@click.option(
    "--format",
    "file_format",
    type=click.Choice(["svg", "dxf", "stl"], case_sensitive=False),
    default="svg",
    help="dxf and stl need the export extra. [svg]",
)
@click.option("--output", "-o", metavar="DIR", default=".", help="The folder, made if need be. [this one]")
@click.option("--backlash", metavar="B", help="Of each mesh, half from each gear. [the train's, or 0]")
@click.option("--bore", metavar="D|LIST", help="One diameter, or one for each external gear. [none]")
@with_options({"Gears (one value, or one for each stage)": _GEARS})
def command(train: str, file_format: str, output: str, backlash: str | None, bore: str | None, **values: Any) -> None:
    """Write a file for each gear, at true size in millimetres, for cutting or printing.

    TRAIN is a saved result (FILE#2 for its second design), a train file, or teeth as for `analyze`.
    Spur, helical, herringbone, internal and planetary gears and racks have outlines; bevel and worm gears
    are named and left out.
    """
    from gearopt.api.analysis import analyze
    from gearopt.files.writing import write_atomically
    from gearopt.report.outline.formats import writer

    write = writer(file_format)
    analysis = analyze(train, **given(values)).designs[0].analysis
    parts = _parts(analysis, backlash, bore)
    # All are made before any is written, so that a refusal leaves no half of a gearbox behind.
    contents = [write(part) for part in parts]
    folder = _made_folder(output)
    for part, content in zip(parts, contents, strict=True):
        path = folder / f"{part.name}.{file_format}"
        write_atomically(path, content)
        click.echo(f"{path}: {part}")
    for warning in _warnings(analysis, parts):
        click.echo(f"Warning: {warning}.", err=True)


def _parts(analysis: Analysis, backlash: str | None, bore: str | None) -> list[Part]:
    from gearopt.report.outline.parts import parts_of, with_bores

    with concerning("--backlash"):
        parts = parts_of(analysis.stages, None if backlash is None else float(_size(backlash)))
    if not parts:
        raise InputError(f"nothing can be exported: {'; '.join(_left_out(analysis))}.")
    if bore is None:
        return parts
    with concerning("--bore"):
        return with_bores(parts, [float(each) for each in list_of(_size)(bore)])


def _left_out(analysis: Analysis) -> list[str]:
    from gearopt.report.outline.parts import has_outlines

    return [
        f"stage {number} ({result.stage}) is not exported, as {result.stage.type} gears have no flat outline"
        for number, result in enumerate(analysis.stages, start=1)
        if not has_outlines(result)
    ]


def _warnings(analysis: Analysis, parts: list[Part]) -> list[str]:
    warnings = _left_out(analysis)
    warnings += [f"the train fails its check '{check.rule}': {check}" for check in analysis.failures]
    # With a ring, the cure for this is the shortening below.
    warnings += [
        str(check)
        for result in analysis.stages
        for check in result.checks
        if check.rule == "root_form" and not (check.passed or any(gear.internal for gear in result.gears))
    ]
    return warnings + [
        f"the teeth of {part.name} are {part.cut_back_mm:g} mm shorter than analysed, "
        "to clear its pinion's root fillets"
        for part in parts
        if part.cut_back_mm
    ]


def _made_folder(name: str) -> Path:
    from gearopt.files.text import cause_of

    try:
        folder = Path(name).expanduser()
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"--output: {name} cannot be used as a folder ({cause_of(error)}).") from None
    return folder
