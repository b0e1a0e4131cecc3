"""How ratings, face widths and materials reach a train."""

import pytest
from pytest import approx

from gearopt import analyze

LOAD = {"module": 2, "power": "3kW", "input_speed": 1450}


def design(train, **options):
    return analyze(train, **(LOAD | options)).designs[0]


def messages(checks):
    return " ".join(check.message for check in checks)


def test_shigleys_example_14_4_can_be_matched():
    """Its figures are second hand."""
    found = design(
        "17:52",
        module=None,
        diametral_pitch=10,
        face_width="1.5in",
        power="4hp",
        input_speed=1800,
        quality=6,
        reliability=0.9,
        rating="shigley",
        material="through-hardened 240 HB, through-hardened 200 HB",
        factor=["J=0.30,0.40", "cycles=1e8", "Cp=191"],
    )
    assert found.stages[0].strength.bending_safety == approx((5.62, 6.82), rel=5e-3)
    assert found.stages[0].strength.pitting_safety == approx((1.69, 1.52), rel=5e-3)


@pytest.mark.parametrize("train", ["20:60", "60:20", "20:80i", "18/27/72", "20:rack"])
def test_an_unstated_width_is_the_narrowest_that_carries_the_load(train):
    power = {"18/27/72": "12kW", "20:80i": "8kW", "60:20": "12kW"}.get(train, "5kW")
    width_mm = design(train, power=power).stages[0].face_width_mm
    assert 12 < width_mm <= 32
    assert design(train, power=power, face_width=width_mm).passed
    assert not design(train, power=power, face_width=width_mm - 1).passed


def test_weak_teeth_fail_only_when_a_width_is_stated():
    unstated, stated = design("20:60", power="30kW"), design("20:60", power="30kW", face_width="10..20")
    assert unstated.passed
    assert "bending_safety" in [check.rule for check in unstated.analysis.warnings]
    assert "bending_safety" in [check.rule for check in stated.analysis.failures]
    assert (unstated.stages[0].face_width_mm, stated.stages[0].face_width_mm) == (32, 20)


@pytest.mark.parametrize("rating", ["agma", "iso"])
@pytest.mark.parametrize(("reducer", "increaser"), [("20:60", "60:20"), ("20:60i", "60i:20")])
def test_safeties_follow_the_gears_whichever_drives(reducer, increaser, rating):
    options = {"face_width": 20, "rating": rating, "material": "carburized-2,through-hardened-1"}
    down = design(reducer, input_speed=1500, **options).stages[0]
    up = design(increaser, input_speed=500, **options).stages[0]
    assert up.strength.bending_safety == approx(down.strength.bending_safety[::-1])
    assert up.strength.pitting_safety == approx(down.strength.pitting_safety[::-1])
    assert [gear.material for gear in up.gears] == ["through-hardened-1", "carburized-2"]
    assert up.body.mass_kg == approx(down.body.mass_kg)


def test_an_idler_is_one_gear_bent_both_ways():
    plain, idled = (design(train, face_width=20).stages[0].strength for train in ("20:40", "20:40:60"))
    assert idled.bending_safety == approx((plain.bending_safety[0], 0.7 * plain.bending_safety[1]))
    first, second = design("20:40:60", power="5kW", material="carburized-2,carburized-1").stages
    assert first.face_width_mm == second.face_width_mm
    assert first.gears[1].material == second.gears[0].material


def test_iso_is_a_second_opinion_on_the_same_gears_and_says_what_it_leaves_out():
    train = "20:60,18/27/72,worm 2:40"
    agma, iso = design(train), design(train, rating="iso")
    assert [stage.strength.method for stage in iso.stages] == ["iso", "iso", "agma"]
    assert iso.analysis.volume_mm3 == agma.analysis.volume_mm3
    assert iso.stages[1].strength.bending_safety != approx(agma.stages[1].strength.bending_safety)
    assert "ISO 6336 covers only" in messages(iso.analysis.warnings)


def test_uncertain_materials_and_formulas_out_of_range_are_flagged():
    printed = design("20:60", power="5W", input_speed=100, material="pla")
    assert printed.stages[0].strength.low_confidence == ("printed-pla",)
    assert "printed-pla" in messages(printed.analysis.warnings)
    fast = design("20:60", input_speed=20000, quality=5)
    assert "rating_range" in [check.rule for check in fast.analysis.warnings]


def test_a_worm_passes_on_less_power_and_can_overheat():
    found = design("worm 1:40,20:60", module=4, face_width=25)
    worm, spur = found.stages
    assert spur.power_w == approx(3000 * worm.efficiency)
    assert worm.gears[1].material == "bronze"
    assert "heat" in [check.rule for check in found.analysis.failures]


def test_a_pinion_too_small_for_its_shaft_fails():
    found = design("20:60", face_width=20, shaft_stress="2MPa")
    assert found.shafts[0].diameter_mm == 37
    assert [check.rule for check in found.analysis.failures] == ["shaft_fit"]
