"""The constraints of a box, one function for each rule."""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from itertools import pairwise, product
from math import ceil, floor

import numpy as np
from ortools.sat.python import cp_model

from gearopt.errors import InputError
from gearopt.search.model.conditions import Quantity, add_condition
from gearopt.search.model.window import outer_window
from gearopt.search.speeds.capacity import Options
from gearopt.search.speeds.pairs import Pairs
from gearopt.search.speeds.schemes import steps_of
from gearopt.search.speeds.variables import DRIVEN, DRIVER, LOG_SCALE, BoxVariables, Gear
from gearopt.train.speeds.box import MOST_SHORTFALL, REVERSE_GAP, SMALLEST_CLUSTER
from gearopt.train.speeds.scheme import Place
from gearopt.train.speeds.shafts import passings
from gearopt.units import Range

_LARGEST_INTEGER = 2**51
_FEWEST_DENOMINATORS = 16


def one_center_distance(box: BoxVariables) -> None:
    for group, largest in enumerate(box.largest_sums):
        sums = [box.sum_of(place) for place in box.scheme.pairs_of(group)]
        for each in sums:
            box.model.add_linear_constraint(largest - each, 0, box.request.sum_slack)
        if box.request.sum_slack:
            box.model.add_max_equality(largest, sums)
        if box.center_sums[group] is not largest:
            box.model.add_min_equality(box.center_sums[group], [largest, *(each + MOST_SHORTFALL for each in sums)])


def limits_on_each_pair(box: BoxVariables) -> None:
    for place in box.scheme.places:
        _quotient_within(box, (Gear(place, DRIVEN),), (Gear(place, DRIVER),), box.request.pair_ratios)


def every_speed_in_its_window(box: BoxVariables) -> None:
    for speed, places in box.scheme.positions:
        if places:
            window = box.request.wanted[speed].window
            _quotient_within(box, box.gears(places, DRIVEN), box.gears(places, DRIVER), window)


def steps_within_groups(box: BoxVariables) -> None:
    """The windows imply these, but they involve one group only, and so decide the hard cases."""
    for (slower, faster), step in steps_of(box.scheme, box.request).items():
        over, under = (Gear(slower, DRIVEN), Gear(faster, DRIVER)), (Gear(slower, DRIVER), Gear(faster, DRIVEN))
        _quotient_within(box, over, under, step)
        box.model.add(box.product(over) > box.product(under))


def room_to_slide(box: BoxVariables) -> None:
    if not box.request.cluster_gap:
        return
    for group in box.scheme.groups:
        places = box.scheme.pairs_of(group)
        for slower, faster in pairwise(places) if len(places) >= SMALLEST_CLUSTER else ():
            gap = box.teeth[faster][DRIVER] - box.teeth[slower][DRIVER]
            for place in places if box.request.sum_slack else ():
                box.model.add(gap >= box.request.cluster_gap + box.largest_sums[group] - box.sum_of(place))
            box.model.add(gap >= box.request.cluster_gap)


def shared_gears(box: BoxVariables) -> None:
    """A shared gear is fixed to its shaft, so the gears that meet it must slide, and cannot be shared too."""
    if not box.request.shared:
        return
    box.model.add(sum(box.is_shared.values()) == box.request.shared)
    for (first, second), is_shared in box.is_shared.items():
        box.model.add(box.teeth[first][DRIVEN] == box.teeth[second][DRIVER]).only_enforce_if(is_shared)
        box.model.add(box.modules[first.group] == box.modules[second.group]).only_enforce_if(is_shared)
        for (other_first, other_second), other in box.is_shared.items():
            is_one_gear_twice = (first == other_first) != (second == other_second)
            is_fixed_at_both_ends = second == other_first and box.scheme.counts[second.group] > 1
            if is_one_gear_twice or is_fixed_at_both_ends:
                box.model.add_at_most_one(is_shared, other)


def reverse_through_an_idler(box: BoxVariables) -> None:
    if not box.scheme.reverse:
        return
    into, out_of = box.scheme.reverse
    (driver, idler), driven = box.teeth[into], box.teeth[out_of][DRIVEN]
    across = box.center_sums[into.group]
    box.model.add(driver + driven <= across - REVERSE_GAP)
    box.model.add(driver + driven + 2 * idler >= across)
    _quotient_within(box, (Gear(out_of, DRIVEN),), (Gear(into, DRIVER),), box.request.pair_ratios)
    # Under load the idler would otherwise grow without limit, as it adds nothing to the centre distance.
    larger = box.model.new_int_var(box.fewest_teeth, box.most_teeth, "larger reverse gear")
    box.model.add_max_equality(larger, [driver, driven])
    box.model.add(idler <= larger)
    for place in box.scheme.reverse:
        box.model.add(box.sum_of(place) <= box.request.max_sum)


def clear_of_shafts(box: BoxVariables) -> None:
    """Lengths are rounded to micrometres, and tips taken at their smallest, to be rechecked."""
    request = box.request
    if request.shaft_clearance is None:
        return
    modules_um = [floor(1000 * module_mm) for module_mm in request.modules_mm]
    # A shifted pair's tips are shortened, and one that is drawn in has smaller gears too.
    lost_to_shift = (request.sum_slack > 0) + (request.sum_slack > MOST_SHORTFALL)
    least_tips = floor(2 * request.common.system.addendum) - lost_to_shift
    rounding_um = 0 if all(1000 * module_mm % 1 == 0 for module_mm in request.modules_mm) else request.max_sum
    for place, side, shaft, group in passings(box.scheme):
        tip = box.scaled(box.teeth[place][side] + least_tips, place.group, modules_um)
        across = box.scaled(box.center_sums[group], group, modules_um)
        gap_um = max(floor(2000 * request.shaft_clearance), 1)
        box.model.add(tip + 1000 * box.shaft_mm(shaft) + gap_um <= across + rounding_um)


