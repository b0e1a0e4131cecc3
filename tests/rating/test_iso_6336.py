"""ISO 6336 against published calculations. Every figure is second hand.

Examples 1, 2, 4 and 6 are those of ISO/TR 6336-30:2022, read from a scan. The two cases to the 2006 edition
are Example 1 of the 2017 report and a KISSsoft report on the NREL 5 MW gearbox, both as transcribed in
github.com/gfsReboucas/Drivetrain.
"""

import json
from dataclasses import replace
from math import cos, radians, tan

import numpy as np
import pytest
from click.testing import CliRunner

from gearopt.cli import cli
from gearopt.gears.cylindrical import Mesh, rack_mesh
from gearopt.gears.standards import ToothSystem
from gearopt.rating.cylindrical import rate
from gearopt.rating.iso.classes import CLASSES
from gearopt.rating.iso.load_factors import critical_constants, subcritical_constants
from gearopt.rating.iso.symbols import SETTABLE
from gearopt.rating.materials import MATERIALS
from gearopt.rating.service import Service
from gearopt.rating.tooth_form import tooth_form

CASE_HARDENED = {"sigmaHlim": 1500, "sigmaFlim": 500, "Rz": 6, "RzF": 18, "nu40": 320}
GROUND = CASE_HARDENED | {"class": 5, "Ca": 70, "optimum": 1, "fZCa": 1}
THROUGH_HARDENED = {
    "sigmaHlim": (780, 714), "sigmaFlim": (319, 298), "slip": 0.0281, "RzF": 18, "nu40": 320, "Ca": 70,
}  # fmt: skip


def iso(material="carburized-2", factors=None, **conditions):
    return Service((MATERIALS[material],) * 2, method="iso", factors=factors or {}, **conditions)


def rate_iso(mesh, module, width, torque, speed, service, **duty):
    return rate(tooth_form(mesh, service), module, width, torque, speed, service, **duty)


def drawn(teeth, module, helix_deg, center, shift, tips, dedendum, root_radius=0.39):
    system = ToothSystem(20, 1, dedendum, root_radius)
    return Mesh(teeth, system, shift, radians(helix_deg), center / module, (tips[0] / module, tips[1] / module))


def thinning(shift_lost, module):
    """The sources give the generating shift, which is less than the nominal one by this much."""
    return {"thinning": tuple(2 * lost * module * tan(radians(20)) for lost in shift_lost)}


def example_1_mesh(dedendum=1.4, shift=0.14522):
    return drawn((17, 103), 8, 15.8, 500, (shift, 0), (159.66, 872.35), dedendum)


def assert_figures(rating, published, rel, absolute, **wider):
    for symbol, figure in published.items():
        value = np.broadcast_to(rating.factor(symbol), np.shape(figure) or np.shape(rating.factor(symbol)))
        assert value == pytest.approx(figure, rel=rel, abs=wider.get(symbol, absolute)), symbol


def test_example_1_helical_case_hardened():
    service = iso(factors=GROUND | thinning((0.02743, 0.02748), 8), life_h=50_000)
    rating = rate_iso(example_1_mesh(), 8, 100, 9000, 360, service)
    published = {
        "fpT": (8.5, 9), "ffalpha": (9.5, 9.5), "fHbeta": (8, 9), "epsalpha": 1.54909, "epsbeta": 1.08337,
        "Ft": 127352.381, "v": 2.6642, "c'": 12.371, "cgammaalpha": 17.466, "cgammabeta": 14.846,
        "mred": 0.06669, "N": 0.0396, "Bp": 0.07564, "Bf": 0.08536, "Bk": 0.32002, "Kv": 1.00292,
        "fsh": 14.705, "fma": 12.042, "Fbetax": 31.599, "Fbetay": 26.86, "KHbeta": 1.1561, "KFbeta": 1.12529,
        "KHalpha": 1, "KFalpha": 1, "ZH": 2.39533, "ZE": 189.81, "Zeps": 0.80346, "Zbeta": 1.01944, "ZBD": 1,
        "sigmaH": 1299.233, "ZL": 1.04739, "Zv": 0.96911, "Zrough": 0.96599, "ZNT": (0.91005, 0.96176),
        "sigmaHG": (1338.481, 1414.526), "SH": (1.03021, 1.08874), "den": (154.824, 920.875),
        "alphaFen": (18.887, 20.09), "sFn": (16.046, 18.783), "rhoF": (4.7285, 3.98647),
        "hFe": (8.64849, 10.106), "feps": 0.77671, "YF": (1.26, 1.06734), "qs": (1.69677, 2.35588),
        "YS": (1.78839, 2.04598), "Ybeta": 0.97469, "sigmaF0": (349.8766, 338.8344),
        "sigmaF": (394.86, 382.399), "Ydelta": (0.99183, 0.99862), "YR": 0.96388, "YX": 0.97,
        "sigmaFG": (824.173, 860.313), "SF": (2.08725, 2.25),
    }  # fmt: skip
    assert_figures(rating, published, 0.0002, 0.00002, YF=0.005, SF=0.005)
    assert rating.valid


