"""The gears that a tooth count and a measured outside diameter could belong to, when a standard one does not fit."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from gearopt.gears.standards import tooth_system
from gearopt.request.pair import MEMBERS, PairQuestion
from gearopt.train.pair.relations import Relations
from gearopt.train.pair.rounding import STANDARD_SIZES
from gearopt.units import MM_PER_INCH, show_number

# What makers use. A helix below the least changes the diameter by less than calipers tell.
_LEAST_SHIFT, _MOST_SHIFT = -0.5, 1.0
_LEAST_HELIX_DEG, _MOST_HELIX_DEG = 5, 45
# In modules, on the radius: how far a measured tip or depth may be from its true value.
_TIP_TOLERANCE, _DEPTH_TOLERANCE = 0.03, 0.15
_MOST_SIZES = 6
_NORMAL_SIZES = ("module", "diametral_pitch", "circular_pitch")


@dataclass(frozen=True)
class Fit:
    """One tooth size, and each departure from the standard gear that alone gives the measured diameter."""

    gear: str
    module_mm: float
    shift: float | None
    helix_angle_deg: float | None
    stub: bool

    def __str__(self) -> str:
        ways = [] if self.shift is None else [f"shifted by {round(self.shift, 2):+g}"]
        if self.stub:
            ways.append("with stub teeth")
        if self.helix_angle_deg is not None:
            ways.append(f"with a {self.helix_angle_deg:.2f}° helix")
        pitch = round(float(MM_PER_INCH) / self.module_mm, 6)
        size = f"{show_number(pitch)} DP" if (4 * pitch).is_integer() else f"module {show_number(self.module_mm)}"
        return f"{size} {', or '.join(ways)}"


def fits_of(question: PairQuestion) -> Iterator[Fit]:
    """Yield what fits each measured gear, least shifted first."""
    given = question.given
    stated = {name: given[name] for name in _NORMAL_SIZES if name in given}
    sizes = [Relations(question).follow(stated)["module"]] if stated else list(STANDARD_SIZES)
    if any(name.startswith("transverse") for name in given):
        return
    for gear in MEMBERS[: 1 if question.internal else 2]:
        if f"{gear}_teeth" not in given or f"{gear}_outside_diameter" not in given or f"{gear}_diameter" in given:
            continue
        shifts = {size: _shift(question, gear, size) for size in sizes if _has_the_depth(question, gear, size)}
        if any(abs(shift) <= _TIP_TOLERANCE for shift in shifts.values()):
            continue  # A standard gear fits.
        found = (_fit(question, gear, size) for size in sorted(shifts, key=lambda size: abs(shifts[size])))
        yield from [fit for fit in found if fit][:_MOST_SIZES]


def _pitch_diameter(question: PairQuestion, gear: str, module_mm: Fraction) -> float:
    """Return it in modules, as the measured tips give it for a gear without shift."""
    return float(question.given[f"{gear}_outside_diameter"] / module_mm) - 2 * question.system.addendum


def _shift(question: PairQuestion, gear: str, module_mm: Fraction) -> float:
    true_diameter = question.given[f"{gear}_teeth"] / math.cos(math.radians(question.helix_deg))
    return (_pitch_diameter(question, gear, module_mm) - true_diameter) / 2


def _has_the_depth(question: PairQuestion, gear: str, module_mm: Fraction) -> bool:
    """Neither a shift nor a helix changes the depth of the teeth."""
    root_mm = question.given.get(f"{gear}_root_diameter")
    if root_mm is None:
        return True
    depth = (question.given[f"{gear}_outside_diameter"] - root_mm) / module_mm / 2
    return abs(depth - question.system.addendum - question.system.dedendum) <= _DEPTH_TOLERANCE


def _fit(question: PairQuestion, gear: str, module_mm: Fraction) -> Fit | None:
    shift, helix_deg = _shift(question, gear, module_mm), 0.0
    if shift > 0 and not question.helix_deg:
        helix_deg = math.degrees(
            math.acos(question.given[f"{gear}_teeth"] / _pitch_diameter(question, gear, module_mm))
        )
    shortening = question.system.addendum - tooth_system(20, stub=True).addendum
    fit = Fit(
        gear,
        float(module_mm),
        shift=round(shift, 6) if _LEAST_SHIFT <= shift <= _MOST_SHIFT else None,
        helix_angle_deg=helix_deg if _LEAST_HELIX_DEG <= helix_deg <= _MOST_HELIX_DEG else None,
        stub=abs(shift + shortening) <= _TIP_TOLERANCE,
    )
    return None if fit.shift is None and fit.helix_angle_deg is None else fit
