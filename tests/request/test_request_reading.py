"""Options as people type them become one exact request, or one clear refusal."""

from fractions import Fraction

import pytest

from gearopt import InputError
from gearopt.files.options import with_files_read
from gearopt.request.reading import read_request
from gearopt.units import Range

LOAD = {"power": "1kW", "input_speed": 1450}


def request_of(**options):
    return read_request(with_files_read(options))[0]


@pytest.mark.parametrize(
    ("options", "target", "low", "high"),
    [
        ({"ratio": "30:1"}, "30", "29.7", "30.3"),
        ({"ratio": "1:30", "exact": True}, "1/30", "1/30", "1/30"),
        ({"ratio": 30, "increase": True, "tolerance": "±1%"}, "1/30", "33/1000", "101/3000"),
        ({"ratio": "1:30", "increase": True, "exact": True}, "1/30", "1/30", "1/30"),
        ({"ratio": 30, "increase": True, "tolerance": 1}, "1/30", "1/31", "1/29"),
        ({"ratio": 0.1, "tolerance": "3ppm"}, "0.1", "0.0999997", "0.1000003"),
        ({"ratio": ".944", "tolerance": 0.004}, "0.944", "0.94", "0.948"),
        ({"ratio": "1/6.931", "tolerance": 0}, "1000/6931", "1000/6931", "1000/6931"),
        ({"ratio": "19.9..21.3"}, "20.6", "19.9", "21.3"),
        ({"input_speed": "1750 rev/min", "output_speed": "82..88rpm"}, "350/17", "875/44", "875/41"),
        ({"input_period": "12h", "output_period": "29.5d", "exact": True}, "59", "59", "59"),
    ],
)
def test_the_window_is_exact_as_typed(options, target, low, high):
    found = request_of(**options).target
    assert (found.ratio, found.window) == (Fraction(target), Range(Fraction(low), Fraction(high)))


def test_a_load_changes_the_defaults():
    unloaded, loaded = request_of(ratio=30), request_of(ratio=30, **LOAD)
    assert (unloaded.objective, unloaded.one_way, unloaded.shaft_clearance) == ("teeth", False, None)
    assert (loaded.objective, loaded.one_way, loaded.shaft_clearance) == ("volume", True, 0)
    assert unloaded.limits[0].sizes.modules_mm == (1,)
    assert {1, 2, 50} < set(loaded.limits[0].sizes.modules_mm)


@pytest.mark.parametrize(
    ("options", "low", "high"),
    [({}, 1, 6), ({"inline": True}, 2, 2), ({"center_distance": 80}, 1, 1), ({"stage": ["any"] * 3}, 3, 6)],
)
def test_other_options_narrow_the_stage_count(options, low, high):
    assert request_of(ratio=5, **options).stages == Range(low, high)


def test_a_pin_narrows_only_its_own_stage():
    first, second, *_ = request_of(ratio=5, teeth="15..90", stage=["driver=12,driven=40..120"]).limits
    assert (first.driver, first.driven) == (Range(12, 12), Range(40, 90))
    assert second.driver == second.driven == Range(15, 90)


def test_an_inch_is_exactly_25_4_mm():
    assert request_of(ratio=5, dp=12).limits[0].sizes.modules_mm == (Fraction(127, 60),)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"tolerence": "1%"}, "tolerance"),
        ({"exact": True, "tolerance": "1%"}, "--exact and --tolerance"),
        ({"ratio": "20..21", "exact": True}, "its own tolerance"),
        ({"tolerance": 30}, "ratio of zero"),
        ({"ratio": None, "output_speed": 80}, "--input-speed"),
        ({"ratio": None, "input_speed": 900, "output_speed": 80, "increase": True}, "contradicts the speeds"),
        ({"power": "1kW"}, "needs a speed"),
        ({"teeth": "10..20", "driver_teeth": "30..40"}, "no tooth count in common"),
        ({"module": "2.6..2.9"}, "no preferred module"),
        ({"stage": ["drivr=20"]}, "driver"),
        ({"stage": ["any"] * 3, "stages": 2}, "pins 3 stages"),
        ({"inline": True, "mesh_angles": "0,90"}, "180° apart"),
        ({"inline": True, "mesh_angles": "0,90"}, "180° apart"),
        ({"stages": 2, "mesh_angles": "0,90,0"}, "3 angles"),
        ({"center_distance": 80, "stages": 2}, "--reach"),
        ({"minimize": "loss"}, "needs a load"),
        ({"minimize": "cost", "stock": "20,30"}, "has no price"),
        ({"max_velocity": 5}, "needs a speed"),
        ({"idlers": 1}, "--stock"),
        ({"stock": "20,30", "profile_shift": True}, "already cut"),
        ({"stock": "20,30", "face_width": "5..20"}, "already cut"),
        ({"stock": "20,30", "face_ratio": 0.5}, "already cut"),
        ({"stock": "20,30", "minimize": "mass", **LOAD}, "face width column"),
        ({"layout": "right-angle"}, "bevel or worm"),
    ],
)
def test_a_contradiction_is_refused_with_its_cause(options, words):
    with pytest.raises(InputError, match=words):
        request_of(**{"ratio": 30, **options})
