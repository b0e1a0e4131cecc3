"""The gears of a design as parts to be made: their teeth, their width, and any bore or rim."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import cycle
from math import ceil, cos, pi

import numpy as np

from gearopt.arrays import Array
from gearopt.errors import InputError, concerning
from gearopt.gears.limits import ROUNDING, least_bore
from gearopt.report.outline.profile import Profile, outline, rack_outline
from gearopt.train.geometry.bodies import RING_RIM_MODULES
from gearopt.train.kinds.base import other_hand
from gearopt.train.results.findings import Gear, StageResult
from gearopt.train.stages import BevelStage, RackStage, WormStage, is_on_idler
from gearopt.units import show

# In modules. Thinner teeth than this leaves are of no use.
_MOST_BACKLASH = 1.0
# Between a bore and the roots, on the diameter, in modules: just enough to keep the two edges apart.
_THINNEST_WALL = 0.02
# From a rack's reference line to its back, in modules.
RACK_DEPTH = 4.0
MOST_RACK_TEETH = 10_000


@dataclass(frozen=True)
class Part:
    """One distinct gear, or a length of rack that has as many teeth as `profile`."""

    name: str
    profile: Profile
    module_mm: float
    face_width_mm: float
    hand: str | None = None
    herringbone: bool = False
    count: int = 1
    bore_mm: float = 0.0
    is_rack: bool = False
    cut_back_mm: float = 0.0  # off the height of a ring's teeth, against the analysed design

    @cached_property
    def edge_mm(self) -> Array:
        """The toothed outline, counter-clockwise, as complex numbers."""
        profile = self.profile
        if not self.is_rack:
            with concerning(self.name):
                return outline(profile) * self.module_mm
        teeth = rack_outline(profile.system, profile.teeth, profile.helix_rad, profile.thinning)
        return np.append(teeth[[0, -1]].real - 1j * RACK_DEPTH, teeth[::-1]) * self.module_mm

    @property
    def pitch_mm(self) -> float:
        """From tooth to tooth, in the plane of the outline."""
        return pi * self.module_mm / cos(self.profile.helix_rad)

    @property
    def takes_bore(self) -> bool:
        return not (self.profile.internal or self.is_rack)

    @property
    def circle_mm(self) -> float:
        """The radius of the round edge: a ring's rim, or a bore. It is 0 where there is none."""
        profile = self.profile
        if not profile.internal:
            return self.bore_mm / 2
        return (profile.pitch_radius + RING_RIM_MODULES + max(0.0, -profile.shift)) * self.module_mm

    def __str__(self) -> str:
        words = [f"{self.profile.teeth} teeth", f"module {self.module_mm:.6g} mm"]
        if self.profile.internal:
            words.append(f"internal, {show(2 * self.profile.tip_radius * self.module_mm, 'length')} inside")
        if self.is_rack:
            words.append(f"{show(self.profile.teeth * self.pitch_mm, 'length')} long")
        if self.profile.shift:
            words.append(f"shift {self.profile.shift:+.4f}")
        if self.profile.helix_rad:
            kind = "herringbone" if self.herringbone else f"{self.hand}-hand helix"
            words.append(f"{kind} {show(np.degrees(self.profile.helix_rad), 'angle')}")
        words.append(f"{show(self.face_width_mm, 'length')} wide")
        if self.bore_mm:
            words.append(f"bore {show(self.bore_mm, 'length')}")
        if self.count > 1:
            words.append(f"make {self.count}")
        return ", ".join(words)


def has_outlines(result: StageResult) -> bool:
    """Tell whether a stage's teeth have one section across their face, as all but bevel and worm teeth do."""
    return not isinstance(result.stage, BevelStage | WormStage)


def profile_of(result: StageResult, gear: Gear, backlash_mm: float | None = None) -> Profile:
    """Return the teeth of a gear of a stage that `has_outlines`, thinned by half of the backlash."""
    stage, mesh = result.stage, result.meshes[0]
    module_mm = float(stage.module_mm)
    if backlash_mm is None:
        backlash_mm = 0.0 if isinstance(stage, BevelStage | WormStage) else stage.backlash_mm
    return Profile(
        teeth=gear.teeth,
        tip_radius=max(gear.outside_diameter_mm / module_mm / 2, _least_tip_radius(result, gear)),
        system=mesh.system if gear.root_radius is None else replace(mesh.system, root_radius=gear.root_radius),
        shift=gear.shift,
        helix_rad=float(mesh.helix_rad),
        thinning=backlash_mm / module_mm / 2,
        internal=gear.internal,
        shaper_tip_radius=gear.root_radius if gear.internal else None,
    )


