"""Span, pins, chords, play and inertia against KHK's and SDP/SI's tables and KISSsoft's reports, all second hand."""

from math import degrees, pi

import pytest
from pytest import approx

import gearopt
from gearopt.train.kinds.inertia import tube
from gearopt.train.mechanics.servo import input_inertia_kg_m2, output_play_rad

NREL_HELICAL = {"module": 14, "helix_angle": 10, "shift": "0.48,0.669", "face_width": 360}
NREL_FIRST = {"module": 45, "shift": "0.617,0.802,-0.501"}
NREL_SECOND = {"module": 21, "shift": "0.389,0.504,0.1171"}


def analysed(train, **options):
    return gearopt.analyze(train, **options).designs[0].analysis


def gears(train, **options):
    return analysed(train, **options).to_json()["stages"][0]["gears"]


@pytest.mark.parametrize(
    ("train", "options", "gear", "tolerance", "published"),
    [
        ("12:60", {"module": 10, "shift": "0.3,-0.3"}, 0, 1.1e-4,
         {"chordal_thickness_mm": 17.8256, "chordal_height_mm": 13.6657}),
        ("16:60", {"module": 5, "helix_angle": 25, "shift": "0.2,-0.2"}, 0, 1.1e-4,
         {"chordal_thickness_mm": 8.5728, "chordal_height_mm": 6.1712}),
        ("20:60", {"module": 4, "helix_angle": 22.5, "shift": "0.3,-0.3", "transverse_system": True}, 0, 1.1e-4,
         {"chordal_thickness_mm": 6.6065}),
        ("24:60", {"module": 3, "shift": "0.4,0"}, 0, 1.1e-4, {"span_teeth": 4, "span_mm": 32.8266}),
        ("24:60", {"module": 3, "shift": "0.4,0", "helix_angle": 25}, 0, 1.1e-4, {"span_teeth": 5, "span_mm": 42.0085}),
        ("20:60", {}, 0, 1.1e-4, {"pin_mm": 1.7, "over_pins_mm": 22.2941}),
        ("20:40i", {"pin": 1.7}, 1, 1.1e-4, {"over_pins_mm": 37.5951}),
        ("20:60", {"helix_angle": 15, "shift": "0.4,0", "pin": 2}, 0, 1.1e-4, {"over_pins_mm": 24.5696}),
        ("24:95", NREL_HELICAL | {"pin": 28}, 0, 3e-3,
         {"span_teeth": 4, "span_mm": 154.167, "over_pins_mm": 397.284, "chordal_thickness_mm": 26.857}),
        ("24:95", NREL_HELICAL | {"pin": 28, "backlash": 0.26}, 0, 3e-3,
         {"span_limits_mm": [153.989, 154.045], "over_pins_limits_mm": [396.921, 397.035]}),
        ("18/36/93", NREL_SECOND | {"pin": "35,45"}, 0, 3e-3,
         {"span_teeth": 3, "span_mm": 165.869, "over_pins_mm": 466.306, "chordal_thickness_mm": 38.864}),
        ("19/17/56", NREL_FIRST | {"pin": 95, "backlash": 0.35}, 0, 5e-3, {"over_pins_limits_mm": [1050.253, 1050.39]}),
        ("18/36/93", NREL_SECOND | {"pin": "35,45"}, 2, 5e-3,
         {"span_teeth": 11, "span_mm": 676.615, "over_pins_mm": 1900.511, "chordal_thickness_mm": 34.775}),
        ("18/36/93", NREL_SECOND | {"pin": 35, "backlash": 0.64}, 2, 5e-3,
         {"span_limits_mm": [676.916, 677.038], "over_pins_limits_mm": [1901.454, 1901.836]}),
    ],
)  # fmt: skip
def test_published_measurements(train, options, gear, tolerance, published):
    found = gears(train, **options)[gear]
    for key, value in published.items():
        assert found[key] == approx(value, abs=tolerance), key


