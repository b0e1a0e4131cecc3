"""Spectra, peaks, stalls and scuffing, through the public interface.

The spectrum of ISO 6336-6 Annex C and the KISSsoft report on the NREL 5 MW gearbox are second hand, as transcribed
in github.com/gfsReboucas/Drivetrain.
"""

import json
from math import cos, inf, pi, radians

import pytest
from pytest import approx

import gearopt
from gearopt import InputError

PAIR = {"module": 3, "face_width": 30}
KINDS = [
    ("20:60", PAIR),
    ("60:20", PAIR | {"material": "8620,4140", "helix_angle": 15}),
    ("20:60", PAIR | {"rating": "iso", "process": "hobbed", "material": "C45"}),
    ("20:60", PAIR | {"rating": "both", "process": "ground"}),
    ("20:60", PAIR | {"material": "steel,pa66"}),
    ("20:31:60", PAIR),
    ("18/27/72", PAIR | {"rating": "iso", "process": "ground"}),
    ("bevel 20:40", {"module": 3, "face_width": 18}),
    ("bevel 40:20", {"module": 3, "face_width": 18, "material": "steel,pom"}),
    ("worm 2:40", {"module": 4, "face_width": 25}),
]
# With these, ISO's contact stress goes as the root of the torque, and its strength is σHlim ZNT.
PERFECT = {"Kv": 1, "KHbeta": 1, "KHalpha": 1, "ZL": 1, "Zv": 1, "Zrough": 1, "ZBD": 1, "sigmaFlim": 4000}


def stage(train="20:60", **options):
    return gearopt.analyze(train, **options).best.stages[-1]


def factor(result, symbol):
    return {line.key: line.value for line in result.strength.factors}[symbol]


def rows(*values, time="hours"):
    return [{"torque (Nm)": torque, "speed": speed, time: span} for torque, speed, span in values]


def safeties(result):
    return result.strength.bending_safety + result.strength.pitting_safety


def by_stress(stresses, cycles, strength, required):
    """Return the strength of a pinion whose contact stress in each row is as given."""
    options = PAIR | {"rating": "iso", "factor": PERFECT | {"sigmaHlim": strength}, "pitting_safety": required}
    at_unit_torque = factor(stage(torque="1Nm", input_speed=10, **options), "sigmaH")[0]
    duty = [((stress / at_unit_torque) ** 2, 10, count) for stress, count in zip(stresses, cycles, strict=True)]
    return stage(duty=rows(*duty, time="cycles"), **options).strength


def test_annex_c_of_iso_6336_6():
    cycles = [
        2203, 1285, 825.9, 1285, 2570, 1285, 825.9, 1744, 2570, 3028, 2203, 2203, 1744, 2386, 4772, 4313, 5690, 8076,
        6057, 14960, 16520, 7617, 18350, 19460, 9544, 21840, 23220, 18350, 18900, 27260, 29000, 30650, 32300, 25150,
        26250, 37080, 39370, 41210, 42950, 27810, 16150, 1101,
    ]  # fmt: skip
    stresses_times_safety = [
        2349, 2344, 2344, 2340, 2335, 2330, 2326, 2321, 2316, 2312, 2307, 2297, 2293, 2283, 2274, 2264, 2250, 2240,
        2225, 2211, 2191, 2176, 2156, 2131, 2110, 2084, 2053, 2021, 1988, 1955, 1916, 1870, 1823, 1785, 1742, 1693,
        1643, 1593, 1534, 1467, 1398, 1318,
    ]  # fmt: skip
    stresses, limit = [each / 1.275 for each in stresses_times_safety], 1500 * 1.02 * 0.943 * 1.01
    strength = by_stress(stresses, cycles, limit, 1.275)
    assert (strength.wear.limit, strength.wear.gear) == ("pitting", "driver")
    assert strength.wear.damage == approx(0.9995, rel=0.01)
    lives = [count / (share * strength.wear.damage) for count, share in zip(cycles, strength.wear.shares, strict=True)]
    assert [lives[row] for row in (0, 19, 30, 39, 41)] == approx([90500, 202000, 1340000, 4.57e7, 1.31e9], rel=0.025)
    assert (
        by_stress(stresses, cycles, limit, 1.273).wear.damage
        < 1
        < by_stress(stresses, cycles, limit, 1.277).wear.damage
    )
    # The annex runs its line on above the static strength, and so finds 1.275. Here the safety stops there.
    assert strength.pitting_safety[0] == approx(1.6 * limit / stresses[0])
    assert strength.wear.life_h == 0


def test_a_rare_peak_is_worse_than_its_equivalent_torque_says():
    strength = by_stress([1000 * 3**0.5, 1000], [1e6, 999e6], 1500, 1)
    assert strength.pitting_safety[0] == approx(1.164, rel=0.002)  # the equivalent torque gives 1.28