def parts_of(stages: Sequence[StageResult], backlash_mm: float | None = None) -> list[Part]:
    """Return each distinct gear of the stages that have outlines, from input to output."""
    parts: list[Part] = []
    for number, result in enumerate(stages, start=1):
        if not has_outlines(result):
            continue
        if backlash_mm and backlash_mm > _MOST_BACKLASH * result.stage.module_mm:
            raise InputError(
                f"{show(backlash_mm, 'length')} is more than the module of stage {number}. "
                "A twentieth to a tenth of the module is usual."
            )
        on_idler = is_on_idler(result.stage)
        own = list(_stage_parts(number, result, backlash_mm, parts[-1].hand if on_idler else None))
        if on_idler:
            own[0] = _idler(parts.pop(), own[0])
        parts += own
    return parts


def with_bores(parts: Sequence[Part], bores_mm: Sequence[float]) -> list[Part]:
    """Bore the external gears: all alike, or each to its own diameter."""
    count = sum(part.takes_bore for part in parts)
    if not count:
        raise InputError("a rack has no bore; drop it.")
    if len(bores_mm) not in (1, count):
        names = ", ".join(part.name for part in parts if part.takes_bore)
        raise InputError(f"{len(bores_mm)} bores are given; give one, or {count}: for {names}.")
    each = cycle(bores_mm)
    return [_bored(part, next(each)) if part.takes_bore else part for part in parts]


def with_rack_size(parts: Sequence[Part], teeth: int | None = None, length_mm: float = 0.0) -> list[Part]:
    """Give a rack so many teeth, or the fewest that make it so long."""
    if not any(part.is_rack for part in parts):
        raise InputError("there is no rack; write one like 20:rack, or rack for it alone.")
    return [_sized_rack(part, teeth, length_mm) if part.is_rack else part for part in parts]


def _sized_rack(rack: Part, teeth: int | None, length_mm: float) -> Part:
    teeth = teeth or max(1, ceil(length_mm / rack.pitch_mm - ROUNDING))
    if teeth > MOST_RACK_TEETH:
        raise InputError(f"the rack would have {teeth:,} teeth; the limit is {MOST_RACK_TEETH:,}.")
    return replace(rack, profile=replace(rack.profile, teeth=teeth))


def _least_tip_radius(result: StageResult, gear: Gear) -> float:
    """Return how far in a ring's tips may reach, in modules."""
    if not gear.internal:
        return 0.0
    # A planetary set's first ring is in its second mesh. Any other ring is in its stage's last.
    return float(least_bore(result.meshes[1 if gear.name == "ring" else -1])) / 2


def _stage_parts(number: int, result: StageResult, backlash_mm: float | None, idler_hand: str | None) -> Iterator[Part]:
    stage, herringbone = result.stage, result.stage.type == "herringbone"
    # The hand of a herringbone gear is that of its lower half.
    hand = idler_hand or "right"
    halves = hand, hand if any(gear.internal for gear in result.gears) else other_hand(hand)
    for index, gear in enumerate(result.gears):
        profile, module_mm = profile_of(result, gear, backlash_mm), float(stage.module_mm)
        part = Part(
            name=f"stage{number}-{gear.name}-{gear.teeth}t",
            profile=profile,
            module_mm=module_mm,
            face_width_mm=result.face_width_mm,
            hand=halves[index] if herringbone else gear.hand,
            herringbone=herringbone,
            count=gear.count,
            cut_back_mm=round(profile.tip_radius * module_mm - gear.outside_diameter_mm / 2, 3),
        )
        yield part
    if isinstance(stage, RackStage):
        profile, mating = replace(part.profile, shift=0.0), part.hand and other_hand(part.hand)
        yield replace(part, name=f"stage{number}-rack", profile=profile, hand=mating, is_rack=True)


def _idler(driven: Part, driver: Part) -> Part:
    """Join the two meshes' views of one gear: the shorter and thinner teeth, and the wider face."""
    first, second = driven.profile, driver.profile
    tip_radius = (max if first.internal else min)(first.tip_radius, second.tip_radius)
    return replace(
        driven,
        name=driven.name.replace("driven", "idler"),
        profile=replace(first, tip_radius=tip_radius, thinning=max(first.thinning, second.thinning)),
        cut_back_mm=max(driven.cut_back_mm, driver.cut_back_mm),
        face_width_mm=max(driven.face_width_mm, driver.face_width_mm),
    )


def _bored(part: Part, bore_mm: float) -> Part:
    if bore_mm and bore_mm > (2 * part.profile.root_radius - _THINNEST_WALL) * part.module_mm:
        raise InputError(
            f"a bore of {show(bore_mm, 'length')} cuts into the teeth of {part.name}, whose root diameter is "
            f"{show(2 * part.profile.root_radius * part.module_mm, 'length')}. Give a smaller one, or a list "
            "with one for each gear."
        )
    return replace(part, bore_mm=bore_mm)