def test_what_cannot_be_measured_is_left_out():
    pinion, wheel = gears("20:150", module=2, helix_angle=30, face_width=16)
    assert ("span_mm" in pinion, "span_mm" in wheel, "over_pins_mm" in wheel) == (True, False, True)
    assert "span_mm" not in gears("20:80i", helix_angle=10)[1]


@pytest.mark.parametrize(("pin", "words", "is_given"), [(1.3, "below the tips", True), (6, "not rest", False)])
def test_a_pin_that_does_not_suit_is_named(pin, words, is_given):
    analysis = analysed("20:20", pin=pin)
    assert any(words in check.message and "1.7 mm" in check.message for check in analysis.warnings)
    assert (analysis.stages[0].gears[0].over_pins_mm is not None) == is_given


def test_an_idler_is_one_gear_to_both_its_meshes():
    first, second = analysed("20:33:90", module=3).stages
    assert first.gears[1].span_limits_mm == second.gears[0].span_limits_mm


def play_arcmin(train, **options):
    analysis = analysed(train, **options)
    return [60 * degrees(play) for play in output_play_rad(analysis.stages, analysis.shafts)]


def test_play_adds_up_at_the_output():
    assert play_arcmin("26:140,28:103", module="1.25,2", backlash="0.1,0.13")[0] == approx(5.407, rel=2e-3)
    assert play_arcmin("20:35:50", module=2, backlash=0.1)[0] == approx(2 * 60 * degrees(0.1 / 50))


def test_the_play_of_a_carrier():
    # The report's least thinnings, 0.13, 0.175 and 0.32 mm, come to the same as 0.2 mm on every gear.
    assert play_arcmin("18/36/93", backlash=0.4, **NREL_SECOND)[0] / 60 == approx(0.0393, abs=2e-4)


def test_the_recommended_backlash_is_isos_least():
    least_normal_mm = 2 / 3 * (0.06 + 0.0005 * 160 + 0.03 * 4)
    least, most = play_arcmin("20:60", module=4)
    assert least == approx(60 * degrees(least_normal_mm / (120 * 0.9396926)))
    assert most - least == approx(60 * degrees((0.04 + 0.05) / 120))


def test_a_wider_centre_distance_gives_the_play():
    spread = analysed("20:60", module=4, center_distance=160.5).stages[0]
    assert spread.play_rad[0] == approx(2 * 0.5 * 0.36397 / 120, rel=0.02)
    assert spread.gears[0].span_limits_mm[1] == approx(spread.gears[0].span_mm)


def test_the_inertia_of_a_published_pair():
    pinion, wheel = tube(350.185, 179.1, 360, 7830), tube(1364.814, 1193.32, 360, 7830)
    assert (*pinion, *wheel) == approx((200.473, 3.87681, 971.249, 399.02862), rel=2e-4)


def test_inertia_is_that_of_the_kinetic_energy():
    def disc(teeth):
        radius_m = (teeth - 0.25) / 1000
        return 7850 * pi * radius_m**2 * 0.02, 7850 * pi * radius_m**4 * 0.01

    def inertia(train):
        return input_inertia_kg_m2(analysed(train, module=2, face_width=20).stages)

    assert inertia("20:40:60") == approx(disc(20)[1] + disc(40)[1] / 4 + disc(60)[1] / 9, rel=5e-3)
    planet = disc(27)[1] / 9 + disc(27)[0] * (0.045 / 5) ** 2
    assert inertia("18/27/72") == approx(disc(18)[1] + 3 * planet, rel=5e-3)


@pytest.mark.parametrize("train", ["bevel 20:40", "worm 2:40", "20:rack", "60i:20", "12/39+32/90+81"])
def test_every_type_has_play_and_inertia(train):
    least, most = play_arcmin(train, module=2)
    assert 1 < least < most < 90
    assert input_inertia_kg_m2(analysed(train, module=2).stages) > 0
