"""Helical planetary sets, and rings of their own material: analysed, and searched against trying every set."""

from itertools import product
from math import ceil, cos, floor, pi, radians, sin, tan

import pytest
from pytest import approx

import gearopt
from gearopt.errors import InputError
from gearopt.train.stages import PlanetaryStage, Train

LOAD = {"power": "6kW", "input_speed": 1450}
# The DTU 10 MW reference gearbox, whose centre distances are 877.033, 684.273 and 825.885 mm.
DTU = {
    "power": "10000kW",
    "input_speed": 9.6,
    "train": "26/31/89x5 input=carrier, 26/41/109 input=carrier, 61:28",
    "module": [30, 20, 18],
    "helix_angle": [8, 8, 12],
    "shift": [0.2702, 0.2093, -0.1591, 0.2787, 0.1213, -0.0024, 0.1024, 0.2976],
    "face_width": [800, 520, 500],
}


def analysed(train, **options):
    return gearopt.analyze(train, **options).designs[0].analysis


def balances(analysis):
    return [check.passed for check in analysis.checks if check.rule.endswith("_balance")]


def test_a_published_gearbox():
    result = gearopt.analyze(DTU)
    analysis = result.designs[0].analysis
    assert [stage.center_distance_mm for stage in analysis.stages] == approx([877.033, 684.273, 825.885], abs=0.005)
    assert float(1 / analysis.ratio) == approx(50.03, abs=0.005)
    assert {check.rule for check in analysis.failures} <= {"bending_safety", "pitting_safety", "shaft_fit"}
    assert analysed(result).to_json()["stages"] == analysis.to_json()["stages"]


def test_thrusts_by_hand():
    analysis = analysed("21/30/81", module=2, helix_angle=15, torque="100Nm", input_speed=1000)
    thrust_n = 100 / (0.021 / cos(radians(15))) * tan(radians(15))
    (stage,) = analysis.to_json()["stages"]
    assert [gear["hand"] for gear in stage["gears"]] == ["right", "left", "left"]
    assert [shaft.force_n[2] for shaft in analysis.shafts] == approx([thrust_n, 0])
    assert (stage["ring_thrust_n"], stage["axial_n"]) == approx((thrust_n, thrust_n / 3))
    assert stage["planet_tilting_moment_nm"] == approx(thrust_n / 3 * 0.06 / cos(radians(15)))


@pytest.mark.parametrize("hand", ["left", "right"])
@pytest.mark.parametrize(
    "train",
    [
        "21/30/81x1",
        "21/30/81 held=sun",
        "21/30/81 held=carrier input=ring",
        "19/17/56",
        "18/42+21/81",
        "12/39+32/90+81",
    ],
)
def test_forces_moments_and_power_balance(train, hand):
    assert balances(analysed(train, module=2, helix_angle=20, hand=hand, **LOAD)) == [True] * 3


@pytest.mark.parametrize("train", ["20:60, 21/30/81", "21/30/81 held=carrier, 20:60", "21/30/81 input=carrier, 60:20"])
def test_thrusts_on_a_shared_shaft_oppose(train):
    shaft = analysed(train, module=2, helix_angle="15,15", **LOAD).shafts[1]
    thrusts_n = [load.force_n[2] for load in shaft.loads]
    assert min(thrusts_n) < 0 < max(thrusts_n)


def test_one_helix_angle_is_for_the_pairs_if_there_are_any():
    assert [stage.helix_deg for stage in analysed("20:60, 21/30/81", helix_angle=15).train.stages] == [15, 0]


@pytest.mark.parametrize(
    ("options", "angle"),
    [
        ({"type": "planetary", "helix_angle": 15}, 15),
        ({"stage": ["type=planetary,helix_angle=8"]}, 8),
        ({"type": "planetary,helical", "helix_angle": 15, "stage": ["type=planetary"]}, 0),
        ({"type": "planetary", "helix_angle": "0,15", "minimize": "volume"}, 0),
    ],
)
def test_how_a_helical_set_is_asked_for(options, angle):
    result = gearopt.solve(5, exact=True, stages=1, teeth="18..90", **options)
    assert result.designs[0].train.stages[0].helix_deg == angle


def test_sets_in_one_ring_have_one_helix_and_hand():
    options = {"type": "planetary", "helix_angle": "0,20", "shared_ring": True, "teeth": "15..64", "stages": 2}
    designs = gearopt.solve(16, module="1.5,2", **options, **LOAD).designs
    assert designs
    for design in designs:
        assert len({(stage.stage.helix_deg, stage.gears[2].hand) for stage in design.stages}) == 1


@pytest.mark.parametrize("conditions", [{"material": "carburized-2,carburized-1,nitrided-1"}, {"rating": "shigley"}])
def test_the_search_agrees_with_trying_every_set(conditions):
    def least_volume(sun, planet, angle, module):
        """Given a range of widths, the analysis tries them all. Shigley's I leaves out overlap ratios from 1 to 2."""
        low, high = 6 * module, min(16, 1.2 * min(sun, planet) / cos(radians(angle))) * module
        pitch = pi * module / sin(radians(angle))
        train = Train((PlanetaryStage(sun, planet, sun + 2 * planet, 3, module, helix_deg=angle),))
        for least, most in [(low, min(high, pitch)), (2 * pitch, high)] if "rating" in conditions else [(low, high)]:
            if least <= most:
                analysis = analysed(train, face_width=f"{ceil(least)}..{floor(most)}", **conditions, **LOAD)
                if analysis.passed and "rating_range" not in {check.rule for check in analysis.warnings}:
                    yield analysis.volume_mm3

    volumes = [
        min((each for size in product((10, 25), (1.25, 1.5)) for each in least_volume(sun, planet, *size)), default=0)
        for sun, planet in product(range(14, 40), repeat=2)
        if sun + 2 * planet <= 72 and 4.5 <= 2 + 2 * planet / sun <= 5 and (2 * sun + 2 * planet) % 3 == 0
    ]
    limits = {"type": "planetary", "helix_angle": "10,25", "teeth": "14..72", "module": "1.25,1.5", "stages": 1}
    result = gearopt.solve("4.5..5", top=3, **limits, **conditions, **LOAD)
    assert result.status == "optimal"
    assert [design.objective_value for design in result.designs] == approx(sorted(filter(None, volumes))[:3])


def test_a_ring_has_its_own_material():
    def stage(material):
        result = gearopt.analyze("21/30/81", module=2, face_width=20, material=material, **LOAD)
        assert analysed(result).to_json()["stages"] == result.designs[0].analysis.to_json()["stages"]
        return result.designs[0].stages[0]

    hard, soft, mixed = map(stage, ("carburized-2", "ductile iron", "carburized-2,carburized-2,ductile iron"))
    assert mixed.strength.bending_safety == approx((*hard.strength.bending_safety[:2], soft.strength.bending_safety[2]))
    assert soft.body.mass_kg < mixed.body.mass_kg < hard.body.mass_kg
    with pytest.raises(InputError, match="ring"):
        analysed("20:60", material="steel,steel,steel")