@pytest.mark.parametrize(("material", "exponent"), [("8620", 6.61), ("31CrMoV9", 5.709)])
def test_damage_goes_as_the_published_power_of_the_torque(material, exponent):
    options = PAIR | {"rating": "iso", "material": material, "factor": PERFECT}
    at_the_knee = stage(torque="1Nm", input_speed=10, **options | {"factor": PERFECT | {"ZN": 1}}).strength
    torque = (1.2 * at_the_knee.pitting_safety[0] / 1.1) ** 2  # on the sloping line, at the required safety
    first, second = stage(duty=rows((torque, 10, 1), (0.9 * torque, 10, 1)), **options).strength.wear.shares
    assert first / second == approx(0.9**-exponent, rel=3e-4)


@pytest.mark.parametrize("hours", [0.01, 2, 20_000])
@pytest.mark.parametrize(("train", "options"), KINDS)
def test_one_row_is_the_plain_rating_however_it_is_split(train, options, hours):
    plain = stage(train, torque="20Nm", input_speed=700, life=hours, **options)
    assert stage(train, duty=rows((20, 700, hours)), **options).strength.limits == plain.strength.limits
    split = stage(train, duty=rows((-20, 700, hours / 4), (-20, -700, hours * 3 / 4), (0, 5, 0)), **options)
    assert safeties(split) == approx(safeties(plain), rel=0.005 if "steel" in options.get("material", "") else 1e-6)


@pytest.mark.parametrize(("train", "options"), KINDS[:-1])
def test_at_the_end_of_its_life_a_stage_has_just_the_required_safety(train, options):
    def used(scale, **life):
        duty = rows((20 * scale, 700, 1), (15 * scale, 1400, 5), (-8 * scale, 300, 2), time="share")
        strength = stage(train, duty=duty, **life, **options).strength
        return max(use for limit, use in strength.limits.items() if limit != "heat"), strength.wear

    scale = 1.0
    for _ in range(4):
        scale *= 1.05 / used(scale)[0]
    life_h = used(scale)[1].life_h
    assert life_h < 19_000
    assert used(scale, life=life_h)[0] == approx(1, rel=1e-6)


def test_reversing_spares_each_flank_but_bends_the_root_both_ways():
    both_ways = stage(duty=rows((50, 700, 1000), (-50, 700, 1000)), **PAIR).strength
    half, whole = (stage(torque="50Nm", input_speed=700, life=hours, **PAIR).strength for hours in (1000, 2000))
    assert both_ways.pitting_safety == approx(half.pitting_safety)
    assert both_ways.bending_safety == approx([0.7 * safety for safety in whole.bending_safety])


def test_an_idler_loses_nothing_more_by_reversing():
    both_ways = stage("20:31:60", duty=rows((50, 700, 1000), (-50, 700, 1000)), **PAIR)
    assert safeties(both_ways)[::2] == approx(safeties(stage("20:31:60", duty=rows((50, 700, 2000)), **PAIR))[::2])


def test_a_heavy_row_at_rest_is_a_peak():
    held = stage(duty=rows((50, 700, 1000), (150, 0, 5)), **PAIR).strength
    assert held.peak_safety == approx(
        stage(torque="50Nm", input_speed=700, peak_torque="3x", **PAIR).strength.peak_safety
    )


def test_a_spectrum_is_saved_in_the_result(tmp_path):
    path = tmp_path / "duty.csv"
    path.write_text("power (kW),speed,share\n3,1450,70%\n-1,900,30%\n")
    result = gearopt.solve(4, duty=path, rating="iso", teeth="17..80", top=1)
    assert any("assumes ground" in note for note in result.notes)
    path.unlink()
    (saved := tmp_path / "result.json").write_text(json.dumps(result.to_json()))
    assert gearopt.analyze(saved).best.stages[0].strength == result.best.stages[0].strength
    assert gearopt.solve(saved).best.objective_value == result.best.objective_value


def test_agmas_yield_check():
    result = stage(torque="50Nm", input_speed=700, overload=1.5, peak_torque="200Nm", material="4340", **PAIR)
    tangential_n, say_mpa, kmy = 200 / 0.030, 3.324 * 300 - 226, 1.07 + 0.000567 * 30
    expected = [say_mpa / (tangential_n * kmy / (30 * 3 * j)) for j in factor(result, "J")]
    assert result.strength.peak_bending_safety == approx(expected)
    contact_mpa = 189.81 * (tangential_n * kmy / (30 * 60 * factor(result, "I"))) ** 0.5
    assert result.strength.peak_pitting_safety == approx((1.47 * 867 / contact_mpa,) * 2, rel=0.005)


def test_isos_static_check_has_the_load_factors_of_the_peak():
    options = PAIR | {"rating": "iso", "process": "ground", "input_speed": 700, "material": "8620"}
    strength, at_peak = stage(torque="50Nm", peak_torque="4x", **options).strength, stage(torque="200Nm", **options)
    roots = zip(factor(at_peak, "YS"), factor(at_peak, "sigmaF"), strict=True)
    assert strength.peak_bending_safety == approx([2 * 425 * 2.5 * (0.44 * ys + 0.12) / mpa for ys, mpa in roots])
    assert strength.peak_pitting_safety == approx([1500 * 1.6 / mpa for mpa in factor(at_peak, "sigmaH")])


