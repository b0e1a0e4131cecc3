"""Under load, the search lists what a brute force over teeth, modules and widths does."""

from fractions import Fraction

import pytest
import small_requests
from agreement import assert_agrees, assert_agrees_on, seeded

REDUCER = {"ratio": (Fraction("8.5"), 9), "stages": 2, "driver_teeth": (16, 18), "driven_teeth": (49, 52)}
LOAD = {"torque": "20Nm", "input_speed": 1450, "module": [1.5, 2, 2.5, 3, 4]}


@seeded(22)
def test_loads_materials_and_limits(rng):
    assert_agrees_on(small_requests.loaded(rng), rng)


@pytest.mark.parametrize(
    "options",
    [
        {"inline": True},
        {"type": ["helical"], "helix_angle": [12, 25], "rating": "shigley"},
        {"type": ["herringbone"], "helix_angle": [30]},
        {"profile_shift": True, "driver_teeth": (16, 17), "driven_teeth": (48, 49), "module": [2, 3]},
        {"material": "carburized-1,pom", "torque": "1Nm"},
        {"max_box": (200, 175, 70), "minimize": "mass"},
        {"max_diameter": 160, "max_velocity": 2.6},
        {"minimize": "loss"},
    ],
    ids=str,
)
def test_a_reducer_of_each_kind(options):
    assert assert_agrees(REDUCER | LOAD | options, ("as it chooses", "walk", "no narrowing"), halvings=2) >= 5


def test_a_load_at_the_output():
    assert assert_agrees({**REDUCER, "output_torque": "170Nm", "input_speed": 1450, "module": [1.5, 2, 3]})


def test_a_module_with_no_allowed_width_hides_no_smaller_one():
    """So narrow a range holds a whole millimetre at some modules, and not at others."""
    limits = {"driver_teeth": (19, 21), "driven_teeth": (29, 31), "module": [1.25, 1.5, 2.5, 3]}
    load = {"output_torque": "7.471Nm", "input_speed": 6000, "face_ratio": (0.51, 0.53)}
    assert assert_agrees({"ratio": Fraction("3.74"), "stages": 3, **limits, **load}, ["as it chooses"])


def test_plastic_helical_gears_are_free_of_shigleys_limit_on_overlap():
    limits = {"teeth": (17, 21), "type": ["helical"], "helix_angle": [30], "module": [1.5], "rating": "shigley"}
    load = {"material": "pom", "torque": "0.2Nm", "input_speed": 6000}
    assert assert_agrees({"ratio": Fraction("1.3"), "stages": 2, **limits, **load}, ["as it chooses"])
