"""Boxes whose least size a separate exhaustive search has proven. Optima tie, so only sizes are asserted."""

from fractions import Fraction
from itertools import pairwise, product
from math import prod

import pytest

import gearopt
from gearopt.request.speeds.reading import read_speeds_request

LATHE = {"speeds": "31.5..1400", "steps": 12, "input_speed": 1440 * 126 / 256}
HALF_LATHE = {"speeds": [125, 180, 250, 355, 500, 710], "input_speed": 1440 * 126 / 256}
DRILL = {"speeds": "68 100 140 195 275 400 530 750 1100", "input_speed": 1440 * 140 / 178 * 0.985 * 34 / 48}
MILL = {"speeds": "30..1500", "steps": 18, "input_speed": 1450 * 26 / 54}
LAYSHAFT = {"ratios": "4,2.24,1.38,1", "layout": "layshaft", "reverse": 4.2, "tolerance": "3.4%"}
MOTORCYCLE = {"ratios": "2.615 1.937 1.526 1.285 1.136 1.043", "teeth": "13..", "allow_interference": True}
SHIFTER = {"ratios": "9.26,4.96", "fixed_stages": 1}
# Recalled, not read from the textbook.
PUBLISHED_LATHE = "24:48 30:42 36:36 | 22:62 42:42 | 18:72 60:30"


@pytest.mark.parametrize(
    ("options", "tolerance", "size"),
    [
        (LATHE, 0.041, 209),
        (LATHE | {"tolerance": "1.6%"}, 0.016, 213),
        (LATHE | {"teeth": "5.."}, 0.041, 179),
        (LATHE | {"shared": 1}, 0.041, 210),
        (HALF_LATHE, 0.041, 121),
        (DRILL | {"teeth": "17.."}, 0.041, 150),
        (MILL | {"teeth": "16..", "cluster_gap": 3, "max_step_up": 2.2}, 0.026, 189),
        (MILL, 0.026, 226),
        ({"speeds": "180..1800", "steps": 9, "input_speed": 1320}, 0.033, 135),
        ({"speeds": "125..1600", "steps": 12, "input_speed": 1600}, 0.026, 180),
        ({"speeds": "35.5..670", "steps": 18, "input_speed": 630}, 0.019, 203),
    ],
)
def test_sliding_boxes(options, tolerance, size):
    result = gearopt.speeds(**options)
    groups = result.best.groups
    assert (result.status, result.bound, sum(sum(group[0]) for group in groups)) == ("optimal", size, size)
    assert all(len({sum(pair) for pair in group}) == 1 for group in groups)
    found = sorted(options["input_speed"] * prod(a / b for a, b in pairs) for pairs in product(*groups))
    assert found == pytest.approx([speed.wanted for speed in result.best.speeds], rel=tolerance)
    reductions = [max(b / a for a, b in group) for group in groups]
    assert reductions[-1] == max(reductions)


@pytest.mark.parametrize(
    ("options", "size"),
    [
        (LAYSHAFT, 57),
        (LAYSHAFT | {"tolerance": "1%"}, 66),
        (MOTORCYCLE | {"tolerance": "0.1%", "sum_slack": 1}, 48),
        (MOTORCYCLE, 94),
        (SHIFTER | {"teeth": "5.."}, 125),
        (SHIFTER, 146),
    ],
)
def test_vehicle_boxes(options, size):
    result = gearopt.speeds(**options)
    assert (result.status, result.best.objective_value) == ("optimal", size)


@pytest.mark.parametrize("slack", [1, 3])
def test_shift_puts_every_pair_on_one_centre_distance(slack):
    box = "13:34 16:31 19:29 21:27 22:25 23:24" if slack == 1 else "18:47 22:42 25:38 28:36 29:33 31:32"
    design = gearopt.speeds(**MOTORCYCLE, sum_slack=slack, module=2, tolerance="2%", check=box).best
    stages = [speed.analysis.stages[0] for speed in design.speeds]
    assert [stage.center_distance_mm for stage in stages] == pytest.approx([48 if slack == 1 else 64] * 6)
    assert design.passed


def test_a_layshaft_box_is_in_line_and_reverses():
    speeds = gearopt.speeds(**LAYSHAFT).best.speeds
    geared = [speed.analysis for speed in speeds if speed.analysis]
    assert [(each.shaft_arrangement, each.direction) for each in geared] == [("inline", 1)] * 3 + [("inline", -1)]
    assert (speeds[3].ratio, speeds[3].pairs) == (1, ())


def test_a_structure_keeps_its_order_and_its_strides():
    design = gearopt.speeds(**HALF_LATHE, structure="2x3").best
    assert [len(group) for group in design.groups] == [2, 3]
    design = gearopt.speeds(**HALF_LATHE, structure="3(2)x2(1)").best
    assert [speed.pairs[1] for speed in design.speeds] == [*design.groups[1]] * 3


def test_a_count_that_does_not_factorise_overlaps():
    design = gearopt.speeds("63..1400", steps=10, input_speed=1000).best
    assert (len(design.speeds), len(design.positions)) == (10, 12)
    assert max(abs(position.error) for position in design.positions) <= 0.041


def test_speeds_in_an_order_that_no_formula_gives():
    groups = [[(18, 42), (24, 36), (28, 32)], [(20, 40), (28, 32)]]
    speeds = [1000 * Fraction(a * c, b * d) for (a, b), (c, d) in product(*groups)]
    result = gearopt.speeds(speeds, input_speed=1000, exact=True)
    assert (result.status, result.best.error, result.best.box.scheme.structure.strides) == ("optimal", 0, None)


