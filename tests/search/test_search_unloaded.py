"""Without a load, the search lists what a brute force does, place for place."""

from fractions import Fraction

import pytest
import small_requests
from agreement import assert_agrees, assert_agrees_on, seeded

import gearopt


@seeded(20)
def test_windows_rules_and_objectives(rng):
    assert_agrees_on(small_requests.unloaded(rng), rng)


@seeded(15)
def test_the_fewest_stages_that_work(rng):
    assert_agrees_on(small_requests.fewest_stages(rng), rng)


@seeded(18)
def test_centre_distances_and_trains_in_line(rng):
    assert_agrees_on(small_requests.on_centers(rng), rng)


@seeded(10)
def test_the_closest_designs_and_the_trade_off(rng):
    assert_agrees_on(small_requests.least_error(rng), rng)


@pytest.mark.parametrize(("hairs", "count"), [(0, 1), (1, 0)], ids=["on the edge", "a hair outside"])
@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("tolerance", ["1%", Fraction(1, 20)], ids=["relative", "absolute"])
def test_limits_are_inclusive_to_the_last_digit(tolerance, side, hairs, count):
    edge = Fraction(53 * 59, 17 * 19) * (1 + Fraction(side * hairs, 10**18))
    ratio = edge / (1 - Fraction(side, 100)) if tolerance == "1%" else edge + side * tolerance
    pins = [{"driver": 17, "driven": 53}, {"driver": 19, "driven": 59}]
    assert assert_agrees({"ratio": ratio, "tolerance": tolerance, "stages": 2, "stage": pins}) == count


def test_pointed_teeth_are_left_out():
    options = {"ratio": (2, 3), "stages": 1, "teeth": (8, 40), "pressure_angle": 35, "min_contact_ratio": 1}
    assert assert_agrees(options)


def test_the_least_box_at_stated_mesh_angles():
    """On the diagonal a pinion tucks into the corner beside its gear, so no fold has so small a box."""
    limits = {"driver_teeth": (16, 30), "driven_teeth": (60, 110), "minimize": "envelope", "top": 30}
    assert assert_agrees({"ratio": (3, 6), "stages": 1, "mesh_angles": [45], **limits})


@pytest.mark.parametrize(("margin", "module"), [(0.05, 2.25), (0.15, 2)])
def test_a_next_choice_module_must_gain_its_margin(margin, module):
    """At 90 mm, 2.25 needs 80 teeth, and 2 needs 12.5 % more. The larger modules need too small a pinion."""
    options = {"ratio": (3, 4), "teeth": (19, 90), "center_distance": 90, "module": "standard"}
    assert assert_agrees({**options, "module_margin": margin})
    assert gearopt.solve(**options, module_margin=margin).best.train.stages[0].module_mm == module


@pytest.mark.parametrize("ratio", [30, Fraction(1, 30)])
def test_stages_are_ordered_to_clear_the_shafts(ratio):
    """In 16:96,16:80 the 96 reaches across the output shaft."""
    design = gearopt.solve(ratio, exact=True).best
    assert str(design.train) == ("16:80,16:96" if ratio > 1 else "96:16,80:16")
    assert "shaft_clearance" not in {check.rule for check in design.analysis.warnings}


def test_gears_that_clear_in_no_order_get_a_warning_unless_it_is_a_rule():
    options = {"exact": True, "stages": 2, "driver_teeth": 16, "driven_teeth": "16..100"}
    [warning] = [c for c in gearopt.solve(6, stage=["16:96"], **options).best.analysis.warnings if c.stage is None]
    assert warning.rule == "shaft_clearance"
    assert gearopt.solve(6, stage=["16:96"], shaft_clearance=0, **options).status == "infeasible"


@pytest.mark.parametrize(("stated", "used"), [("90", (90, 270)), ("210,30", (210, 30))])
def test_a_train_in_line_folds_back_whatever_its_angle(stated, used):
    assert gearopt.solve(30, exact=True, inline=True, mesh_angles=stated).best.train.mesh_angles_deg == used


@pytest.mark.parametrize("options", [{"teeth": "1..20"}, {"type": "planetary", "teeth": "5..50"}])
def test_allowing_interference_still_gives_gears_that_can_be_analysed(options):
    result = gearopt.solve(4, stages=1, allow_interference=True, **options)
    assert gearopt.analyze(result).status == "passed"
