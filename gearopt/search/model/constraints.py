"""The model's rules, one function each. A rule that is not here is left to the sizer, which checks them all."""

from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise

import numpy as np
from ortools.sat.python.cp_model import CpModel, IntVar

from gearopt.arrays import Array, first_of_each
from gearopt.search.model.objective import module_preference
from gearopt.search.model.ratio import ratio_window
from gearopt.search.model.user_rules import user_rules
from gearopt.search.model.variables import (
    STEPS_PER_LOG,
    OptionVariables,
    StageVariables,
    ToothVariables,
    TrainModel,
    domain_of,
)


def constraints() -> list[Callable[[TrainModel], None]]:
    return [
        interference,
        ratio_window,
        strength,
        module_preference,
        in_line,
        idlers,
        shared_ring,
        stock,
        shared_shafts,
        user_rules,
        one_order_of_like_stages,
    ]


def interference(model: TrainModel) -> None:
    """A driver meets only the gears that it meshes with: free of interference, and within the stage's limits.

    Options are sound meshes already, so only teeth that are chosen one by one need this.
    """
    for stage in model.stages:
        if not isinstance(stage, ToothVariables):
            continue
        listed = np.column_stack(stage.quotients)[stage.first_of_like_teeth]
        if stage.table.is_pair:
            _only_these_mates(stage, *listed.T)
        else:
            model.add_allowed_assignments([stage.denominator, stage.numerator], listed.tolist())


def _only_these_mates(stage: ToothVariables, drivers: Array, driven: Array) -> None:
    """The pairs come sorted. Most drivers have an unbroken run of mates, which its two ends describe."""
    model, driver, mate = stage.model, stage.denominator, stage.numerator
    starts = first_of_each(drivers)
    fewest, most = driven[starts], np.maximum.reduceat(driven, starts)
    for name, ends, sign in (("smallest_mate", fewest, 1), ("largest_mate", most, -1)):
        by_driver = np.zeros(drivers[-1] + 1, dtype=np.int64)
        by_driver[drivers[starts]] = ends
        limit = stage.new_variable(name, ends)
        model.add_element(driver, by_driver.tolist(), limit)
        model.add(sign * (mate - limit) >= 0)
    for teeth, mates in zip(drivers[starts].tolist(), np.split(driven, starts[1:]), strict=True):
        if mates[-1] - mates[0] >= len(mates):
            chosen = _has_teeth(model, driver, teeth)
            model.add_linear_expression_in_domain(mate, domain_of(mates)).only_enforce_if(chosen)


def strength(model: TrainModel) -> None:
    """A stage's torque and speed follow from the ratio before it, so each option carries its load up to a threshold."""
    for position, stage in enumerate(model.stages[1:], start=1):
        options, earlier = stage.options, model.stages[:position]
        # Each logarithm in the sum is rounded down, by under a step.
        if np.isfinite(options.most_log_before).all():
            threshold = stage.variable("threshold", np.ceil(options.most_log_before * STEPS_PER_LOG))
            model.add(sum(each.log_ratio for each in earlier) <= threshold)
        if np.isfinite(options.least_log_before).all():
            needed_from = stage.variable("needed_from", np.floor(options.least_log_before * STEPS_PER_LOG))
            model.add(sum(each.log_ratio for each in earlier) >= needed_from - position)


def in_line(model: TrainModel) -> None:
    """The two offset stages have one centre distance: m1 (N2 + N3) = m2 (N4 + N5)."""
    if not model.problem.inline_pair:
        return
    first, second = (model.stages[position] for position in model.problem.inline_pair)
    if isinstance(first, ToothVariables) and isinstance(second, ToothVariables):
        _matching_tooth_sums(first, second)
    else:
        _equal_keys("center", first, first.table.center_keys, second, second.table.center_keys)


