"""The schemes that could give the speeds wanted, and what each implies about the steps within a group."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, islice, permutations, product
from math import prod
from typing import TypeAlias

from gearopt.request.speeds.notation import Structure
from gearopt.request.speeds.request import SpeedsRequest
from gearopt.train.speeds.scheme import Place, Scheme, sliding_scheme, vehicle_scheme
from gearopt.units import Range

Choice: TypeAlias = tuple[int, ...]
"""A pair from each sliding group."""
Steps: TypeAlias = dict[tuple[Place, Place], Range[Fraction]]
"""For a slower and a faster pair of one group, the first's ratio over the second's."""

_CLUSTERS = (3, 2)
_MOST_GROUPS = 4
_MOST_OVERLAP = 1.4  # lever positions for each speed
# Beyond these, only the orders of structural formulas are tried.
_MOST_ORDERS, _MOST_TRIALS = 100, 20_000
_FLOAT_MARGIN = 1 + 1e-9


@dataclass(frozen=True)
class Schemes:
    """One of each set of schemes that differ only in the order of their groups."""

    found: tuple[Scheme, ...]
    has_every_order: bool  # in which lever positions could give the speeds, and not only those of formulas


def schemes_for(request: SpeedsRequest) -> Schemes:
    if request.layout != "sliding":
        return Schemes((vehicle_scheme(request),), True)
    found, has_every_order = [], True
    for structure in structures(request):
        orders = None
        if structure.strides is None and prod(structure.counts) == len(request.wanted):
            orders = _Orders(structure.counts, request).every_one()
        has_every_order &= orders is not None
        if orders is None:
            orders = [formula.speed_indices() for formula in _formulas(structure, len(request.wanted))]
        found += [sliding_scheme(structure.counts, speeds, request) for speeds in orders]
    return Schemes(tuple(found), has_every_order)


def structures(request: SpeedsRequest) -> list[Structure]:
    """Return the one asked for; or the doubles and triples that give the speeds, overlapping only if they must."""
    if request.structure is not None:
        return [request.structure]
    speeds = len(request.wanted)
    every = overlapping_structures(speeds, _MOST_OVERLAP)
    return [each for each in every if prod(each.counts) == speeds] or every


def overlapping_structures(speeds: int, most_overlap: float) -> list[Structure]:
    """Return the doubles and triples that have from one to `most_overlap` lever positions for each speed."""
    return [
        Structure(counts)
        for groups in range(1, _MOST_GROUPS + 1)
        for counts in combinations_with_replacement(_CLUSTERS, groups)
        if speeds <= prod(counts) <= most_overlap * speeds
    ]


def _formulas(structure: Structure, speeds: int) -> Iterator[Structure]:
    """Yield each choice of strides that leaves no speed out. Groups of one size take theirs in rising order."""
    if structure.strides is not None:
        yield structure
        return
    counts = structure.counts
    alike = [
        (first, second) for first, second in combinations(range(len(counts)), 2) if counts[first] == counts[second]
    ]

    def strides_from(group: int, left: int) -> Iterator[tuple[int, ...]]:
        if group == len(counts):
            yield from [()] if left == 0 else []
            return
        for stride in range(1, left // (counts[group] - 1) + 1):
            yield from ((stride, *rest) for rest in strides_from(group + 1, left - stride * (counts[group] - 1)))

    for strides in strides_from(0, speeds - 1):
        formula = Structure(counts, strides)
        is_first_of_its_kind = all(strides[first] <= strides[second] for first, second in alike)
        if is_first_of_its_kind and len(set(formula.speed_indices().values())) == speeds:
            yield formula


_StepBounds: TypeAlias = dict[tuple[int, int, int], tuple[float, float]]  # by group, slower and faster pair


@dataclass
class _Orders:
    """Hands out the speeds to the lever positions, slowest first, while the steps within each group agree.

    Speeds in a geometric series come out as the structural formulas. Other lists may allow other orders.
    """

    counts: Sequence[int]
    request: SpeedsRequest
    _trials: int = 0
    _speeds: dict[Choice, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._choices = list(product(*map(range, self.counts)))
        self._windows = [(float(each.window.low), float(each.window.high)) for each in self.request.wanted]

    def every_one(self) -> list[dict[Choice, int]] | None:
        """Return the speed of each position in every possible order; None if they are too many."""
        orders = list(islice(self._completions({}), _MOST_ORDERS + 1))
        return None if len(orders) > _MOST_ORDERS or self._trials > _MOST_TRIALS else orders

    def _completions(self, bounds: _StepBounds) -> Iterator[dict[Choice, int]]:
        if len(self._speeds) == len(self._choices):
            yield dict(self._speeds)
        for choice in filter(self._may_be_next, self._choices):
            self._trials += 1
            if self._trials <= _MOST_TRIALS and (narrowed := self._narrowed(bounds, choice)) is not None:
                self._speeds[choice] = len(self._speeds)
                yield from self._completions(narrowed)
                del self._speeds[choice]

    def _may_be_next(self, choice: Choice) -> bool:
        if choice in self._speeds:
            return False
        moved = [group for group, pair in enumerate(choice) if pair]
        if any(_with(choice, group, choice[group] - 1) not in self._speeds for group in moved):
            return False
        # Groups of one size could swap places, so the earlier one takes the smaller first step.
        earlier = [other for group in moved for other in range(group) if self.counts[other] == self.counts[group]]
        return sum(choice) > 1 or all(_with(self._choices[0], other, 1) in self._speeds for other in earlier)

    def _narrowed(self, bounds: _StepBounds, choice: Choice) -> _StepBounds | None:
        bounds, (low, high) = dict(bounds), self._windows[len(self._speeds)]
        for group, faster in enumerate(choice):
            for slower in range(faster):
                slower_low, slower_high = self._windows[self._speeds[_with(choice, group, slower)]]
                least, most = bounds.get((group, slower, faster), (1.0, float("inf")))
                least, most = max(least, slower_low / high), min(most, slower_high / low)
                if least > most * _FLOAT_MARGIN:
                    return None
                bounds[group, slower, faster] = least, most
        return bounds


def _with(choice: Choice, group: int, pair: int) -> Choice:
    return (*choice[:group], pair, *choice[group + 1 :])


def steps_of(scheme: Scheme, request: SpeedsRequest) -> Steps:
    """Return what all the speeds together allow of each step. Two that differ in one pair alone bound it."""
    steps: Steps = {}
    for first, second in combinations(scheme.positions, 2):
        if len(first.places) != len(second.places):
            continue
        changes = [places for places in zip(first.places, second.places, strict=True) if places[0] != places[1]]
        if len(changes) == 1 and changes[0][0].group == changes[0][1].group:
            slower, faster = request.wanted[first.speed].window, request.wanted[second.speed].window
            least, most = slower.low / faster.high, slower.high / faster.low
            known = steps.get(changes[0], Range(Fraction(1), most))
            steps[changes[0]] = Range(max(least, known.low), min(most, known.high))
    return steps


def least_span(scheme: Scheme, request: SpeedsRequest) -> Fraction | None:
    """Return the least that the widest group spans, slowest pair over fastest; None if the steps cannot agree."""
    steps = steps_of(scheme, request).values()
    if any(step.low > step.high for step in steps):
        return None
    return max((step.low for step in steps), default=Fraction(1))


def in_every_order(scheme: Scheme, request: SpeedsRequest) -> list[Scheme]:
    return list(dict.fromkeys(scheme.reordered(order) for order in group_orders(scheme, request)))


def group_orders(scheme: Scheme, request: SpeedsRequest) -> Iterator[tuple[int, ...]]:
    """Yield the orders in which the sliding groups may stand. A structure that is asked for keeps its own."""
    structure = request.structure
    if request.layout != "sliding" or (structure and structure.strides):
        yield tuple(scheme.groups)
        return
    first, last = request.fixed_before, len(scheme.counts) - request.fixed_after
    for sliding in permutations(range(first, last)):
        if structure is None or tuple(scheme.counts[group] for group in sliding) == structure.counts:
            yield (*range(first), *sliding, *range(last, len(scheme.counts)))
