"""`gearopt pair`. The worked examples are second hand, from Shigley ch. 13 and university tutorials,
recomputed without rounding."""

import json
from itertools import combinations
from math import pi

import numpy as np
import pytest
from click.testing import CliRunner

from gearopt.api.pair import pair
from gearopt.cli import cli
from gearopt.errors import InputError

INCH = 25.4
WORKED = [
    ("--driver-teeth 22 --module 6 --input-speed 1200 --output-speed 660",
     {"driven_teeth": 40, "center_distance_mm": 186}),
    ("--ratio 3.2 --driver-teeth 20 --circular-pitch 78.54",
     {"driven_teeth": 64, "module_mm": 25, "center_distance_mm": 1050}),
    ("--ratio 1.5 --driver-teeth 28 --module 2 --input-speed 126 --rotation cw",
     {"driven_teeth": 42, "driver_diameter_mm": 56, "driven_diameter_mm": 84, "addendum_mm": 2,
      "dedendum_mm": 2.5, "circular_pitch_mm": 6.283, "tooth_thickness_mm": 3.142, "output_speed_rpm": 84,
      "output_rotation": "ccw", "center_distance_mm": 70}),
    ("--input-speed 3600 --module 1.5 --pitch-line-velocity 4.52m/s --ratio 12 --power 4.25kW",
     {"driver_teeth": 16, "driven_teeth": 192, "output_speed_rpm": 300, "center_distance_mm": 156,
      "torque_nm": 11.27, "output_torque_nm": 135.28, "tangential_n": 939.46, "radial_n": 341.93}),
    ("--input-speed 300 --module 2.5 --pitch-line-velocity 0.785 --ratio 10 --power 4.25kW",
     {"driver_teeth": 20, "driven_teeth": 200, "output_speed_rpm": 30, "center_distance_mm": 275,
      "tangential_n": 5411.27, "radial_n": 1969.54}),
    ("--teeth 20:36 --output-speed 200", {"input_speed_rpm": 360, "ratio": "9/5"}),
    ("--teeth 50 --module 5", {"driver_diameter_mm": 250, "circular_pitch_mm": 15.71}),
    ("--centre-distance 500 --input-speed 400 --output-speed 200 --circular-pitch 30",
     {"driver_teeth": 35, "driven_teeth": 70, "center_distance_mm": 501.3}),
    ("--teeth 20:36 --module 2.5",
     {"center_distance_mm": 70, "path_of_contact_mm": 11.99, "contact_ratio": 1.625}),
    ("--teeth 16:40 --diametral-pitch 2",
     {"circular_pitch_mm": 1.571 * INCH, "center_distance_mm": 14 * INCH,
      "driver_base_diameter_mm": 2 * 3.759 * INCH, "driven_base_diameter_mm": 2 * 9.397 * INCH}),
    ("--teeth 18 --helix-angle 25 --transverse-diametral-pitch 6",
     {"driver_diameter_mm": 3 * INCH, "transverse_pitch_mm": 0.5236 * INCH,
      "circular_pitch_mm": 0.4745 * INCH,
      "axial_pitch_mm": 1.123 * INCH, "diametral_pitch": 6.62, "transverse_pressure_angle_deg": 21.88}),
    ("--teeth 17:34 --helix-angle 30 --dp 5",
     {"circular_pitch_mm": 0.6283 * INCH, "transverse_pitch_mm": 0.7255 * INCH,
      "axial_pitch_mm": 1.257 * INCH, "base_pitch_mm": 0.5904 * INCH,
      "transverse_diametral_pitch": 4.33, "transverse_pressure_angle_deg": 22.8,
      "addendum_mm": 0.2 * INCH, "dedendum_mm": 0.25 * INCH, "driver_diameter_mm": 3.926 * INCH,
      "driven_diameter_mm": 7.852 * INCH}),
    ("--driver-diameter 120 --power 5kW --input-speed 200 --ratio 2.5",
     {"driven_diameter_mm": 300, "output_speed_rpm": 80, "torque_nm": 238.73, "output_torque_nm": 596.83,
      "tangential_n": 3978.9, "radial_n": 1448.2}),
    ("--teeth 20:50 --module 2.5 --power 2.5kW --input-speed 1750",
     {"tangential_n": 545.7, "radial_n": 198.6, "total_n": 580.7}),
    ("--teeth 18 --module 3 --helix-angle 30 --power 750W --input-speed 1800",
     {"driver_diameter_mm": 62.35, "tangential_n": 127.6, "radial_n": 53.63, "axial_n": 73.7,
      "total_n": 156.8, "torque_nm": 3.979}),
]  # fmt: skip


def run(arguments):
    return CliRunner().invoke(cli, ["pair", *arguments.split()])


@pytest.mark.parametrize(("arguments", "expected"), WORKED)
def test_worked_examples(arguments, expected):
    found = json.loads(run(arguments + " --json").stdout)
    for key, value in expected.items():
        assert found[key] == (value if isinstance(value, str) else pytest.approx(value, rel=4e-4)), key


def true_pair(driver, driven, module, speed, torque):
    d1, d2, omega = driver * module, driven * module, speed * pi / 30
    return {
        "driver_teeth": driver, "driven_teeth": driven, "module": module, "ratio": driven / driver,
        "driver_diameter": d1, "driven_outside_diameter": d2 + 2 * module, "center_distance": (d1 + d2) / 2,
        "driver_root_diameter": d1 - 2.5 * module, "input_speed": speed, "output_speed": speed * d1 / d2,
        "pitch_line_velocity": omega * d1 / 2000, "power": torque * omega, "output_torque": torque * d2 / d1,
    }  # fmt: skip