def test_example_2_helical_through_hardened():
    given = {"class": (8, 6), "fsh": 15, "fma": 5, "Rz": 18} | thinning((0.02742, 0.0275), 8)
    service = iso("through-hardened-1", THROUGH_HARDENED | given, life_h=10_000)
    published = {
        "fpT": (24, 13), "ffalpha": (27, 13), "fHbeta": (23, 13), "Ft": 14150, "c'": 13.4, "mred": 0.069,
        "Kv": 1.04, "KHbeta": 1.78, "KFbeta": 1.61, "KHalpha": 1.58, "KFalpha": 1.58, "ZBD": 1.1,
        "sigmaH0": 402, "sigmaH": 754, "sigmaHG": (603, 600), "SH": (0.8, 0.79), "YF": (1.11, 1.02),
        "YS": (1.93, 2.12), "sigmaF0": 37, "sigmaF": (98, 99), "sigmaFG": (544, 535), "SF": (5.57, 5.42),
    }  # fmt: skip
    rating = rate_iso(example_1_mesh(1.25), 8, 100, 1000, 360, service)
    assert_figures(rating, published, 0.004, 0.006, sigmaF0=0.6, sigmaF=0.6, mred=0.0006, **{"c'": 0.06})


def test_example_4_spur():
    mesh = drawn((17, 108), 8, 0, 500, (0.1, -0.1), (154.6, 878.4), 1.4)
    service = iso(factors=GROUND | thinning((0.0273, 0.0273), 8), life_h=50_000)
    published = {
        "Ft": 132353, "epsalpha": 1.7, "c'": 12.4, "mred": 0.061, "Kv": 1, "KHbeta": 1.18, "KFbeta": 1.14,
        "KHalpha": 1, "ZBD": (1.07, 1), "sigmaH0": 1392, "sigmaH": (1617, 1512), "sigmaHG": (1335, 1412),
        "SH": (0.83, 0.93), "YF": (1.77, 1.36), "YS": (1.72, 2.01), "sigmaF0": (502, 452),
        "sigmaF": (574, 518), "sigmaFG": (823, 860), "SF": (1.43, 1.66),
    }  # fmt: skip
    assert_figures(rate_iso(mesh, 8, 100, 9000, 360, service), published, 0.004, 0.006, mred=0.0006, **{"c'": 0.06})


def test_example_6_internal():
    mesh = drawn((15, -99), 12, 0, -500, (0.323, 0), (211.75, -1166), 1.25)
    given = {"class": (6, 8), "Rz": (6, 18), "z0": 20, "rho0": 0.001} | thinning((0.0182, 0.0182), 12)
    service = iso("through-hardened-1", THROUGH_HARDENED | given, life_h=10_000, overload=1.3)
    published = {
        "fpT": (14, 31), "ffalpha": (16, 33), "fHbeta": (12, 27), "Ft": 11111, "epsalpha": 1.57, "c'": 14.6,
        "mred": 0.123, "Kv": 1.1, "KHbeta": 2.24, "KFbeta": 1.89, "KHalpha": 1.24, "KFalpha": 1.31,
        "ZH": 2.59, "ZBD": (1.01, 1), "sigmaH0": 286, "sigmaH": (572, 568), "sigmaHG": (662, 660), "SH": 1.16,
        "YF": (1.35, 1.14), "YS": (2.04, 3.42), "Ydelta": (0.99, 1.1), "sigmaF0": (20, 29),
        "sigmaF": (72, 102), "sigmaFG": (534, 578), "SF": (7.4, 5.66),
    }  # fmt: skip
    rating = rate_iso(mesh, 12, 125, 1000, 360, service)
    assert_figures(rating, published, 0.005, 0.006, sigmaF0=0.6, sigmaF=0.6, mred=0.001, **{"c'": 0.06})


