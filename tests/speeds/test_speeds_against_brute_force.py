"""Seeded random requests, answered by the search and by listing every box."""

import os
from fractions import Fraction
from itertools import product
from random import Random

import brute_force_speeds as brute
import pytest

from gearopt.request.speeds.reading import read_speeds_request
from gearopt.search.clock import Clock
from gearopt.search.speeds.run import SpeedsSearch, verified

# For a longer run: GEAROPT_SEEDS=100.
SEEDS = range(int(os.environ.get("GEAROPT_SEEDS", "2")))
FEWER_SEEDS = SEEDS[1::2]  # for the slow brute forces
MODULES = [Fraction(each) for each in ("1", "1.25", "1.5", "2", "2.5", "3")]


def least_size(**options):
    search = SpeedsSearch(*read_speeds_request(options), Clock(120)).run()
    box = search.finished()
    assert search.proven
    return box and verified(box, search.request).objective_value


def sliding_case(random, counts, room):
    """Return options and every box that meets them. The speeds are near those of random teeth, in no series."""
    teeth, gap, tolerance = random.randint(13, 19), random.choice([0, 2, 4]), Fraction(random.randint(10, 35), 1000)
    max_sum, speeds = 2 * teeth + room, []
    while len(set(speeds)) != len(list(product(*map(range, counts)))):
        groups = [random.sample(brute.pairs_of(max_sum - random.randint(0, 4), teeth), count) for count in counts]
        speeds = sorted(Fraction(round(1000 / brute.ratio_of(pairs))) for pairs in product(*groups))
    options = {"speeds": speeds, "input_speed": 1000, "tolerance": f"{float(100 * tolerance)}%"}
    options |= {"teeth": f"{teeth}..", "max_sum": max_sum, "cluster_gap": gap}
    return options, list(brute.sliding_boxes(speeds, Fraction(1000), tolerance, counts, teeth, max_sum, gap))


def least_sum(boxes):
    return min((sum(sum(group[0]) for group in groups) for groups in boxes), default=None)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("counts", "room"), [((2, 2), 12), ((3, 2), 10), ((2, 2, 2), 6)])
def test_sliding_boxes(seed, counts, room):
    options, boxes = sliding_case(Random(seed), counts, room)
    assert least_size(**options) == least_sum(boxes)


@pytest.mark.parametrize("seed", SEEDS)
def test_shared_gears_rules_and_shaft_clearance(seed):
    random = Random(seed)
    options, boxes = sliding_case(random, (2, 2), 14)
    in_order = [(first, last) for first, last in boxes if brute.ratio_of(last[:1]) >= brute.ratio_of(first[:1])]
    sharing = [(first, last) for first, last in in_order if {p[1] for p in first} & {p[0] for p in last}]
    assert least_size(**options, shared=1) == least_sum(sharing)

    least = random.randint(33, 40)
    obeying = [(first, last) for first, last in boxes if all(p[1] + q[0] >= least for p in first for q in last)]
    assert least_size(**options, structure="2x2", rule=f"driven1 + driver2 >= {least}") == least_sum(obeying)

    gap = random.randint(5, 8)
    clear = [
        (first, last)
        for first, last in boxes
        if first[0][1] + 2 + 2 * gap <= sum(last[0]) and last[-1][0] + 2 + 2 * gap <= sum(first[0])
    ]
    assert least_size(**options, structure="2x2", shaft_clearance=gap) == least_sum(clear)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("layout", ["layshaft", "two-shaft"])
def test_vehicle_boxes(seed, layout):
    random = Random(seed)
    ratios = [Fraction(random.randint(low, low + 40), 100) for low in (240, 170, 110)]
    teeth, slack, tolerance = random.randint(13, 18), [3, 1, 0, 2][seed % 4], Fraction(random.choice([2, 5, 10]), 1000)
    reverse = random.choice([None, Fraction(random.randint(200, 300), 100)])
    found = least_size(
        ratios=ratios + [1] * (layout == "layshaft"),
        layout=layout,
        reverse=reverse,
        tolerance=f"{float(100 * tolerance)}%",
        teeth=f"{teeth}..",
        max_sum=75,
        sum_slack=slack,
        allow_interference=True,
    )
    assert found == brute.least_vehicle_sum(ratios, reverse, tolerance, layout == "layshaft", teeth, 75, slack)


@pytest.mark.parametrize("seed", FEWER_SEEDS)
def test_sliding_boxes_under_load(seed):
    random = Random(seed)
    options, boxes = sliding_case(random, (2, 2), 8)
    power_w = random.randint(300, 5000)
    sizes = (brute.least_centers_mm(groups, Fraction(1000), power_w, MODULES) for groups in boxes)
    assert least_size(**options, power=f"{power_w}W", module=MODULES) == min(filter(None, sizes), default=None)


@pytest.mark.parametrize("seed", FEWER_SEEDS)
def test_a_reverse_under_load(seed):
    random = Random(seed)
    *ratios, reverse = (Fraction(random.randint(low, low + 30), 100) for low in (150, 90, 130))
    power_w = random.randint(1000, 6000)
    options = {"ratios": ratios, "reverse": reverse, "tolerance": "1.5%", "max_sum": 56, "input_speed": 1000}
    least_mm = brute.least_loaded_two_shaft_mm(
        ratios, reverse, Fraction(15, 1000), 18, 56, Fraction(1000), power_w, MODULES
    )
    assert least_size(**options, power=f"{power_w}W", module=MODULES) == least_mm
