"""Shigley's chapter 15. The figures are second hand, from transcriptions of the book."""

from math import degrees, pi, radians, sqrt

import numpy as np
import pytest
from pytest import approx
from us_units import FT_MIN, HP, INCH, LBF, PSI, torque_nm

from gearopt.gears.bevel import BevelMesh
from gearopt.gears.worm import WormMesh
from gearopt.rating.bevel import bevel_efficiency, bevel_form, rate_bevel
from gearopt.rating.materials import find_material
from gearopt.rating.service import Service
from gearopt.rating.worm import least_housing_area_m2, rate_worm, worm_materials


def book_bevel(teeth, pitch, width_in, horsepower, rpm, factors, **conditions):
    service = Service(method="shigley", factors={"Cp": 2290 * sqrt(PSI), **factors}, **conditions)
    form = bevel_form(BevelMesh(teeth), service)
    return rate_bevel(form, INCH / pitch, width_in * INCH, torque_nm(horsepower, rpm), rpm, service)


def mitre_gears(cycles, reliability, safety):
    conditions = {"reliability": reliability, "bending_safety": safety, "pitting_safety": safety}
    factors = {"Cxc": 2, "I": 0.065, "J": 0.216, "cycles": cycles}
    return book_bevel((25, 25), 5, 1.1, 1, 600, factors, materials=(find_material("steel 180 HB"),) * 2, **conditions)


@pytest.mark.parametrize(
    ("duty", "loads_lbf", "horsepowers"),
    [((1e7, 0.99, 1), (552.6, 458.1), (13.2, 10.9)), ((1e9, 0.995, 1.5), (295.4, 108.6), (7.0, 2.58))],
)
def test_example_15_1(duty, loads_lbf, horsepowers):
    rating = mitre_gears(*duty)
    capacities = 1 / np.array([rating.limits["bending"], rating.limits["pitting"]])
    assert capacities == approx(horsepowers, rel=0.006)
    assert capacities * rating.factor("Wt") / LBF == approx(loads_lbf, rel=0.006)
    found = [rating.factor("V") / FT_MIN, rating.factor("Ks")[0], *map(rating.factor, ("Kv", "Km", "Cs"))]
    assert found == approx([785.4, 0.529, 1.299, 1.254, 0.575], rel=0.006)


def test_example_15_2():
    factors = {"I": 0.0825, "J": (0.248, 0.202), "cycles": 1e9, "KT": (460 + 300) / 710}
    rating = book_bevel((20, 60), 8, 1.25, 6.85, 900, factors, quality=6, reliability=0.995)
    found = [rating.factor("V") / FT_MIN, rating.factor("Wt") / LBF, *map(rating.factor, ("Kv", "Km", "Cs", "KR"))]
    assert found == approx([589.0, 383.8, 1.325, 1.256, 0.5937, 1.075], rel=0.004)
    assert rating.factor("YN") + rating.factor("ZN") == approx((0.8618, 0.8929, 1.0, 1.068), rel=0.004)
    root, contact = np.array(rating.factor("σ")) / PSI, rating.factor("σc") / PSI
    assert (*root, contact) == approx((8463, 10390, 107560), rel=0.004)
    assert root * rating.bending_safety / 2 == approx([11240, 11640], rel=0.004)
    assert contact * np.array(rating.pitting_safety) / sqrt(2) == approx([127450, 136120], rel=0.004)


@pytest.mark.parametrize(("teeth", "read"), [((25, 25), (0.065, 0.216, 0.216)), ((20, 60), (0.0825, 0.248, 0.202))])
def test_the_charts_give_the_books_readings(teeth, read):
    form = bevel_form(BevelMesh(teeth), Service())
    assert (form.pitting_factor, *form.bending_factors) == approx(read, rel=0.005)


def bevel(mesh, service, torque=20, speed=900, width=15):
    return rate_bevel(bevel_form(mesh, service), 3, width, torque, speed, service)


@pytest.mark.parametrize("names", [("carburized", "steel 250 HB"), ("steel", "pom")])
def test_it_does_not_matter_which_bevel_gear_drives(names):
    materials = tuple(map(find_material, names))
    down = bevel(BevelMesh((20, 60)), Service(materials))
    for service in (Service(materials), Service(materials[::-1], in_mesh_order=True)):
        up = bevel(BevelMesh((60, 20)), service, 60, 300)
        assert up.bending_safety == approx(down.bending_safety[::-1])
    assert down.factor("N") == approx((900 * 1.2e6, 300 * 1.2e6))


def test_bevel_gears_beyond_the_charts_are_flagged():
    assert bevel(BevelMesh((20, 60)), Service()).valid
    for mesh in (BevelMesh((20, 120)), BevelMesh((60, 60)), BevelMesh((20, 60), radians(70))):
        assert not bevel(mesh, Service()).valid
    assert not bevel(BevelMesh((20, 60)), Service(), width=29).valid
    assert "estimated" in bevel(BevelMesh((20, 60)), Service((find_material("nitrided"),) * 2)).notes[0]


def test_bevel_gears_lose_about_a_percent():
    assert 0.985 < bevel_efficiency(bevel_form(BevelMesh((20, 60)), Service()), 3, 25, 50, 900, Service()) < 0.997


def example_15_3(input_horsepower, overload):
    service = Service(overload=overload, worm_fan=True, housing_area_m2=1700 * 0.0254**2, ambient_c=38 / 1.8)
    return rate_worm(WormMesh((1, 56), 12, 20), INCH / 8, INCH / 2, torque_nm(input_horsepower, 1725), 1725, service)


def test_example_15_3_strength():
    rating = example_15_3(1 / 0.7563, 1.25)
    assert degrees(WormMesh((1, 56), 12).lead_angle_rad) == approx(4.764, rel=0.004)
    found = [rating.factor("Vs") / FT_MIN, *map(rating.factor, ("mu", "η", "Cs", "Cm", "Cv"))]
    assert found == approx([679.8, 0.0250, 0.7563, 787, 0.767, 0.312], rel=0.004)
    assert (rating.factor("WtG") / LBF, rating.factor("σ") / PSI) == approx((966, 39500), rel=0.004)
    assert rating.factor("Wall") / LBF == approx(447, rel=0.004)  # computed; the book uses another width
    assert rating.pitting_safety[1] ** 2 == approx(447 / 966, rel=0.008)


def test_example_15_3_heat():
    rating = example_15_3(2.18, 1)
    assert rating.factor("Q") / HP * 33000 == approx(17530, rel=0.004)
    assert rating.factor("ts") * 1.8 + 32 == approx(88.2, rel=0.004)
    assert rating.limits["heat"] == approx(18.2 / 180, rel=0.004)
    assert least_housing_area_m2(4.25 * INCH) / 0.0254**2 == approx(505.6, rel=0.004)  # computed


def test_a_fast_worm_is_limited_by_heat():
    rating = rate_worm(WormMesh((1, 60), 12), 8, 64, 50_000 / (1450 * pi / 30), 1450, Service())
    assert rating.limits["heat"] > 1


def test_the_wheel_is_bronze_unless_another_is_named():
    assert worm_materials(Service())[1].name == "bronze"
    ratings = {
        name: rate_worm(
            WormMesh((2, 50), 10), 6, 40, 20, 1450, Service((find_material("carburized"), find_material(name)))
        )
        for name in ("steel", "bronze-centrifugal", "pom")
    }
    assert ratings["bronze-centrifugal"].pitting_safety[1] > ratings["steel"].pitting_safety[1]
    assert [bool(rating.valid) for rating in ratings.values()] == [True, True, False]