def test_example_1_of_the_2017_report():
    service = iso(factors=CASE_HARDENED | {"Kv": 1.003, "KHbeta": 1.16, "KHalpha": 1, "fZCa": 1}, life_h=50_000)
    published = {
        "c'": 12.37047, "cgammaalpha": 17.46485, "cgammabeta": 14.84512, "KFbeta": 1.12803, "ZH": 2.39533,
        "ZE": 189.8117, "Zeps": 0.803, "sigmaH0": 1206.58207, "sigmaH": 1301.35343,
        "sigmaHG": (1338.4805, 1414.52551), "SH": (1.02853, 1.08696),
    }  # fmt: skip
    assert_figures(rate_iso(example_1_mesh(shift=0.145), 8, 100, 9000, 360, service), published, 0.001, 0.0005)


def test_wind_turbine_stage_to_the_2006_edition():
    mesh = drawn((24, 95), 14, 10, 861, (0.48, 0.6691), (380.747, 1395.376), 1.25, 0.38)
    given = {"Kv": 1.092, "KHbeta": 1.15, "KHalpha": 1.069, "KFalpha": 1.069, "CR": 0.898, "sigmaFlim": 430}

    def rated(**edition):
        return rate_iso(mesh, 14, 360, 40953, 1165.9, iso(factors=given | edition, life_h=175_200, overload=1.25))

    helix_factor = rated().factor("Ybeta") * cos(radians(10)) ** 3
    published = {
        "epsalpha": 1.463, "epsbeta": 1.421, "c'": 13.832, "KFbeta": 1.136, "sigmaH0": 570.79,
        "sigmaH": 739.61, "sigmaHG": (1338.3, 1387.31), "SH": (1.81, 1.88), "YF": (1.18, 1.24),
        "YS": (2.28, 2.35), "Ybeta": 0.917, "sigmaF0": (117.92, 127.69), "sigmaF": (195.64, 211.85),
        "sigmaFG": (637.15, 654.72), "SF": (3.26, 3.09),
    }  # fmt: skip
    assert_figures(rated(feps=1, fZCa=1, Ybeta=helix_factor), published, 0.002, 0.006, epsalpha=0.0006, YS=0.01)


def rated(mesh=None, torque=100, speed=1450, service=None, **duty):
    return rate_iso(mesh or Mesh((20, 60)), 3, 36, torque, speed, service or iso(), **duty)


@pytest.mark.parametrize("in_mesh_order", [False, True])
def test_it_does_not_matter_which_gear_drives(in_mesh_order):
    service = replace(iso(), materials=(MATERIALS["carburized-1"], MATERIALS["through-hardened-1"]))
    forward = rated(Mesh((20, 60), shift=(0.3, -0.1)), service=service, reversed_bending=(True, False))
    if in_mesh_order:
        service = replace(service, materials=service.materials[::-1], in_mesh_order=True)
    backward = rated(Mesh((60, 20), shift=(-0.1, 0.3)), 300, 1450 / 3, service, reversed_bending=(False, True))
    assert backward.bending_safety[::-1] == pytest.approx(forward.bending_safety)
    assert backward.pitting_safety[::-1] == pytest.approx(forward.pitting_safety)


def test_planets_are_bent_both_ways_share_their_load_and_wear_the_sun():
    plain = rated()
    assert rated(reversed_bending=(False, True)).bending_safety[1] == pytest.approx(0.7 * plain.bending_safety[1])
    assert rated(load_sharing=1.2).bending_safety == pytest.approx(rated(torque=120).bending_safety)
    assert rated(contacts_per_turn=(3, 1)).factor("NL") == pytest.approx((3 * 1.74e9, 1.74e9 / 3))


def test_a_herringbone_overlaps_as_one_of_its_halves():
    mesh = Mesh((20, 60), helix_rad=radians(30))
    assert rated(mesh, herringbone=True).factor("epsbeta") == pytest.approx(18 * 0.5 / (3 * np.pi))


def test_a_rack_is_rated_like_a_very_large_gear():
    service = iso(factors={"cycles": (1e8, 1e8), "fpT": 8, "fHbeta": 8})
    rack, wheel = rated(rack_mesh(20), service=service), rated(Mesh((20, 5000)), service=service)
    assert rack.bending_safety + rack.pitting_safety == pytest.approx(wheel.bending_safety + wheel.pitting_safety, 0.01)
    assert rated(rack_mesh(20)).factor("fpT")[1] == rated().factor("fpT")[0]


