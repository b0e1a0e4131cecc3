"""A gearbox of several speeds as data, and the train that each position of its levers makes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import acos, degrees, prod

import numpy as np

from gearopt.arrays import Floats, Pair, choose
from gearopt.gears.cylindrical import Mesh, shift_sum_for
from gearopt.gears.limits import least_shift
from gearopt.gears.standards import ToothSystem
from gearopt.request.speeds.options import MOST_SLACK
from gearopt.train.speeds.scheme import Place, Position, Scheme, moved_to
from gearopt.train.stages import CylindricalStage, Train

# Shift moves a pair apart by one module at most, which makes up for two teeth.
MOST_SHORTFALL = 2
# The two gears of a reverse must miss each other. With four teeth fewer than a pair in mesh, their tips touch.
REVERSE_GAP = 5
SMALLEST_CLUSTER = 3  # that needs a gap: neither gear of a double passes the other's mate


@dataclass(frozen=True)
class Box:
    """`str(box)` is its notation, such as `18:37 22:33 27:28 | 18:48 34:32`."""

    scheme: Scheme
    teeth: Mapping[Place, tuple[int, int]]  # driver and driven
    modules_mm: tuple[Fraction, ...]  # of each group
    system: ToothSystem
    shared: tuple[tuple[Place, Place], ...] = ()  # the driven gear of the first is the driver of the second
    widths_mm: Mapping[Place, float] = field(default_factory=dict)

    def sums(self, group: int) -> list[int]:
        return [sum(self.teeth[place]) for place in self.scheme.pairs_of(group)]

    def spread(self, group: int) -> int:
        return max(self.sums(group)) - min(self.sums(group))

    def center_sum(self, group: int) -> int:
        """Return the tooth sum whose standard centre distance the group has: its largest, if shift allows."""
        sums = self.sums(group)
        return min(max(sums), min(sums) + MOST_SHORTFALL) if self.spread(group) <= MOST_SLACK else max(sums)

    def center_mm(self, group: int) -> Fraction:
        return self.modules_mm[group] * self.center_sum(group) / 2

    @property
    def tooth_sum(self) -> int:
        """The sum of each group's largest tooth sum: the size of the box at one module."""
        return sum(max(self.sums(group)) for group in self.scheme.groups)

    @property
    def centers_mm(self) -> float:
        return float(sum(map(self.center_mm, self.scheme.groups)))

    def ratio(self, places: Iterable[Place]) -> Fraction:
        """Return input speed over output speed across some meshes."""
        return prod((Fraction(self.teeth[place][1], self.teeth[place][0]) for place in places), start=Fraction(1))

    @property
    def joined(self) -> tuple[tuple[Place, ...], ...]:
        """The meshes that have a gear in common, two by two."""
        return (*self.shared, self.scheme.reverse) if self.scheme.reverse else self.shared

    def stage(self, place: Place) -> CylindricalStage:
        """Return one mesh, with the shift that puts it on its group's centre distance."""
        driver, driven = self.teeth[place]
        shift = 0.0, 0.0
        if place not in self.scheme.reverse and self.spread(place.group) <= MOST_SLACK:
            first, second = closing_shifts(driver, driven, self.center_sum(place.group), self.system)
            shift = float(first), float(second)
        module_mm, width_mm = self.modules_mm[place.group], self.widths_mm.get(place)
        return CylindricalStage(driver, driven, module_mm, self.system, shift=shift, face_width_mm=width_mm)

    def mesh(self, place: Place) -> Mesh:
        return Mesh(self.teeth[place], self.system, self.stage(place).shift)

    def train(self, position: Position) -> Train:
        places = position.places
        stages = (
            replace(self.stage(place), on_idler=(before, place) in self.joined)
            for before, place in zip((None, *places), places, strict=False)
        )
        return Train(tuple(stages), tuple(map(self.mesh_angle_deg, places)))

    def mesh_angle_deg(self, place: Place) -> float:
        """Shafts lie in one plane, but a layshaft drives back to the input's axis and an idler stands aside."""
        folded = 180.0 if place.group == self.scheme.layshaft and place.pair else 0.0
        if place not in self.scheme.reverse:
            return folded
        into, out_of = (sum(self.teeth[each]) for each in self.scheme.reverse)
        across = self.center_sum(place.group)
        if place == self.scheme.reverse[0]:
            return folded + _angle_deg(into, across, opposite=out_of)
        return folded - _angle_deg(out_of, across, opposite=into)

    def reordered(self, order: Sequence[int]) -> "Box":
        """Return an unsized box without shared gears, with its groups in another order."""
        teeth = {moved_to(place, order): pair for place, pair in self.teeth.items()}
        return replace(self, scheme=self.scheme.reordered(order), teeth=teeth)

    @property
    def groups(self) -> tuple[tuple[tuple[int, int], ...], ...]:
        return tuple(tuple(self.teeth[place] for place in self.scheme.pairs_of(group)) for group in self.scheme.groups)

    @property
    def reverse(self) -> tuple[int, int, int] | None:
        """Driver, idler and driven gear."""
        if not self.scheme.reverse:
            return None
        (driver, idler), (_, driven) = (self.teeth[place] for place in self.scheme.reverse)
        return driver, idler, driven

    def with_reverse(self, driver: int, idler: int, driven: int) -> "Box":
        into, out_of = self.scheme.reverse
        return replace(self, teeth={**self.teeth, into: (driver, idler), out_of: (idler, driven)})

    def __str__(self) -> str:
        groups: list[list[tuple[int, ...]]] = [list(pairs) for pairs in self.groups]
        if self.reverse:
            groups[self.scheme.reverse[0].group].append(self.reverse)
        return " | ".join(" ".join(":".join(map(str, pair)) for pair in pairs) for pairs in groups)


def closing_shifts(driver: Floats, driven: Floats, center_sum: Floats, system: ToothSystem) -> Pair:
    """Return the shifts that put a pair on the centre distance of another tooth sum.

    The gears take half each; but of a positive sum, the pinion takes as much as saves it from undercut.

    >>> [round(float(shift), 3) for shift in closing_shifts(22, 25, 48, ToothSystem())]
    [0.269, 0.269]
    """
    total = shift_sum_for((driver, driven), np.divide(center_sum, 2), system)
    unspoilt = least_shift(np.minimum(driver, driven), system)
    pinion = np.clip(unspoilt, total / 2, np.maximum(total, 0))
    reduces = np.less_equal(driver, driven)
    return choose(reduces, pinion, total - pinion), choose(reduces, total - pinion, pinion)


def _angle_deg(first: int, second: int, opposite: int) -> float:
    """Return the angle between two sides of a triangle; 0 if they are too short to make one."""
    return degrees(acos(max(-1.0, min(1.0, (first**2 + second**2 - opposite**2) / (2 * first * second)))))
