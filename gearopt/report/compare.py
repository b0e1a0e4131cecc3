"""Designs side by side, with the best of each row marked."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from math import isclose, isfinite

from rich.console import Console
from rich.text import Text

from gearopt.report.console import print_columns, printable, say
from gearopt.report.terminal import print_calculation, print_warnings
from gearopt.report.words import method_in_words, motion_in_words, ratio_text, values_text
from gearopt.request.target import relative_text
from gearopt.train.findings import Strength
from gearopt.train.result import Design, Result
from gearopt.units import show


@dataclass(frozen=True)
class _Measure:
    label: str
    of: Callable[[Design], float | None]
    kind: str = ""
    best: Callable[[Iterable[float]], float] = min


def _known(values: Iterable[float | None]) -> list[float]:
    return [value for value in values if value is not None and isfinite(value)]


def _least(values: Iterable[float | None]) -> float | None:
    return min(_known(values), default=None)


def _most(values: Iterable[float | None]) -> float | None:
    return max(_known(values), default=None)


def _strengths(design: Design) -> list[Strength]:
    return [stage.strength for stage in design.stages if stage.strength]


def _by_stage(values_mm: Iterable[float], units: str) -> str:
    return values_text(values_mm, "length", units)


_DESCRIPTIONS: dict[str, Callable[[Design], str]] = {
    "modules": lambda d: _by_stage((round(float(s.stage.module_mm), 3) for s in d.stages), "si"),
    "face widths": lambda d: _by_stage((stage.face_width_mm for stage in d.stages), d.analysis.load.units),
    "rated by": lambda d: ", ".join({method_in_words(each.method): None for each in _strengths(d)}),
    "low-confidence strength": lambda d: ", ".join(
        {name: None for each in _strengths(d) for name in each.low_confidence}
    ),
    "input power": lambda d: (
        "" if d.stages[0].power_w is None else show(d.stages[0].power_w, "power", d.analysis.load.units)
    ),
}
_MEASURES = (
    _Measure("total teeth", lambda d: d.analysis.total_teeth),
    _Measure("largest gear, teeth", lambda d: d.analysis.largest_teeth),
    _Measure("gears", lambda d: d.analysis.part_count),
    _Measure("sum of centres", lambda d: d.analysis.centers_mm, "length"),
    _Measure("volume", lambda d: d.analysis.volume_mm3, "volume"),
    _Measure("mass", lambda d: d.analysis.mass_kg, "mass"),
    _Measure("box, longest side", lambda d: max(d.analysis.box_mm), "length"),
    _Measure("box, middle side", lambda d: sorted(d.analysis.box_mm)[1], "length"),
    _Measure("box, shortest side", lambda d: min(d.analysis.box_mm), "length"),
    _Measure("box volume", lambda d: d.analysis.envelope_mm3, "volume"),
    _Measure("least contact ratio", lambda d: _least(stage.contact_ratio for stage in d.stages), best=max),
    _Measure("efficiency, %", lambda d: 100 * d.analysis.efficiency, best=max),
    _Measure(
        "top pitch-line velocity", lambda d: _most(stage.velocity_m_s for stage in d.stages), "velocity"
    ),
    _Measure(
        "top tangential force", lambda d: _most(s.forces.tangential_n for s in d.stages if s.forces), "force"
    ),
    _Measure("top radial force", lambda d: _most(s.forces.radial_n for s in d.stages if s.forces), "force"),
    _Measure("top shaft load", lambda d: _most(shaft.load_n for shaft in d.shafts), "force"),
    _Measure("top thrust", lambda d: _most(shaft.thrust_n for shaft in d.shafts), "force"),
    _Measure(
        "least bending safety", lambda d: _least(min(s.bending_safety) for s in _strengths(d)), best=max
    ),
    _Measure(
        "least pitting safety", lambda d: _least(min(s.pitting_safety) for s in _strengths(d)), best=max
    ),
    _Measure("failed checks", lambda d: len(d.analysis.failures)),
)


def print_comparison(console: Console, result: Result, explain: bool = False) -> None:
    designs = result.designs
    for number, design in enumerate(designs, start=1):
        named = f"{design.label}: " if design.label else ""
        say(console, f"{number}. {named}{design.train} {motion_in_words(design.analysis)}.", "bold", hang=3)
    for note in result.notes:
        say(console, note)
    print_columns(
        console, [(f"train {number}", rows) for number, rows in enumerate(_columns(designs), start=1)]
    )
    console.print()
    say(console, "* marks the best of a row.")
    for number, design in enumerate(designs, start=1):
        for check in design.analysis.failures:
            say(console, f"FAILED {check.rule}: train {number}, {check}.", "bold red", hang=2)
    for number, design in enumerate(designs, start=1):
        if explain:
            print_calculation(console, design.analysis, f"train {number}, ")
        print_warnings(design.analysis.warnings, f"train {number}, ")


def _columns(designs: Sequence[Design]) -> list[dict[str, Text]]:
    units = designs[0].analysis.load.units
    rows = {"ratio": _marked([ratio_text(design.ratio) for design in designs])}
    errors = [design.error for design in designs]
    if _known(errors):
        texts = [
            "-" if error is None else relative_text(error, "+") if error else "exact" for error in errors
        ]
        rows["ratio error"] = _marked(texts, [error and abs(error) for error in errors])
    for label, describe in _DESCRIPTIONS.items():
        if any(texts := [describe(design) for design in designs]):
            rows[label] = _marked(texts)
    for measure in _MEASURES:
        values = [measure.of(design) for design in designs]
        if any(values) or (_known(values) and not measure.kind):
            texts = [_value_text(value, measure.kind, units) for value in values]
            rows[measure.label] = _marked(texts, values, measure.best)
    return [{label: cells[index] for label, cells in rows.items()} for index in range(len(designs))]


def _value_text(value: float | None, kind: str, units: str) -> str:
    return show(value, kind, units) if kind and value is not None else values_text([value])


def _marked(
    texts: Sequence[str], values: Sequence[float | None] = (), best: Callable[[Iterable[float]], float] = min
) -> list[Text]:
    """Return the cells of a row. When all are equal, none is the best."""
    target = best(_known(values) or [0.0])
    wins = [value is not None and isclose(value, target, rel_tol=1e-9) for value in values]
    if all(wins):
        wins = [False] * len(texts)
    return [
        Text(f"* {text}", "bold green") if won else Text(printable(text))
        for text, won in zip(texts, wins, strict=True)
    ]
