"""When there is no design, the answer says why and names the nearest things that work."""

from fractions import Fraction

import pytest

import gearopt


def nearest(result):
    assert (result.status, result.designs) == ("infeasible", ())
    assert all(design.passed and str(design.train) in result.reason for design in result.extras["nearest"])
    return {design.label: design for design in result.extras["nearest"]}


def test_a_prime_above_the_tooth_limit():
    result = gearopt.solve(1009, exact=True)
    assert "1009 is a prime above the 200-tooth limit" in result.reason
    assert 0 < abs(nearest(result)["within 0.01 %"].ratio / 1009 - 1) <= Fraction(1, 10**4)


def test_a_centre_distance_that_no_pair_meets():
    found = nearest(gearopt.solve(3, exact=True, stages=1, module=8, center_distance=600))
    assert (str(found["at 592 mm"].train), str(found["at 608 mm"].train)) == ("37:111", "38:114")


@pytest.mark.parametrize(
    ("ratio", "options", "cause"),
    [
        (500, {"stages": 2}, "2 stages can reach a ratio of 100 at most"),
        ("1:500", {"stages": 2}, "2 stages can reach no ratio below 0.01"),
        (7, {"exact": True, "stock": "20,30,40,50,60", "stages": 2}, "a gear with a multiple of 7 teeth"),
    ],
)
def test_a_plain_cause_is_named(ratio, options, cause):
    assert cause in gearopt.solve(ratio, **options).reason


@pytest.mark.parametrize(
    ("ratio", "options", "rule"),
    [
        (4, {"exact": True, "stages": 1, "coprime": True}, "coprime"),
        (3, {"exact": True, "stages": 1, "output_direction": "same"}, "output_direction"),
        (30, {"exact": True, "inline": True, "teeth": "12..90"}, "teeth"),
        (5, {"power": "50kW", "input_speed": 1000, "stages": 1, "max_box": "100x100x50"}, "max_box"),
    ],
)
def test_a_rule_in_the_way_is_named_with_the_design_that_it_bars(ratio, options, rule):
    offered = nearest(gearopt.solve(ratio, **options))[f"without --{rule.replace('_', '-')}"]
    assert offered.objective_value == gearopt.solve(ratio, **options | {rule: None}).best.objective_value


def test_a_clearance_that_needs_a_larger_module():
    assert "with --module 15" in nearest(gearopt.solve(10, shaft_clearance=60, stages=2, teeth="12..60"))
