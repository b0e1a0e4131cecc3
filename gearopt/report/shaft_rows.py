"""What a report says of one shaft."""

from collections.abc import Iterable, Iterator
from math import hypot

from gearopt.report.words import values_text
from gearopt.train.analysis import Analysis
from gearopt.train.geometry.vectors import Vector
from gearopt.units import show


def shaft_role(analysis: Analysis, index: int) -> str:
    """Return "input", "output" or "idler"; nothing for any other shaft."""
    if analysis.shafts[index].is_idler:
        return "idler"
    if index == 0:
        return "input"
    return "output" if index == len(analysis.stages) else ""


def force_rows(forces: Iterable[tuple[str, float, Vector]], units: str) -> Iterator[list[str]]:
    """Turn each (name, place, force) into its name, place, x, y, z and radial force, in order along the shaft."""
    for name, position_mm, force_n in sorted(forces, key=lambda force: force[1]):
        parts_n = *force_n, hypot(*force_n[:2])
        cells = (values_text([round(part, 9)], "force", units) for part in parts_n)
        yield [name, show(position_mm, "length", units), *cells]
