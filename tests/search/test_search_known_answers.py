"""Full-size requests whose answers were computed by a separate exhaustive enumeration. Designs may tie."""

from fractions import Fraction

import pytest

import gearopt

TWO_MODULES = ["driver=24,module=2", "driver=24,module=3"]
CHANGE_GEARS = "20,20,30,35,40,40,45,50,55,57,60,65,80,80"


@pytest.mark.parametrize("no_narrowing", [False, True])
@pytest.mark.parametrize(
    ("ratio", "options", "teeth"),
    [
        # The first three are Shigley's examples 13-3 to 13-5, to which the book answers 208, 208 and 252.
        (30, {"increase": True, "tolerance": "1%"}, 207),
        (30, {"increase": True, "exact": True}, 208),
        (30, {"increase": True, "exact": True, "inline": True}, 232),
        (30, {"exact": True, "coprime": True}, 214),
        (30, {"exact": True, "pressure_angle": 25}, 143),
        (30, {"exact": True, "no_undercut": True}, 234),
        (180, {"exact": True}, 320),
        (None, {"input_speed": "1750rpm", "output_speed": "82..88rpm", "inline": True}, 176),
        (12, {"exact": True, "inline": True, "stage": TWO_MODULES}, 220),
    ],
)
def test_the_smallest_train(ratio, options, teeth, no_narrowing):
    result = gearopt.solve(ratio, **options, top=1, no_narrowing=no_narrowing)
    assert (result.status, result.best.analysis.total_teeth, result.bound) == ("optimal", teeth, teeth)


def test_two_modules_meet_at_one_centre_distance():
    design = gearopt.solve(12, exact=True, inline=True, stage=TWO_MODULES).best
    assert [stage.center_distance_mm for stage in design.stages] == [132, 132]


@pytest.mark.parametrize(
    ("ratio", "ppm", "options", "teeth"),
    [
        ("3.14159", "1", {"stages": 2, "teeth": "13..150"}, 280),
        ("3.14159", "1", {"stages": 2, "teeth": "13..150", "one_way": True}, 288),
        ("29.530589", "0.1", {"stages": 3, "teeth": "13..150"}, 298),
        ("1.00273791", "0.01", {"stages": 3, "teeth": "13..150"}, 397),
        ("365.2422", "0.001", {"stages": 4, "teeth": "13..120"}, 455),
    ],
)
def test_tight_windows(ratio, ppm, options, teeth):
    result = gearopt.solve(ratio, tolerance=f"{ppm}ppm", **options)
    assert (result.status, result.best.analysis.total_teeth) == ("optimal", teeth)
    assert all(abs(each.ratio / Fraction(ratio) - 1) * 10**6 <= Fraction(ppm) for each in result.designs)


def test_a_tight_window_with_no_train():
    assert gearopt.solve("1234.5678", tolerance="0.01ppm", stages=4, teeth="13..120").status == "infeasible"


@pytest.mark.parametrize(
    ("ratio", "stages", "teeth", "closest"),
    [
        ("6.931", 2, "12..60", "2107/304"),  # the known optimum of Sandgren's benchmark
        ("3.14159", 2, "15..100", "7744/2465"),
        ("13.36838", 3, "12..100", "154993/11594"),
    ],
)
def test_the_closest_ratio(ratio, stages, teeth, closest):
    result = gearopt.solve(ratio, closest=True, allow_interference=True, stages=stages, teeth=teeth)
    assert (result.status, result.best.ratio) == ("optimal", Fraction(closest))


def test_sandgrens_trade_off_of_largest_gear_against_error():
    result = gearopt.solve("6.931", pareto=True, minimize="largest", allow_interference=True, stages=2, teeth="12..60")
    corners = [design.analysis.largest_teeth for design in result.designs]
    assert result.status == "optimal"
    assert [teeth for teeth in corners if teeth >= 30] == [30, 31, 32, 35, 36, 37, 38, 39, 44, 49]


@pytest.mark.parametrize(
    ("wanted", "closest"), [("27/16", "27/16"), ("127/80", "143/90"), ("127/120", "55/52"), ("127/140", "399/440")]
)
def test_the_closest_ratio_from_a_lathes_change_gears(wanted, closest):
    result = gearopt.solve(wanted, closest=True, stages=2, stock=CHANGE_GEARS)
    assert (result.status, result.best.ratio) == ("optimal", Fraction(closest))
