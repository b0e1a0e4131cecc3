from dataclasses import astuple
from math import inf

import pytest
from pytest import approx

import gearopt
from gearopt.errors import InputError
from gearopt.gears.cylindrical import Mesh
from gearopt.gears.standards import ToothSystem
from gearopt.rating.agma_factors import elastic_coefficient
from gearopt.rating.cylindrical import rate
from gearopt.rating.material import Strength
from gearopt.rating.materials import MATERIALS, find_material, material_from_fields
from gearopt.rating.plastic import allowed_root_stress_mpa
from gearopt.rating.service import Service
from gearopt.rating.tooth_form import tooth_form

JUDGED = ("printed", "stainless", "sintered", "brass", "aluminum-6", "aluminum-7", "cast-nylon", "peek")


def rated(materials, torque=1, mesh=None, **conditions):
    service = Service(materials, **conditions)
    return rate(tooth_form(mesh or Mesh((30, 30)), service), 2, 15, torque, 1000, service)


def test_pom_pair_as_gearpie_reports_it():
    mesh, pom = Mesh((30, 30), ToothSystem(root_radius=0.375)), MATERIALS["pom"]
    rating = rated((pom, pom), 10, mesh, enclosure="open", ambient_c=23, factors={"cycles": 1e8})
    assert (rating.factor("HV"), rating.factor("Yε")) == approx((0.1494, 0.704), rel=0.003)
    found = [rating.factor(symbol)[0] for symbol in ("YFa·YSa", "σF", "ϑroot", "ϑflank", "σFlimN")]
    assert found == approx([2.532 * 1.625, 32.17, 75.6, 243.5, 43.50 / 2], rel=0.003)
    assert rating.bending_safety[0] == approx(1.35, rel=0.003)
    assert rating.limits["plastic_root"] == approx(2 / 1.35, rel=0.003)
    assert rating.limits["heat"] > 1


@pytest.mark.parametrize(
    ("name", "celsius", "stresses"),
    [("pom", 20, (50, 41, 35)), ("pom", 80, (35, 26, 20)), ("pa66", 20, (49, 37, 31)), ("pa66", 60, (32, 24, 20))],
)
def test_vdi_2736_strengths(name, celsius, stresses):
    found = [allowed_root_stress_mpa(MATERIALS[name], cycles, celsius) for cycles in (1e6, 1e7, 1e8)]
    assert found == approx(stresses, abs=0.6)


def test_each_member_of_a_mixed_pair_gets_its_own_method():
    steel, pom = MATERIALS["carburized-1"], MATERIALS["pom"]
    mixed = rated((steel, pom))
    assert mixed.bending_safety[0] == rated((steel, steel)).bending_safety[0]
    assert mixed.bending_safety[1] > rated((pom, pom)).bending_safety[1]  # it runs cooler on steel
    assert mixed.pitting_safety[1] == inf


@pytest.mark.parametrize("material", MATERIALS.values(), ids=MATERIALS)
def test_every_named_material_can_be_found_and_rated(material):
    assert find_material(material.name.upper().replace("-", " ")) is material
    assert 0 < rated((material, material)).utilisation < inf
    assert bool(material.low_confidence) == material.name.startswith(JUDGED)


@pytest.mark.parametrize(
    ("gear", "root_psi"),
    [("steel", 2300), ("ductile-iron", 2160), ("grey-iron", 2100), ("aluminium-bronze", 1950), ("bronze", 1900)],
)
def test_elastic_coefficients_match_agmas_table(gear, root_psi):
    assert elastic_coefficient((find_material("steel"), find_material(gear))) == approx(root_psi * 0.08303, rel=0.01)


@pytest.mark.parametrize(
    ("typed", "name"),
    [("Carburised", "carburized-1"), ("case hardened steel", "carburized-1"), ("Delrin", "pom"),
     ("PLA", "printed-pla"), ("gray cast iron class 40", "grey-iron-40"),
     ("through_hardened_2_350HB", "through-hardened-2-350hb"), ("steel:240", "through-hardened-1-240hb")],
)  # fmt: skip
def test_names_are_read_as_people_write_them(typed, name):
    assert find_material(typed).name == name