def test_under_load_no_module_or_face_can_be_smaller():
    design = gearopt.speeds(**HALF_LATHE, power="4kW").best
    assert design.objective_value == sum(
        m * sum(g[0]) / 2 for m, g in zip(design.box.modules_mm, design.groups, strict=True)
    )
    series = [1, 1.25, 1.5, 2, 2.5, 3, 4, 5]
    speeds_rpm = [HALF_LATHE["input_speed"]]
    for index, (group, module) in enumerate(zip(design.groups, design.box.modules_mm, strict=True)):

        def carries(pair, module, width, speeds_rpm=speeds_rpm):
            options = {"module": module, "face_width": width, "power": "4kW"}
            return all(gearopt.analyze("{}:{}".format(*pair), input_speed=n, **options).best.passed for n in speeds_rpm)

        for number, pair in enumerate(group):
            width = design.box.widths_mm[index, number]
            assert carries(pair, module, width)
            assert width - 1 < 6 * module or not carries(pair, module, width - 1)
        smaller = series[series.index(module) - 1]
        assert not all(carries(pair, smaller, int(min(16, 1.2 * min(pair)) * smaller)) for pair in group)
        speeds_rpm = [speed * a / b for speed in speeds_rpm for a, b in group]


def test_a_given_box_is_checked_against_its_speeds():
    result = gearopt.speeds(**LATHE, check=PUBLISHED_LATHE)
    assert (result.status, result.best.objective_value) == ("passed", 246)
    assert abs(result.best.error) == pytest.approx(0.0156, abs=5e-5)
    assert gearopt.speeds(**LATHE, check=result.to_json()["designs"][0]["groups"]).status == "passed"


@pytest.mark.parametrize(
    ("change", "rule"),
    [
        ({"tolerance": "1%"}, "tolerance"),
        ({"teeth": "20.."}, "teeth"),
        ({"max_sum": 88}, "max_sum"),
        ({"max_reduction": 3.9}, "max_reduction"),
        ({"max_step_up": 1.9}, "max_step_up"),
        ({"cluster_gap": 7}, "cluster_gap"),
        ({"shared": 2}, "shared"),
        ({"coprime": True}, "coprime"),
        ({"no_undercut": True, "pressure_angle": 17.5}, "no_undercut"),
        ({"rule": "driver3 > 18"}, "rule"),
        ({"shaft_clearance": 12}, "shaft_clearance"),
        ({"check": PUBLISHED_LATHE.replace("22:62", "22:61")}, "sum_slack"),
        ({"power": "4kW", "module": "2,3,3"}, "pitting_safety"),
        ({"power": "4kW", "module": "2,3,4", "shaft_stress": "5MPa"}, "shaft_fit"),
    ],
)
def test_the_check_catches_each_broken_rule(change, rule):
    result = gearopt.speeds(**LATHE | {"check": PUBLISHED_LATHE} | change)
    assert result.status == "failed"
    assert rule in {check.rule for check in result.best.failures}


def test_reverse_gears_that_touch_are_caught():
    design = gearopt.speeds(**LAYSHAFT, check="20:40 20:40 28:32 36:24 18:38").best
    assert {check.rule for check in design.failures} == {"reverse", "gear_clearance"}


@pytest.mark.parametrize(
    ("options", "cause", "fix"),
    [
        (MOTORCYCLE | {"tolerance": "0.1%"}, "No box gives every speed", "sum_slack"),
        ({"speeds": "10,100", "input_speed": 40, "tolerance": "2%"}, "Some group must span", "max_step_up"),
        ({"speeds": "100,130,400,410", "input_speed": 350}, "no such steps", "layout"),
        ({"ratios": "30,20"}, "can reduce by 10 at most", "fixed_stages"),
        (HALF_LATHE | {"rule": "driver1 > 200"}, "No box gives every speed", "rule"),
        ({"ratios": "3,2", "power": "200kW", "input_speed": 500, "module": 1}, "carries the load", "module"),
    ],
)
def test_no_design_is_explained_and_each_fix_works(options, cause, fix):
    result = gearopt.speeds(**options)
    assert (result.status, result.best) == ("infeasible", None)
    assert cause in result.reason
    assert any(fix in design.options for design in result.nearest)
    for design in result.nearest:
        assert gearopt.speeds(**options | design.options).status == "optimal"


def test_a_stopped_search_keeps_its_best_and_claims_no_proof():
    def stop_at_the_first_design(progress):
        if progress.best is not None:
            raise KeyboardInterrupt

    result = gearopt.speeds(**LATHE, power="4kW", on_progress=stop_at_the_first_design)
    assert (result.status, result.interrupted, result.best.passed) == ("feasible", True, True)
    assert result.bound < result.best.objective_value
    assert gearopt.speeds(**MILL, time_limit=0.001).status == "unknown"


def test_ranges_of_speeds_and_of_ratios():
    def values(**options):
        return [float(each.value) for each in read_speeds_request(options)[0].wanted]

    assert values(speeds="180..1800", steps=9, input_speed=1) == [180, 236, 315, 425, 560, 750, 1000, 1320, 1800]
    assert values(speeds="110..880", steps=4, input_speed=1) == [110, 220, 440, 880]
    assert values(ratios="8..1", steps=4) == [8, 4, 2, 1]
    steps = [slower / faster for slower, faster in pairwise(values(ratios="4..0.8", steps=6, progression=1.1))]
    assert [first / second for first, second in pairwise(steps)] == pytest.approx([1.1] * 4, rel=2e-3)