def largest_reduction_last(box: BoxVariables) -> None:
    if not box.request.wants_largest_reduction_last:
        return
    *earlier, last = (Place(group, 0) for group in box.scheme.groups if box.scheme.counts[group] > 1)
    for place in earlier:
        over, under = (Gear(last, DRIVEN), Gear(place, DRIVER)), (Gear(last, DRIVER), Gear(place, DRIVEN))
        box.model.add(box.product(over) >= box.product(under))


def users_rules(box: BoxVariables) -> None:
    """A rule holds in every speed that has the stages that it names."""
    for rule in box.request.rules:
        meanings = (box.scheme.names_in(position) for position in box.scheme.positions)
        distinct = {
            tuple((name, each[name]) for name in sorted(rule.names)) for each in meanings if rule.names <= each.keys()
        }
        for named in sorted(distinct):
            add_condition(box.model, rule.condition, {name: _quantity(box, *meaning) for name, meaning in named})


def _quantity(box: BoxVariables, kind: str, place: Place) -> Quantity:
    if kind in ("driver", "driven"):
        return Quantity(box.teeth[place][kind == "driven"], box.fewest_teeth, box.most_teeth)
    step_mm, error_mm = box.module_step_mm, box.module_error_mm
    if kind == "module":
        return Quantity(box.module_steps(place.group), 0, max(box.steps_of_modules), step_mm, error_mm)
    most_sum = box.request.max_sum
    most_steps = max(box.steps_of_modules) * most_sum
    return Quantity(box.center_steps(place.group), 0, most_steps, step_mm / 2, error_mm * most_sum / 2)


def sound_meshes(box: BoxVariables, unsound: Pairs) -> None:
    """Bar each unsound pair by way of its smaller gear. Few counts have any mates that they must not meet."""
    barred: dict[tuple[int, int], list[tuple[int, int]]] = defaultdict(list)
    for driver, driven, shortfall in np.column_stack([unsound.driver, unsound.driven, unsound.shortfall]).tolist():
        barred[(DRIVER, driver) if driver <= driven else (DRIVEN, driven)].append((max(driver, driven), shortfall))
    # A mate and a shortfall make one number, so that one domain holds all that is barred.
    stride = 2 * box.most_teeth
    for (side, count), mates in barred.items():
        allowed = cp_model.Domain.from_values([mate + stride * shortfall for mate, shortfall in mates]).complement()
        for place in box.scheme.places:
            is_shifted = box.request.sum_slack and place not in box.scheme.reverse
            shortfall = box.center_sums[place.group] - box.sum_of(place) if is_shifted else 0
            in_domain = box.model.add_linear_expression_in_domain(
                box.teeth[place][1 - side] + stride * shortfall, allowed
            )
            in_domain.only_enforce_if(box.equals(box.teeth[place][side], count))


def no_common_factors(box: BoxVariables) -> None:
    if not box.request.common.coprime:
        return
    primes = [each for each in range(2, box.most_teeth + 1) if all(each % factor for factor in range(2, each))]
    for prime, place in product(primes, box.scheme.places):
        others = cp_model.Domain.from_values(range(prime, box.most_teeth + 1, prime)).complement()
        spares_driver = box.model.new_bool_var(f"{prime} does not divide driver {place}")
        box.model.add_linear_expression_in_domain(box.teeth[place][DRIVER], others).only_enforce_if(spares_driver)
        box.model.add_linear_expression_in_domain(box.teeth[place][DRIVEN], others).only_enforce_if(~spares_driver)


def strength(box: BoxVariables, survivors: Mapping[Place, Options]) -> None:
    """Each mesh is one of its options, and in every speed the ratio before it is one at which that option serves."""
    for place, options in survivors.items():
        variables = [box.modules[place.group], *box.teeth[place]]
        columns = [options.module, options.driver, options.driven]
        if place not in box.scheme.reverse:
            variables, columns = [*variables, box.center_sums[place.group]], [*columns, options.center_sum]
        ways = [way for way in box.scheme.leading_to(place) if way]
        for sign, limits in ((1, options.most_before), (-1, options.least_before)) if ways else ():
            scaled = np.ceil(sign * LOG_SCALE * limits).astype(int)
            limit = box.model.new_int_var_from_domain(cp_model.Domain.from_values(scaled.tolist()), f"limit {place}")
            variables, columns = [*variables, limit], [*columns, scaled]
            for way in ways:
                box.model.add(sign * box.log_ratio(way) <= limit + len(way))
        box.model.add_allowed_assignments(variables, np.column_stack(columns).tolist())


def _quotient_within(box: BoxVariables, over: tuple[Gear, ...], under: tuple[Gear, ...], span: Range[Fraction]) -> None:
    """Hold one product of teeth over another to a span. Long fractions are rounded outwards, to be rechecked."""
    most_denominator = _LARGEST_INTEGER // box.most_teeth ** len(over)
    if most_denominator < _FEWEST_DENOMINATORS:
        raise InputError(f"the products of {len(over)} gears of {box.most_teeth} teeth are too large; lower --max-sum.")
    reach = Fraction(box.most_teeth, box.fewest_teeth) ** len(over)
    if span.low > min(span.high, reach) or span.high < 1 / reach:
        box.model.add_bool_or([])
        return
    span = Range(span.low, min(span.high, reach))
    low, high = outer_window(span, max(most_denominator // ceil(span.high), 1))
    box.model.add(box.product(over) * low.denominator >= box.product(under) * low.numerator)
    box.model.add(box.product(over) * high.denominator <= box.product(under) * high.numerator)