@pytest.mark.parametrize(("typed", "message"), [("carbrized-1", "carburized-1"), ("steel 600 HB", "150 to 450")])
def test_an_unknown_material_is_refused_with_help(typed, message):
    with pytest.raises(InputError, match=message):
        find_material(typed)


def test_own_materials():
    steel = material_from_fields("en24", {"bending_strength": "40 ksi", "contact_strength_mpa": 900})
    assert (steel.agma.bending_mpa, steel.agma.contact_mpa, steel.density_kg_m3) == approx((275.8, 900, 7830), rel=1e-3)
    weaker = material_from_fields("weaker", {"base": "carburized-1", "bending_strength": 300})
    assert weaker.agma == Strength(300, MATERIALS["carburized-1"].agma.contact_mpa)
    assert weaker.bevel is None
    resin = material_from_fields("resin", {"root_stress_1e6": 5, "density": "1.1 g/cm3"})
    assert (resin.plastic, resin.root_stress_mpa, resin.density_kg_m3) == (True, (5, 5), 1100)
    assert find_material("EN24", {"en24": steel}) is steel


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({}, "bending_strength and contact_strength"),
        ({"bending_strength": 300}, "contact_strength"),
        ({"base": "pom", "densty": 1400}, "'density'"),
        ({"base": "pom", "density": 1.4}, "density"),
        ({"base": "pom", "contact_strength": 50}, "for metals"),
        ({"family": "plastic"}, "root_stress_1e6"),
        ({"base": "bronze", "iso_bending_strength": 90, "iso_contact_strength": 300}, "iso_class"),
    ],
)
def test_an_incomplete_material_is_refused(fields, message):
    with pytest.raises(InputError, match=f"'mine'.*{message}"):
        material_from_fields("mine", fields)


@pytest.mark.parametrize(
    ("typed", "name", "strengths"),
    [
        ("1045", "1045-normalized", (184, 600, 206, 527)),
        ("C45+QT", "C45-through-hardened", (200, 667, 213, 554)),
        ("AISI 4140", "4140-through-hardened", (237, 822, 306, 741)),
        ("induction hardened 42crmo4 grade 2", "42CrMo4-induction-hardened-2", (379, 1344, 369, 1194)),
        ("EN19 300 HB", "EN19-through-hardened-300hb", (248, 867, 315, 767)),
        ("1.7225 nitrided", "1.7225-nitrided", (254, 1034, 363, 998)),
        ("16MnCr5 case hardened", "16MnCr5-carburized", (379, 1241, 425, 1500)),
        ("18CrNiMo7-6", "18CrNiMo7-6-carburized", (379, 1241, 500, 1500)),
        ("Nitralloy 135M", "Nitralloy-135M-nitrided", (266, 1172, 420, 1250)),
    ],
)
def test_a_steel_by_name_says_its_treatment_and_is_found_again_by_that(typed, name, strengths):
    steel = find_material(typed)
    assert (steel.name, find_material(name)) == (name, steel)
    assert astuple(steel.agma) + astuple(steel.iso) == pytest.approx(strengths, abs=0.6)


def test_a_treatment_that_a_steel_does_not_take_is_refused():
    with pytest.raises(InputError, match="not rated nitrided; it can be carburized"):
        find_material("8620 nitrided")


def test_a_material_keeps_its_name_as_typed(tmp_path):
    (path := tmp_path / "mine.toml").write_text('["PA6-GF30"]\nBase = "pa66"\n')
    result = gearopt.analyze("20:40", power="10W", input_speed=100, materials=path, material="pa6-gf30")
    assert gearopt.analyze(result).best.stages[0].gears[0].material == "PA6-GF30"
