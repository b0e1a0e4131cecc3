"""The bounds hold over whole bins: no train costs less than the arcs that it runs along."""

from math import log

import numpy as np
import small_requests
from agreement import every_design, seeded
from brute_force import best, ratio_of, value_and_cost
from hypothesis import assume, note
from pytest import MonkeyPatch

from gearopt.request.reading import read_request
from gearopt.search.bounds import arcs as bounds_module
from gearopt.search.bounds.arcs import Bounds
from gearopt.search.clock import Clock
from gearopt.search.ranking import Cutoff
from gearopt.search.strategy.architectures import Tables, architectures

ROUNDING = 1 + 1e-9


def spur_reducer(rng):
    count = rng.choice([2, 3, 3])
    options = {"stages": count, **small_requests.tooth_limits(rng, count, 1), "module": [1.5, 2.5]}
    options |= {"minimize": rng.choice(["volume", "mass", "centers", "largest", "loss"]), "one_way": False}
    ratio = ratio_of(small_requests.some_selection(rng, options, count))
    options |= small_requests.load(rng, ratio, [3, 10]) if options["minimize"] != "largest" else {}
    return options | {"ratio": ratio, "tolerance": rng.choice(["0.5%", "3%"])}


def assert_arcs_bound(bounds, design, options):
    stages = design.stages
    for position, (stage, table, arcs) in enumerate(zip(stages, bounds.problem.tables, bounds.arcs, strict=True)):
        entered = bounds.bin_of(np.array(log(ratio_of([each.teeth for each in stages[:position]]))))
        is_its_arc = (table.teeth[arcs.rows] == stage.teeth).all(axis=1) & (arcs.bins == entered)
        assert is_its_arc.sum() == 1, f"the arc of stage {position + 1} of {stages} was dropped"
        parts = stages[:position], [stage], stages[position + 1 :]
        for floors, part in zip((arcs.before, arcs.cost, arcs.after), parts, strict=True):
            assert floors[is_its_arc] <= (value_and_cost(part, options)[1] * ROUNDING if part else 0)


@seeded(20)
def test_every_train_within_the_ceiling_keeps_its_arcs_and_costs_no_less(rng):
    options = spur_reducer(rng)
    note(options)
    found = every_design(options)
    assume(found)
    request, _ = read_request(options)
    ceiling = rng.choice([np.inf, best(found, {"top": 8})[-1].cost * ROUNDING])
    window = request.target.window
    cutoff = Cutoff(float(request.target.ratio), float(window.low), float(window.high), ceiling)
    problem = Tables(Clock(60)).problem(request, next(architectures(request, options["stages"])))
    with MonkeyPatch.context() as patch:
        patch.setattr(bounds_module, "_MOST_FIRST_BINS", 2)  # so that a bin holds many different duties
        bounds = Bounds(problem, cutoff, Clock(600))
    within = [design for design in found if design.cost <= ceiling]
    for _ in range(5):
        assert bounds.least_cost <= min(design.cost for design in found) * ROUNDING
        for design in rng.sample(within, min(len(within), 40)):
            assert_arcs_bound(bounds, design, options)
        bounds.halve(cutoff)
