"""From a stock, the search lists what a brute force over the parts does."""

from fractions import Fraction

import pytest
import small_requests
from agreement import assert_agrees, assert_agrees_on, seeded

import gearopt


def parts(*teeth, **fields):
    return [{"teeth": count, **fields} for count in teeth]


@seeded(20)
def test_quantities_pitches_clusters_idlers_prices_and_loads(rng):
    assert_agrees_on(small_requests.from_stock(rng), rng)


def test_an_idler_never_swaps_with_a_working_gear():
    """48:16:48 would be smaller as 16:48:16, but that is the design 16:16:16 again."""
    stock = parts(16, 16, 16, 48, 48, 60)
    assert assert_agrees({"ratio": (Fraction(2, 3), Fraction(3, 2)), "stock": stock, "stages": 1, "idlers": 1})


def test_a_cluster_of_two_equal_gears_is_one_part():
    options = {"ratio": 1, "exact": True, "stages": 1}
    assert assert_agrees({**options, "stock": parts(20, 20, cluster="A")}) == 0
    assert assert_agrees({**options, "stock": parts(20, 20)})


@pytest.mark.parametrize(
    "layout", [{"minimize": "envelope"}, {"mesh_angles": [0, 110]}, {"shaft_clearance": 25}], ids=str
)
def test_gears_on_either_side_of_an_idler_keep_clear(layout):
    stock = parts(16, 18, 20, 40, 45, 48, 60)
    assert assert_agrees({"ratio": (1, 3), "stock": stock, "stages": 1, "idlers": 1, "top": 20, **layout})


def test_a_face_width_serves_the_parts_that_state_none():
    options = {"exact": True, "stock": "20,60", "module": 2, "torque": "20Nm", "input_speed": 900}
    assert gearopt.solve(3, face_width=25, **options).best.stages[0].face_width_mm == 25
    assert gearopt.solve(3, face_width=2, **options).status == "infeasible"
