"""The figures by which designs are compared. Those that a search can minimise are in `train/results/measures.py`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from math import isfinite

from gearopt.report.words import values_text
from gearopt.train.results.findings import Forces, Strength
from gearopt.train.results.measures import MEASURES
from gearopt.train.results.result import Design
from gearopt.units import show


@dataclass(frozen=True)
class Criterion:
    """`key` names it in a spreadsheet, with its SI unit. `best` picks the better of several values."""

    key: str
    label: str
    of: Callable[[Design], float | None]
    kind: str = ""
    best: Callable[[Iterable[float]], float] = min

    def text(self, design: Design) -> str:
        value = self.of(design)
        if self.kind and value is not None:
            return show(value, self.kind, design.analysis.load.units)
        return values_text([value])


def known(values: Iterable[float | None]) -> list[float]:
    return [value for value in values if value is not None and isfinite(value)]


def strengths(design: Design) -> list[Strength]:
    return [stage.strength for stage in design.stages if stage.strength]


def collides(design: Design) -> bool:
    """Tell whether a gear is in the way of a shaft, where that is only a warning."""
    return any(check.rule == "shaft_clearance" for check in design.analysis.warnings)


def _forces(design: Design) -> list[Forces]:
    return [stage.forces for stage in design.stages if stage.forces]


def _least(values: Iterable[float | None]) -> float | None:
    return min(known(values), default=None)


def _most(values: Iterable[float | None]) -> float | None:
    return max(known(values), default=None)


CRITERIA = (
    Criterion("total_teeth", "total teeth", lambda d: d.analysis.total_teeth),
    Criterion("largest_teeth", "largest gear, teeth", lambda d: d.analysis.largest_teeth),
    Criterion("gears", "gears", lambda d: d.analysis.part_count),
    Criterion("centers_mm", "sum of centres", lambda d: d.analysis.centers_mm, "length"),
    Criterion("volume_mm3", "volume", lambda d: d.analysis.volume_mm3, "volume"),
    Criterion("mass_kg", "mass", lambda d: d.analysis.mass_kg, "mass"),
    Criterion("box_long_mm", "box, longest side", lambda d: max(d.analysis.box_mm), "length"),
    Criterion("box_middle_mm", "box, middle side", lambda d: sorted(d.analysis.box_mm)[1], "length"),
    Criterion("box_short_mm", "box, shortest side", lambda d: min(d.analysis.box_mm), "length"),
    Criterion("envelope_mm3", "box volume", lambda d: d.analysis.envelope_mm3, "volume"),
    Criterion("price", "price", lambda d: MEASURES["cost"].of(d.analysis) or None),
    Criterion("contact_ratio", "least contact ratio", lambda d: _least(s.contact_ratio for s in d.stages), best=max),
    Criterion("efficiency_percent", "efficiency, %", lambda d: 100 * d.analysis.efficiency, best=max),
    Criterion("loss_w", "loss", lambda d: d.analysis.loss_w, "power"),
    Criterion("velocity_m_s", "top pitch-line velocity", lambda d: _most(s.velocity_m_s for s in d.stages), "velocity"),
    Criterion("tangential_n", "top tangential force", lambda d: _most(f.tangential_n for f in _forces(d)), "force"),
    Criterion("radial_n", "top radial force", lambda d: _most(f.radial_n for f in _forces(d)), "force"),
    Criterion("shaft_load_n", "top shaft load", lambda d: _most(shaft.load_n for shaft in d.shafts), "force"),
    Criterion("thrust_n", "top thrust", lambda d: _most(shaft.thrust_n for shaft in d.shafts), "force"),
    Criterion(
        "bending_safety",
        "least bending safety",
        lambda d: _least(min(s.bending_safety) for s in strengths(d)),
        best=max,
    ),
    Criterion(
        "pitting_safety",
        "least pitting safety",
        lambda d: _least(min(s.pitting_safety) for s in strengths(d)),
        best=max,
    ),
    Criterion("failed_checks", "failed checks", lambda d: len(d.analysis.failures)),
)
