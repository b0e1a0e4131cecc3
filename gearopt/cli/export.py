"""`gearopt export`."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from gearopt.cli.delivery import STANDARD_OUTPUT, Values, write_output
from gearopt.cli.options import Command, given, with_options
from gearopt.errors import InputError, concerning
from gearopt.files.guard import claim_output
from gearopt.files.text import cause_of, is_file
from gearopt.request.options import OPTIONS
from gearopt.request.train_options import STAGE_OPTIONS
from gearopt.request.values import count, list_of, quantity

if TYPE_CHECKING:
    from gearopt.report.outline.parts import Part
    from gearopt.train.analysis import Analysis

_EXAMPLES = """
    gearopt export result.json --format dxf --output gears
    gearopt export 16:100,20:96 --module 2 --backlash 0.1 --bore 8,12,12,20 --output gears
    gearopt export 18/27/72 --module 1.5 --face-width 12 --format stl --output gears
    gearopt export 104 --diametral-pitch 10
    gearopt export rack --module 2 --rack-length 500
"""
# Backlash is the command's own option, which leaves the centres as they are. The rest is for gears with no outline.
_LEFT_OUT = ("backlash", "shaft_angle", "worm_diameter", "equal_addenda")
_GEARS = (
    *(option for option in STAGE_OPTIONS if option.name not in _LEFT_OUT),
    OPTIONS["face_width"],
)
_size = quantity("length", 0, 100_000, "mm")
_ONE_PART = re.compile(r"(?i)(?P<teeth>\d+)t?(?P<ring>i)?|rack(?:[ :]?(?P<rack_teeth>\d+)t?)?")
# A part on its own is drawn as one of a rack and pinion. So large a pinion suits any tooth system.
_RACK_WITH_ANY_PINION = "100:rack"
_OWN_FAULTS = ("tip_thickness", "no_undercut")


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
@click.option("--rack-teeth", metavar="N", help="Teeth on a rack. [as many as its pinion has]")
@click.option("--rack-length", metavar="L", help="Or its least length.")
@with_options({"Gears (one value, or one for each stage)": _GEARS})
def command(train: str, file_format: str, output: str, **values: Any) -> None:
    """Write a file for each gear, at true size in millimetres, for cutting or printing.

    TRAIN is a saved result (FILE#2 for its second design), a train file, or teeth as for `analyze`.
    One tooth count is a gear alone, and `rack` a rack alone.
    Spur, helical, herringbone, internal and planetary gears and racks have outlines; bevel and worm gears
    are named and left out.
    """
    from gearopt.report.outline.formats import writer

    write = writer(file_format)
    alone = None if is_file(train) else _ONE_PART.fullmatch(train.strip())
    parts, warnings = _one_part(alone, values) if alone else _parts_of_train(train, values)
    parts = _finished(parts, values)
    # All are made and claimed before any is written, so that a refusal leaves no half of a gearbox behind.
    contents = [write(part) for part in parts]
    paths = _claimed_paths(output, [f"{part.name}.{file_format}" for part in parts])
    for path, content in zip(paths, contents, strict=True):
        write_output("--output", path, content)
    for path, part in zip(paths, parts, strict=True):
        click.echo(f"{path}: {part}", err=path == STANDARD_OUTPUT)
    for warning in warnings:
        click.echo(f"Warning: {warning}.", err=True)


def _analysis(train: str, values: Values, **changes: Any) -> Analysis:
    from gearopt.api.analysis import analyze

    options = given({option.name: values[option.name] for option in _GEARS})
    return analyze(train, **(options | changes)).designs[0].analysis


def _outlines(analysis: Analysis, values: Values) -> list[Part]:
    from gearopt.report.outline.parts import parts_of

    with concerning("--backlash"):
        return parts_of(analysis.stages, None if values["backlash"] is None else float(_size(values["backlash"])))


def _parts_of_train(train: str, values: Values) -> tuple[list[Part], list[str]]:
    analysis = _analysis(train, values)
    interferes = any(check.rule == "interference" and not check.passed for check in analysis.checks)
    if interferes:
        # Outlines are always as a cutter leaves them, so they are judged with their undercut.
        with suppress(InputError):
            analysis = _analysis(train, values, generated=True)
    parts = _outlines(analysis, values)
    if not parts:
        raise InputError(f"nothing can be exported: {'; '.join(_left_out(analysis))}.")
    warnings = _warnings(analysis, parts)
    if interferes and {check.rule for check in analysis.failures} == {"min_contact_ratio"}:
        warnings.append("the undercut that avoids interference shortens the contact; use a shift, or more teeth")
    return parts, warnings


def _one_part(named: re.Match[str], values: Values) -> tuple[list[Part], list[str]]:
    teeth = named["teeth"]
    if named["ring"]:
        raise InputError(f"how far a ring's teeth may reach depends on its pinion; name both, as in 20:{teeth}i.")
    analysis = _analysis(f"{teeth}:rack" if teeth else _RACK_WITH_ANY_PINION, values)
    gear, rack = _outlines(analysis, values)
    if teeth:
        faults = [check.message for check in analysis.checks if check.rule in _OWN_FAULTS and not check.passed]
        return [replace(gear, name=f"gear-{gear.profile.teeth}t")], faults
    parts = [replace(rack, name="rack", hand=gear.hand)]
    if named["rack_teeth"]:
        parts = _with_rack_size(parts, {"rack_teeth": named["rack_teeth"], "rack_length": None})
    return parts, []


def _finished(parts: list[Part], values: Values) -> list[Part]:
    from gearopt.report.outline.parts import with_bores

    parts = _with_rack_size(parts, values)
    if values["bore"] is None:
        return parts
    with concerning("--bore"):
        return with_bores(parts, [float(each) for each in list_of(_size)(values["bore"])])


def _with_rack_size(parts: list[Part], values: Values) -> list[Part]:
    from gearopt.report.outline.parts import MOST_RACK_TEETH, with_rack_size

    teeth, length = values["rack_teeth"], values["rack_length"]
    if teeth is not None and length is not None:
        raise InputError("--rack-teeth and --rack-length cannot be used together; keep one.")
    if teeth is not None:
        with concerning("--rack-teeth"):
            return with_rack_size(parts, teeth=count(1, MOST_RACK_TEETH)(teeth))
    if length is not None:
        with concerning("--rack-length"):
            return with_rack_size(parts, length_mm=float(_size(length)))
    return parts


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


def _claimed_paths(output: str, names: list[str]) -> list[str]:
    from gearopt.files.writing import check_writable

    if output == STANDARD_OUTPUT:
        if len(names) > 1:
            raise InputError(f"--output: {len(names)} files cannot all be printed; give a folder.")
        return [STANDARD_OUTPUT]
    folder = _made_folder(output)
    paths = [str(folder / name) for name in names]
    for path in paths:
        claim_output("--output", path)
        with concerning("--output"):
            check_writable(path)
    return paths


def _made_folder(name: str) -> Path:
    try:
        folder = Path(name).expanduser()
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"--output: {name} cannot be used as a folder ({cause_of(error)}).") from None
    return folder
