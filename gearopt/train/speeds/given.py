"""A box that someone gives by its teeth, matched to the speeds that are wanted of it."""

from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import log, prod

from gearopt.errors import InputError
from gearopt.request.speeds.notation import MOST_PAIRS, GivenGroups
from gearopt.request.speeds.request import SpeedsRequest
from gearopt.train.speeds.box import Box
from gearopt.train.speeds.scheme import Place, Position, Scheme, vehicle_scheme
from gearopt.train.speeds.sizing import with_least_modules, with_widths
from gearopt.units.words import counted

_MOST_POSITIONS, _MOST_GROUPS = 64, 8


def given_box(groups: GivenGroups, request: SpeedsRequest, names_modules: bool) -> Box:
    """Return the box, with any modules and widths that are left open chosen for the load."""
    if len(groups) > _MOST_GROUPS:
        raise InputError(f"it has {len(groups)} groups; the limit is {_MOST_GROUPS}.")
    scheme, teeth = _sliding(groups, request) if request.layout == "sliding" else _vehicle(groups, request)
    modules_mm = request.modules_mm
    is_one_each = names_modules and len(modules_mm) == len(groups)
    if not is_one_each and len(modules_mm) > 1 and not request.load.is_loaded:
        raise InputError(f"it has {counted(len(groups), 'group')}; give one module, or one for each.")
    box = Box(scheme, teeth, modules_mm if is_one_each else modules_mm[:1] * len(groups), request.common.system)
    shared = [(first, second) for first, second in scheme.shareable() if teeth[first][1] == teeth[second][0]]
    box = replace(box, shared=tuple(shared[: request.shared]))
    if not request.load.is_loaded:
        return box
    return with_widths(box if is_one_each else with_least_modules(box, request), request)[0]


def _slowest_first(pairs: tuple[tuple[int, ...], ...]) -> list[tuple[int, int]]:
    return sorted(((pair[0], pair[1]) for pair in pairs), key=lambda pair: Fraction(*pair))


def _sliding(groups: GivenGroups, request: SpeedsRequest) -> tuple[Scheme, dict[Place, tuple[int, int]]]:
    counts, speeds = tuple(map(len, groups)), len(request.wanted)
    if any(len(pair) > 2 for group in groups for pair in group):
        raise InputError("an idler belongs to a reverse, which needs --layout layshaft or two-shaft, and --reverse.")
    if not speeds <= prod(counts) <= _MOST_POSITIONS or max(counts) > MOST_PAIRS:
        raise InputError(
            f"groups of {', '.join(map(str, counts))} give {counted(prod(counts), 'speed')}, and {speeds} are wanted. "
            f"Put | between groups, of up to {MOST_PAIRS} pairs."
        )
    teeth = {
        Place(group, pair): each
        for group in range(len(groups))
        for pair, each in enumerate(_slowest_first(groups[group]))
    }

    def log_ratio(places: tuple[Place, ...]) -> float:
        return sum(log(teeth[place][1] / teeth[place][0]) for place in places)

    choices = product(*(range(count) for count in counts))
    ways = sorted(
        (tuple(Place(*each) for each in enumerate(choice)) for choice in choices), key=log_ratio, reverse=True
    )
    matched = _matched([log_ratio(way) for way in ways], [log(wanted.ratio) for wanted in request.wanted])
    return Scheme(counts, tuple(map(Position, matched, ways))), teeth


def _matched(found: list[float], wanted: list[float]) -> list[int]:
    """Match two falling series in order, using all of both, so that the squared misses add up to the least."""
    best: dict[int, tuple[float, list[int]]] = {-1: (0.0, [])}  # by the last speed matched
    for value in found:
        ends = {speed: [best[last] for last in (speed - 1, speed) if last in best] for speed in range(len(wanted))}
        best = {
            speed: (min(earlier)[0] + (value - wanted[speed]) ** 2, [*min(earlier)[1], speed])
            for speed, earlier in ends.items()
            if earlier
        }
    return best[len(wanted) - 1][1]


def _vehicle(groups: GivenGroups, request: SpeedsRequest) -> tuple[Scheme, dict[Place, tuple[int, int]]]:
    scheme, main = vehicle_scheme(request), request.fixed_before
    needed = [count + (group == scheme.reversing) for group, count in enumerate(scheme.counts)]
    if list(map(len, groups)) != needed:
        hints = (
            ", the constant mesh first" * (request.layout == "layshaft") + ", the reverse last" * request.has_reverse
        )
        wanted, found = (" | ".join(map(str, counts)) for counts in (needed, map(len, groups)))
        raise InputError(
            f"this {request.layout} box has {wanted} pairs{hints}, and {found} are given. "
            "Check the teeth, --layout, --reverse and --fixed-stages."
        )
    pairs = [list(group) for group in groups]
    reverse_gears = pairs[main].pop() if request.has_reverse else ()
    if any(len(pair) > 2 for group in pairs for pair in group):
        raise InputError("only a reverse has an idler; write it last in its group, and give --reverse.")
    constant_meshes = int(request.layout == "layshaft")
    pairs[main][constant_meshes:] = _slowest_first(tuple(pairs[main][constant_meshes:]))
    teeth = {
        Place(group, pair): (each[0], each[1]) for group in scheme.groups for pair, each in enumerate(pairs[group])
    }
    if reverse_gears:
        driver, *stated_idler, driven = reverse_gears
        bridging = (max(map(sum, pairs[main])) - driver - driven + 1) // 2
        idler = stated_idler[0] if stated_idler else max(request.teeth.low, bridging)
        teeth |= dict(zip(scheme.reverse, [(driver, idler), (idler, driven)], strict=True))
    return scheme, teeth
