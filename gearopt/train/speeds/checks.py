"""The rules of a box as a whole, checked without the search. Each speed has the checks of a train besides."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from math import gcd

from gearopt.errors import InputError
from gearopt.gears.limits import is_undercut
from gearopt.request.rules.evaluation import holds
from gearopt.request.speeds.options import MOST_SLACK
from gearopt.request.speeds.request import SpeedsRequest
from gearopt.request.target import relative_text
from gearopt.train.geometry.layout import gap_clears
from gearopt.train.results.findings import Check, Severity
from gearopt.train.speeds.box import REVERSE_GAP, SMALLEST_CLUSTER, Box
from gearopt.train.speeds.names import shaft_name
from gearopt.train.speeds.scheme import Place, Scheme
from gearopt.train.speeds.shafts import gap_mm, passings, roots_on_shafts
from gearopt.units import show, show_number
from gearopt.units.words import counted


def box_checks(box: Box, request: SpeedsRequest) -> Iterator[Check]:
    """Yield a check for each rule in force: one that passes, or one for each place where it is broken."""
    rules = [
        ("tolerance", f"every speed is met {request.tolerance}", _missed_speeds),
        ("sum_slack", "the pairs of each group have one centre distance", _unequal_sums),
        ("teeth", "no gear has too few or too many teeth", _gears_out_of_range),
        ("max_sum", f"no pair has over {request.max_sum} teeth", _large_sums),
        ("max_reduction", f"no pair reduces by over {show_number(request.max_reduction)}", _large_reductions),
        ("max_step_up", f"no pair steps up by over {show_number(request.max_step_up)}", _large_step_ups),
    ]
    optional = [
        (request.cluster_gap, ("cluster_gap", "every cluster has room to slide", _crowded_clusters)),
        (request.shared, ("shared", f"{counted(request.shared, 'gear')} shared", _unshared)),
        (request.has_reverse, ("reverse", "the reverse gears miss each other", _faults_of_the_reverse)),
        (request.common.coprime, ("coprime", "no pair has a common factor", _common_factors)),
        (request.common.no_undercut, ("no_undercut", "no gear is undercut", _undercut_gears)),
        (request.rules, ("rule", "every --rule holds in every speed", _broken_rules)),
        (request.load.is_loaded, ("shaft_fit", "every root circle is wider than its shaft", _thin_gears)),
    ]
    for name, in_words, find_faults in rules + [rule for in_force, rule in optional if in_force]:
        faults = list(dict.fromkeys(find_faults(box, request)))
        yield from [Check(name, False, fault) for fault in faults] or [Check(name, True, in_words)]
    yield from _shaft_clearance(box, request)
    if request.layout == "sliding" and not request.load.is_loaded:
        yield from _order_of_reductions(box)


def refuse_idle_rules(schemes: Sequence[Scheme], request: SpeedsRequest) -> None:
    """A rule on a stage that no speed has would hold unnoticed."""
    in_use = [scheme.names_in(position).keys() for scheme in schemes for position in scheme.positions]
    for rule in request.rules:
        if in_use and not any(rule.names <= names for names in in_use):
            stages = counted(max(scheme.stage_count for scheme in schemes), "stage")
            raise InputError(f"--rule: '{rule.text}' names a stage that this box lacks; it has {stages}.")


def _order_of_reductions(box: Box) -> Iterator[Check]:
    """Under a load, the rating says what an early reduction costs."""
    ratios = {group: box.ratio([Place(group, 0)]) for group in box.scheme.groups if box.scheme.counts[group] > 1}
    if (largest := max(ratios.values())) > max(ratios[max(ratios)], Fraction(1)):
        found = f"the largest reduction, {show_number(largest, 3)}, is not in the last group"
        yield Check(
            "reduction_order", False, f"{found}, so the shafts after it carry more torque than they need", "warning"
        )


def _shaft_clearance(box: Box, request: SpeedsRequest) -> Iterator[Check]:
    """Unless a clearance is asked for, a shaft may stop short of a gear that is in its way."""
    wanted_mm, units = request.shaft_clearance, request.load.units
    severity: Severity = "warning" if wanted_mm is None else "failure"
    gaps_mm = {passing: gap_mm(passing, box, request) for passing in passings(box.scheme)}
    # Of the gears on one shaft, the largest speaks for all.
    nearest = {(each.shaft, each.side): each for each in sorted(gaps_mm, key=gaps_mm.__getitem__, reverse=True)}
    too_near = sorted(each for each in nearest.values() if not gap_clears(gaps_mm[each], wanted_mm or 0.0))
    for passing in too_near:
        place, side, shaft, _ = passing
        gear = f"the {box.teeth[place][side]}-tooth gear on shaft {shaft_name(box.scheme.stage_of(place) + side)}"
        other = f"{'' if request.load.is_loaded else 'the axis of '}shaft {shaft_name(shaft)}"
        gap = show(abs(gaps_mm[passing]), "length", units, digits=3)
        found = f"clears {other} by only {gap}" if gaps_mm[passing] > 0 else f"reaches {gap} across {other}"
        advice = ", which must stop short of it; --shaft-clearance forbids that" if wanted_mm is None else ""
        yield Check("shaft_clearance", False, f"{gear} {found}{advice}", severity)
    if gaps_mm and not too_near:
        yield Check("shaft_clearance", True, "every gear clears the shafts beside it", severity)


def _value_of(box: Box, quantity: str, place: Place) -> float:
    """Return what a name in a --rule stands for."""
    lengths_mm = {"module": box.modules_mm[place.group], "center": box.center_mm(place.group)}
    return float(lengths_mm[quantity]) if quantity in lengths_mm else box.teeth[place][quantity == "driven"]


def _pair(box: Box, place: Place) -> str:
    return "{}:{}".format(*box.teeth[place])


def _missed_speeds(box: Box, request: SpeedsRequest) -> Iterator[str]:
    for speed, places in box.scheme.positions:
        wanted, ratio = request.wanted[speed], box.ratio(places)
        if ratio not in wanted.window:
            value = show(wanted.value, "speed") if request.in_rpm else f"the ratio {show_number(wanted.value)}"
            yield f"{value} is missed by {relative_text(wanted.error(ratio), '+')}, and must be met {request.tolerance}"


def _unequal_sums(box: Box, request: SpeedsRequest) -> Iterator[str]:
    for group in box.scheme.groups:
        if (spread := box.spread(group)) > request.sum_slack:
            cure = f"allow profile shift with --sum-slack {spread}"
            if spread > MOST_SLACK:
                cure = "that takes a second module or a helix, so each pair is analysed on its own centres"
            yield f"the tooth sums of group {group + 1} differ by {spread}; {cure}"


def _gears_out_of_range(box: Box, request: SpeedsRequest) -> Iterator[str]:
    for teeth in (teeth for pair in box.teeth.values() for teeth in pair if teeth not in request.teeth):
        limit = f"under {request.teeth.low}" if teeth < request.teeth.low else f"over {request.teeth.high}"
        yield f"a gear has {teeth} teeth, {limit}"


def _large_sums(box: Box, request: SpeedsRequest) -> Iterator[str]:
    for group in box.scheme.groups:
        if (largest := max(box.sums(group))) > request.max_sum:
            yield f"group {group + 1} has a tooth sum of {largest}, over {request.max_sum}"


def _ratios(box: Box) -> Iterator[tuple[str, Fraction]]:
    """Yield each pair with its ratio. A reverse counts from its driver to its driven gear, too."""
    yield from ((_pair(box, place), box.ratio([place])) for place in box.scheme.places)
    if box.reverse:
        yield ":".join(map(str, box.reverse)), box.ratio(box.scheme.reverse)


def _large_reductions(box: Box, request: SpeedsRequest) -> Iterator[str]:
    for pair, ratio in _ratios(box):
        if ratio > request.max_reduction:
            yield f"{pair} reduces by {show_number(ratio)}, over {show_number(request.max_reduction)}"


def _large_step_ups(box: Box, request: SpeedsRequest) -> Iterator[str]:
    for pair, ratio in _ratios(box):
        if 1 / ratio > request.max_step_up:
            yield f"{pair} steps up by {show_number(1 / ratio)}, over {show_number(request.max_step_up)}"


def _crowded_clusters(box: Box, request: SpeedsRequest) -> Iterator[str]:
    """Shift enlarges a gear by no more than its sum falls short, so unequal sums widen the gap by their spread."""
    for group in box.scheme.groups:
        if box.scheme.counts[group] >= SMALLEST_CLUSTER and box.spread(group) <= MOST_SLACK:
            needed = request.cluster_gap + box.spread(group)
            for slower, faster in pairwise(box.scheme.pairs_of(group)):
                if (gap := box.teeth[faster][0] - box.teeth[slower][0]) < needed:
                    pairs = f"{_pair(box, slower)} and {_pair(box, faster)}"
                    yield f"the drivers of {pairs} differ by {gap}, and a cluster needs {needed} teeth to slide"


def _unshared(box: Box, request: SpeedsRequest) -> Iterator[str]:
    def is_one_gear(first: Place, second: Place) -> bool:
        same_module = box.modules_mm[first.group] == box.modules_mm[second.group]
        return same_module and box.teeth[first][1] == box.teeth[second][0]

    if (count := sum(is_one_gear(*places) for places in box.shared)) < request.shared:
        yield f"{counted(count, 'gear')} can be shared, not {request.shared}"


def _faults_of_the_reverse(box: Box, request: SpeedsRequest) -> Iterator[str]:
    assert box.reverse is not None
    driver, idler, driven = box.reverse
    across = box.center_sum(box.scheme.reverse[0].group)
    if driver + driven > across - REVERSE_GAP:
        yield (
            f"the reverse gears of {driver} and {driven} teeth touch; "
            f"on these centres they may have {across - REVERSE_GAP} between them"
        )
    if driver + driven + 2 * idler < across:
        yield f"an idler of {idler} teeth cannot reach both reverse gears"


def _common_factors(box: Box, request: SpeedsRequest) -> Iterator[str]:
    return (f"{_pair(box, place)} has a common factor" for place, pair in box.teeth.items() if gcd(*pair) > 1)


def _undercut_gears(box: Box, request: SpeedsRequest) -> Iterator[str]:
    for place in box.scheme.places:
        if any(is_undercut(box.mesh(place))):
            yield f"a gear of {_pair(box, place)} is undercut"


def _broken_rules(box: Box, request: SpeedsRequest) -> Iterator[str]:
    for position in box.scheme.positions:
        values = {name: _value_of(box, *meaning) for name, meaning in box.scheme.names_in(position).items()}
        for rule in request.rules:
            if rule.names <= values.keys() and not holds(rule.condition, values):
                found = ", ".join(f"{name} = {values[name]:g}" for name in sorted(rule.names))
                yield f"'{rule.text}' is broken by {found}"


def _thin_gears(box: Box, request: SpeedsRequest) -> Iterator[str]:
    for place in box.scheme.places:
        for sizes_mm in roots_on_shafts(place, box, request):
            if sizes_mm[0] <= sizes_mm[1]:
                root, shaft = (show(size, "length", request.load.units) for size in sizes_mm)
                yield f"in {_pair(box, place)} a root circle of {root} is no wider than its {shaft} shaft"