def _matching_tooth_sums(*pair: ToothVariables) -> None:
    by_center: list[dict[int, set[int]]] = []
    for stage in pair:
        centers, tooth_sums = stage.table.center_keys[stage.options.rows], np.add(*stage.quotients)
        by_center.append({})
        for center, teeth in set(zip(centers.tolist(), tooth_sums.tolist(), strict=True)):
            by_center[-1].setdefault(center, set()).add(teeth)
    first, second = by_center
    matching = {(a, b) for center in first.keys() & second.keys() for a in first[center] for b in second[center]}
    model, sums = pair[0].model, [stage.variable("tooth_sum", np.add(*stage.quotients)) for stage in pair]
    if len(proportions := {Fraction(a, b) for a, b in matching}) == 1:
        proportion = proportions.pop()
        model.add(sums[0] * proportion.denominator == sums[1] * proportion.numerator)
    else:
        model.add_allowed_assignments(sums, sorted(matching))


def _equal_keys(
    name: str, first: StageVariables, first_keys: Array, second: StageVariables, second_keys: Array
) -> None:
    """Keys are given for the rows of each table. Their ranks stand for them, being smaller."""
    keys = np.concatenate([first_keys[first.options.rows], second_keys[second.options.rows]])
    _, ranks = np.unique(keys, return_inverse=True)
    first_ranks, second_ranks = np.split(ranks, [len(first.options)])
    first.model.add(first.variable(f"{name}_rank", first_ranks) == second.variable(f"{name}_rank", second_ranks))


def idlers(model: TrainModel) -> None:
    """An idler is the driven gear of one mesh and the driver of the next."""
    for before, after in pairwise(model.stages):
        if after.table.on_idler:
            model.add(after.denominator == before.numerator)


def shared_ring(model: TrainModel) -> None:
    """Successive planetary sets that must run in one ring have its teeth in common."""
    for first, second in model.problem.ring_sharing_pairs:
        model.add(model.stages[first].ring == model.stages[second].ring)


def stock(model: TrainModel) -> None:
    """A train has no more gears of one tooth count than the stock. The sizer tells the parts of a count apart."""
    request = model.problem.request
    if request.stock is None:
        return
    in_stock = Counter[int]({request.spindle_gear: 1} if request.spindle_gear else {})
    gears = [stage.numerator for stage in model.stages]
    gears += [stage.denominator for stage in model.stages if not stage.table.on_idler]
    for part in request.stock.parts:
        in_stock[part.teeth] += part.quantity or len(gears)
    for teeth, quantity in in_stock.items():
        may_be = [gear for gear in gears if gear.domain.contains(teeth)]
        if len(may_be) > quantity:
            model.add(sum(_has_teeth(model, gear, teeth) for gear in may_be) <= quantity)


def shared_shafts(model: TrainModel) -> None:
    """Where only certain gears of a stock can share a shaft, by their bores or as a cluster, they do."""
    problem = model.problem
    for shared in problem.shared_keys if problem.request.stock is not None else ():
        before, after = model.stages[shared.first], model.stages[shared.second]
        # Teeth alone do not say which part a gear is.
        if isinstance(after, OptionVariables):
            _equal_keys("shaft", before, shared.first_keys, after, shared.second_keys)


def one_order_of_like_stages(model: TrainModel) -> None:
    """Where two stages could swap and no rule would notice, only one order is searched."""
    for alike, (before, after) in zip(model.problem.follows_its_like[1:], pairwise(model.stages), strict=True):
        if alike and not after.table.is_pair:
            model.add(before.log_ratio <= after.log_ratio)
        elif alike:
            stride = max(before.denominator.domain.max(), after.denominator.domain.max()) + 1
            model.add(before.numerator * stride + before.denominator <= after.numerator * stride + after.denominator)


def _has_teeth(model: CpModel, gear: IntVar, teeth: int) -> IntVar:
    has_them = model.new_bool_var(f"{gear.name}_has_{teeth}")
    model.add(gear == teeth).only_enforce_if(has_them)
    model.add(gear != teeth).only_enforce_if(~has_them)
    return has_them
