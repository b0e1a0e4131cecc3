"""How a box is arranged before it has teeth: its groups, and the pairs that each speed engages."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from gearopt.request.speeds.notation import Structure
from gearopt.request.speeds.request import RULE_QUANTITIES, SpeedsRequest


class Place(NamedTuple):
    """Where a mesh is. The pairs of a group count from the slowest, after any constant mesh."""

    group: int
    pair: int


class Position(NamedTuple):
    """One position of the levers: the speed that it is for, and its meshes from input to output."""

    speed: int  # an index into the request's `wanted`
    places: tuple[Place, ...]


@dataclass(frozen=True)
class Scheme:
    """A group is all the pairs on one centre distance. A fixed stage is a group of one."""

    counts: tuple[int, ...]  # the pairs in each group, with a constant mesh and without a reverse
    positions: tuple[Position, ...]
    layshaft: int | None = None  # the group whose first pair is a constant mesh
    reversing: int | None = None  # the group that has two more meshes, into an idler and out of it

    def pairs_of(self, group: int) -> list[Place]:
        return [Place(group, pair) for pair in range(self.counts[group])]

    def choices_of(self, group: int) -> list[Place]:
        """Return the forward pairs of which one at a time is engaged."""
        return self.pairs_of(group)[group == self.layshaft :]

    @property
    def groups(self) -> range:
        return range(len(self.counts))

    @cached_property
    def reverse(self) -> tuple[Place, ...]:
        if self.reversing is None:
            return ()
        return Place(self.reversing, self.counts[self.reversing]), Place(
            self.reversing, self.counts[self.reversing] + 1
        )

    @cached_property
    def places(self) -> tuple[Place, ...]:
        return (*(place for group in self.groups for place in self.pairs_of(group)), *self.reverse)

    def sides_on_shafts(self, place: Place) -> tuple[int, ...]:
        """Return 0 for a mesh's driver and 1 for its driven gear, unless that is an idler, which has its own pin."""
        return (self.reverse.index(place),) if place in self.reverse else (0, 1)

    def stage_of(self, place: Place) -> int:
        """Count along the flow of power, from 0. A layshaft group is two stages, and an idler adds none."""
        return place.group + (self.layshaft is not None and place > (self.layshaft, 0))

    @property
    def stage_count(self) -> int:
        return len(self.counts) + (self.layshaft is not None)

    def names_in(self, position: Position) -> dict[str, tuple[str, Place]]:
        """Return what each name of a --rule stands for in one speed: a quantity, and its mesh."""
        names = {}
        for place in position.places:
            is_from_idler = place in self.reverse[1:]
            for quantity in ("driven",) if is_from_idler else RULE_QUANTITIES:
                names[f"{quantity}{self.stage_of(place) + 1}"] = quantity, place
        return names

    def leading_to(self, place: Place) -> list[tuple[Place, ...]]:
        """Return each way by which power comes to a mesh."""
        through = (position.places for position in self.positions if place in position.places)
        return list(dict.fromkeys(places[: places.index(place)] for places in through))

    def shareable(self) -> Iterator[tuple[Place, Place]]:
        """Yield each pair with each pair of the next group: the first's driven gear may be the second's driver."""
        for group in self.groups[:-1]:
            yield from ((first, second) for first in self.pairs_of(group) for second in self.pairs_of(group + 1))

    def reordered(self, order: Sequence[int]) -> "Scheme":
        """Return the scheme with its groups in another order, which changes no ratio."""

        def moved(position: Position) -> Position:
            return Position(position.speed, tuple(sorted(moved_to(place, order) for place in position.places)))

        counts = tuple(self.counts[group] for group in order)
        return replace(self, counts=counts, positions=tuple(sorted(map(moved, self.positions))))

    @cached_property
    def structure(self) -> Structure:
        """Return the structural formula of a sliding-gear box; without strides, if its speeds follow none."""
        groups = [group for group in self.groups if self.counts[group] > 1]
        speeds = {tuple(each.places[group].pair for group in groups): each.speed for each in self.positions}
        strides = tuple(speeds[tuple(int(other == group) for other in groups)] for group in groups)
        structure = Structure(tuple(self.counts[group] for group in groups), strides)
        return structure if structure.speed_indices() == speeds else replace(structure, strides=None)


def moved_to(place: Place, order: Sequence[int]) -> Place:
    return Place(order.index(place.group), place.pair)


def sliding_scheme(counts: Sequence[int], speeds: Mapping[tuple[int, ...], int], request: SpeedsRequest) -> Scheme:
    """Return the scheme in which each choice of a pair from every group gives the speed that `speeds` says."""
    before, after = (0,) * request.fixed_before, (0,) * request.fixed_after
    positions = (
        Position(speed, tuple(Place(*each) for each in enumerate((*before, *choice, *after))))
        for choice, speed in speeds.items()
    )
    return Scheme((*[1] * len(before), *counts, *[1] * len(after)), tuple(sorted(positions)))


def vehicle_scheme(request: SpeedsRequest) -> Scheme:
    """Return the one scheme of a layshaft or two-shaft box."""
    box = request.fixed_before
    before = [Place(group, 0) for group in range(box)]
    after = [Place(box + 1 + group, 0) for group in range(request.fixed_after)]
    constant = [Place(box, 0)] if request.layout == "layshaft" else []
    positions, count = [], len(constant)
    for speed in range(len(request.forward)):
        if speed == request.direct:
            positions.append(Position(speed, (*before, *after)))
        else:
            positions.append(Position(speed, (*before, *constant, Place(box, count), *after)))
            count += 1
    if request.has_reverse:
        reverse = Place(box, count), Place(box, count + 1)
        positions.append(Position(len(request.forward), (*before, *constant, *reverse, *after)))
    counts = (*[1] * len(before), count, *[1] * len(after))
    return Scheme(counts, tuple(positions), box if constant else None, box if request.has_reverse else None)