@pytest.mark.parametrize(("train", "options"), KINDS)
def test_a_stall_is_checked_statically_and_says_so(train, options):
    light, crushing = (gearopt.analyze(train, torque=torque, **options) for torque in ("1Nm", "10kNm"))
    assert (light.status, crushing.status) == ("passed", "failed")
    assert "peak_bending_safety" in {check.rule for check in crushing.best.analysis.failures}
    assert set(safeties(light.best.stages[0])) == {inf}
    assert any("fatigue is not rated" in check.message for check in light.best.analysis.warnings)
    record = light.to_json()["designs"][0]["stages"][0]
    assert len(record["peak_safety"]) == len(record["gears"])


def test_a_peak_does_not_count_an_idlers_reversals():
    assert stage("20:31:60", torque="20Nm", **PAIR).strength.peak_safety == approx(
        stage("31:60", torque="31Nm", **PAIR).strength.peak_safety
    )


def test_a_peak_is_stated_where_the_load_is():
    at_input = stage(power=f"{pi}kW", input_speed=600, peak_torque="100Nm", **PAIR)
    at_output = stage(output_torque="150Nm", input_speed=600, peak_torque="300Nm", **PAIR)
    assert at_input.strength.peak_safety == approx(at_output.strength.peak_safety)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"peak_torque": "2x"}, "on top of a load"),
        ({"torque": "50Nm", "input_speed": 700, "peak_torque": "20Nm"}, "0.4 times the load"),
        ({"torque": "50Nm", "input_speed": 700, "peak_torque": 2}, "needs a unit"),
        ({"power": "1kW"}, "needs a speed"),
        ({"duty": rows((50, 700, 1)), "factor": "YN=1"}, "drop the factor YN"),
    ],
)
def test_what_makes_no_sense_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        stage(**PAIR, **options)


def test_both_standards_give_the_lesser_of_each_safety():
    options = PAIR | {"torque": "150Nm", "input_speed": 700, "process": "hobbed", "material": "8620-2"}
    agma, iso, both = (safeties(stage(rating=name, **options)) for name in ("agma", "iso", "both"))
    assert both == tuple(map(min, agma, iso))
    assert both not in (agma, iso)


def test_a_process_sets_both_standards_and_gives_way_to_what_is_stated():
    options = PAIR | {"torque": "50Nm", "input_speed": 700, "process": "ground", "rating": "both"}
    ground, coarser = stage(**options), stage(quality=8, factor="Cmc=1", **options)
    symbols = "AGMA.Cmc", "ISO.class", "ISO.B2"
    assert [factor(ground, symbol) for symbol in symbols] == [0.8, (6, 6), 0.5]
    assert [factor(coarser, symbol) for symbol in symbols] == [1, (9, 9), 0.5]


def test_a_failing_iso_stage_says_how_much_it_would_carry_and_what_to_change():
    options = {"module": 1.25, "face_width": 16, "input_speed": 1450, "rating": "iso"}
    result = gearopt.analyze("26:140", power="3kW", **options)
    strength = result.best.stages[0].strength
    assert strength.load_over_capacity > 3 * strength.utilisation > 9
    assert stage("26:140", power=f"{3 * strength.share_carried}kW", **options).strength.utilisation == approx(1)
    assert any("KHβ is 4" in check.message and "--process" in check.message for check in result.best.analysis.warnings)


NREL_STAGE_3 = {
    "module": 14, "helix_angle": 10, "shift": "0.48,0.6691", "center_distance": 861, "face_width": 360,
    "torque": f"{240064.4 * 24 * 14 / cos(radians(10)) / 2000}Nm", "input_speed": 1165.9, "overload": 1.25,
    "rating": "iso", "roughness": 0.6, "oil_viscosity": 30.09, "material": "18CrNiMo7-6",
    "factor": {"Kv": 1.092, "KHbeta": 1.15, "KHalpha": 1.069, "CR": 0.898, "Ca": 2},
}  # fmt: skip


def test_the_flash_temperature_of_a_wind_turbine_stage():
    result = stage("24:95", fzg_stage=14, **NREL_STAGE_3)
    assert factor(result, "mum") == approx(0.041, abs=0.0006)
    assert factor(result, "thetaS") == approx(451.98, rel=0.004)
    assert factor(result, "thetaM") == approx(94.19, rel=0.01)
    # The report's hottest point is the pinion's tip. With the approach factor its root is 6 % hotter still.
    assert factor(result, "thetafl") == approx((80.1, 75.31), rel=0.01)
    assert 0.93 * 4.156 < result.strength.scuffing_safety < 4.156
    assert result.strength.oil_grade == 100


def test_scuffing_warns_and_does_not_reject():
    result = gearopt.analyze("24:95", fzg_stage=7, **NREL_STAGE_3)
    assert result.status == "passed"
    assert "scuffing" in {check.rule for check in result.best.analysis.warnings}


def test_scuffing_is_that_of_the_worst_row():
    worst = stage(torque="45Nm", input_speed=5000, **PAIR).strength.scuffing_safety
    assert stage(duty=rows((50, 100, 900), (45, 5000, 1)), **PAIR).strength.scuffing_safety == approx(worst)