def test_the_dynamic_factor_peaks_at_resonance_which_is_out_of_range():
    service = iso(life_h=100, quality=11)
    at_resonance = 1450 / rated(service=service).factor("N")
    below, at, above = (rated(speed=share * at_resonance, service=service) for share in (0.5, 1, 2))
    assert at.factor("Kv") > max(below.factor("Kv"), above.factor("Kv"))
    assert [bool(rating.valid) for rating in (below, at, above)] == [True, False, True]


def test_the_dynamic_constants_meet_at_a_contact_ratio_of_two():
    for constants in (subcritical_constants, critical_constants):
        assert constants(2.0001) == pytest.approx(constants(2), rel=0.001)


def test_a_short_life_ends_at_the_static_strength():
    assert rated(service=iso(factors={"cycles": 1e4})).factor("sigmaHG") == pytest.approx((1.6 * 1500,) * 2)


def test_a_root_loaded_once_has_the_static_notch_factor_and_no_other():
    rating = rated(service=iso(factors={"cycles": 1}))
    expected = [2 * 461 * 2.5 * (0.44 * correction + 0.12) for correction in rating.factor("YS")]
    assert rating.factor("sigmaFG") == pytest.approx(expected)


def test_a_hard_pinion_work_hardens_a_soft_gear():
    service = replace(iso(factors={"Rz": 1}), materials=(MATERIALS["carburized-1"], MATERIALS["through-hardened-1"]))
    assert rated(service=service).factor("ZW") == pytest.approx((1, 1.1))  # 1.2 − (300 HB − 130)/1700


@pytest.mark.parametrize(
    ("name", "velocity", "profile", "helix"),
    [("through-hardened", 7, 12800 / 700, 25600 / 700), ("through-hardened", 20, 6400 / 700, 12800 / 700),
     ("grey-iron", 7, 22, 45), ("grey-iron", 20, 11, 22), ("carburized", 1, 3, 6)],
)  # fmt: skip
def test_running_in_is_capped(name, velocity, profile, helix):
    assert CLASSES[name].profile_running_in(200, 700, velocity) == pytest.approx(profile)
    assert CLASSES[name].helix_running_in(200, 700, velocity) == pytest.approx(helix)


@pytest.mark.parametrize(
    ("change", "limit"),
    [
        ({"mesh": Mesh((20, 60), helix_rad=radians(35))}, "helix angles"),
        ({"mesh": Mesh((30, 60), ToothSystem(14.5))}, "pressure angles"),
        ({"mesh": Mesh((20, 60), center=41)}, "contact ratio"),
    ],
)
def test_ranges_are_reported(change, limit):
    assert any(limit in sentence and not holds for sentence, holds in rated(**change).validity.items())


@pytest.mark.parametrize("name", [name for name, material in MATERIALS.items() if material.iso])
def test_more_torque_is_less_safe_in_every_material(name):
    uses = [rated(torque=torque, service=iso(name)).utilisation for torque in (1, 10, 100, 1000)]
    assert 0 < uses[0] < uses[1] < uses[2] < uses[3]


@pytest.mark.parametrize("symbol", SETTABLE)
def test_every_setting_takes_effect(symbol):
    mesh = Mesh((20, -60), helix_rad=radians(10))

    def safeties(factors):
        rating = rated(mesh, service=iso(factors={"class": 5} | factors))
        return rating.bending_safety + rating.pitting_safety

    changed = safeties({symbol: 15 if symbol == "z0" else 0.3})
    assert np.all(np.isfinite(changed))
    assert changed != safeties({})


def test_what_does_not_apply_is_said():
    assert "no use for J" in rated(service=iso(factors={"J": 0.3})).notes[-1]
    assert "no reliability factor" in " ".join(rated(service=iso(reliability=0.999)).notes)
    assert "1e10 cycles" in " ".join(rated(service=iso(life_h=1e6)).notes)


def test_example_4_from_the_command_line():
    """The example's small shifts are left out, which changes the gear's pitting safety little."""
    options = "17:108 --module 8 --face-width 100 --torque 9000Nm --input-speed 360 --life 50000 --rating iso"
    factors = "class=5,Ca=70,optimum=1,sigma_Hlim=1.5GPa,Rz=6,nu40=320,Z_NT=0.91,0.963"
    result = CliRunner().invoke(cli, ["analyze", *options.split(), "--factor", factors, "--json"])
    assert json.loads(result.stdout)["designs"][0]["stages"][0]["pitting_safety"][1] == pytest.approx(0.93, 0.02)