def test_three_values_give_exactly_what_they_fix():
    """A quantity is fixed when its gradient lies in the span of the given values' gradients."""
    point = np.array([20, 50, 2.5, 900, 30])
    truth = true_pair(*point)
    nudged = [(true_pair(*(point + step)), true_pair(*(point - step))) for step in np.diag(point) * 1e-5]
    gradient = {name: [(up[name] - down[name]) / 2e-5 / truth[name] for up, down in nudged] for name in truth}
    unit = {"power": "W", "output_torque": "Nm"}

    def rank(names):
        return np.linalg.matrix_rank([gradient[name] for name in names], tol=1e-6)

    for given in list(combinations(truth, 3))[::3]:
        fixed = {name: truth[name] for name in truth if rank([*given, name]) == rank(given)}
        if len(fixed) > len(given):
            found = pair(**{name: f"{truth[name]}{unit.get(name, '')}" for name in given}).values
            assert {name: found[name] for name in truth if name in found} == pytest.approx(fixed), given


def test_a_worn_gear_is_identified_by_its_outside_diameter():
    assert pair(teeth=30, outside_diameter="1.595in")["diametral_pitch"] == 20
    answer = pair(teeth=24, outside_diameter=51.8)
    assert (answer["module"], answer["driver_outside_diameter"]) == (2, 52)
    assert "1.9923 mm, rounded to the standard module 2" in answer.notes[0]


def test_a_lost_gear_is_found_from_its_mate_and_the_centres():
    answer = pair(teeth=20, outside_diameter=43.8, center_distance=200.1)
    assert (answer["module"], answer["driven_teeth"]) == (2, 180)


def test_sizes_that_are_easily_confused_are_both_named():
    assert "also be diametral pitch 20" in pair(teeth=30, outside_diameter=40.2).notes[1]


def test_a_module_far_from_any_standard_is_kept():
    answer = pair(teeth="20:60", center_distance=172)
    assert answer["module"] == 4.3
    assert "not standard" in answer.notes[0]


def test_rounding_is_reported_with_what_it_changed():
    assert pair(teeth=21, ratio=2.45).notes == (
        "The driven teeth work out at 51.45, rounded to 51.",
        "The ratio is 2.4286, not the 2.45 given (-0.87 %).",
    )
    assert pair(teeth=20, ratio=2.45, module=2).notes == ()


def test_an_internal_pair():
    answer = pair(teeth=24, module=2, center_distance=56, internal=True, rotation="cw")
    assert [answer[f"driven_{name}"] for name in ("teeth", "outside_diameter", "root_diameter")] == [80, 156, 165]
    assert answer.output_rotation == "cw"


def test_interference_is_a_warning():
    assert "interfere" in pair(teeth="16:192").warnings[0]
    assert pair(teeth="18:192").warnings == ()


@pytest.mark.parametrize(
    ("known", "message"),
    [
        ({}, "give what you know"),
        ({"ratio": 3}, "too few.*--driver-teeth"),
        ({"ratio": 3, "module": 2}, "too few.*--center-distance"),
        ({"teeth": "20:50", "ratio": 3, "module": 2}, "20 and --driven-teeth 50, the ratio is 2.5, not 3"),
        ({"teeth": "20:40", "module": 2, "center_distance": 61}, "is 60 mm, not 61 mm.*Profile-shifted"),
        ({"teeth": 20, "module": 2, "diametral_pitch": 12}, "contradict.*--module 2 mm"),
        ({"power": "1kW", "torque": "10Nm", "input_speed": 100}, "contradict"),
        ({"diameter": 40, "outside_diameter": 38, "ratio": 2}, "no pair has --driver-diameter 40 mm and"),
        ({"teeth": "40:40", "internal": True, "module": 1}, "no pair has"),
        ({"teeth": "40:30", "internal": True}, "ring"),
        ({"module": 0.01, "diameter": 5000}, "from 1 to 10,000"),
        ({"teeth": 20, "driver_teeth": 21}, "twice"),
        ({"teth": 20}, "Did you mean 'teeth'"),
        ({"module": "nan"}, "--module"),
    ],
)
def test_refusals(known, message):
    with pytest.raises(InputError, match=message):
        pair(**known)


def test_the_terminal_shows_the_answer_first_and_what_is_missing():
    result = run("--teeth 16:40 --diametral-pitch 2 --units us")
    lines = [" ".join(line.split()) for line in result.stdout.splitlines()]
    assert lines[0] == "16:40 reduces 2.5:1, the output turns 2.5 times slower."
    assert {"centre distance 14 in", "teeth 16 * 40 *"} <= set(lines)
    assert "For the speeds, add --input-speed or --output-speed." in lines
    assert (result.exit_code, run("--ratio 3").exit_code) == (0, 2)


def test_a_measured_pinion_lists_the_shifted_gears_that_fit():
    assert "20 DP shifted by +0.5, or with a 22.62° helix" in map(str, pair(teeth=12, outside_diameter="0.75in").fits)
    with_depth = pair(teeth=12, outside_diameter="0.75in", root_diameter="0.525in")
    assert [fit.module_mm for fit in with_depth.fits] == [1.27, 1.25]


def test_a_gear_too_large_for_its_pitch_may_be_helical():
    answer = pair(teeth=15, outside_diameter="1.125in", diametral_pitch=16)
    (fit,) = answer.fits
    assert (fit.shift, round(fit.helix_angle_deg, 2)) == (0.5, 20.36)
    helical = pair(teeth=15, diametral_pitch=16, helix_angle=fit.helix_angle_deg)
    assert helical["driver_outside_diameter"] == pytest.approx(1.125 * 25.4)
    assert "standard gear" in answer.warnings[0]


def test_a_worn_standard_gear_needs_no_list():
    assert pair(teeth=30, outside_diameter="1.598in").fits == ()
