"""Friction and planetary sets. Figures are from KISSsoft and GEARpie reports, or from balances."""

from dataclasses import replace
from math import degrees, pi

import numpy as np
import pytest
from pytest import approx

from gearopt.gears.cylindrical import Mesh
from gearopt.gears.planetary import PlanetarySet
from gearopt.rating.cylindrical import rate
from gearopt.rating.efficiency import mesh_efficiency, mesh_friction, mesh_sliding, planetary_efficiency
from gearopt.rating.materials import find_material
from gearopt.rating.planetary import mesh_loads, planetary_form, rate_meshes, rate_planetary, sun_load
from gearopt.rating.service import Service
from gearopt.rating.tooth_form import tooth_form

BILATERAL = PlanetarySet(12, 39, 90, planet2=32, ring2=81)


def test_fzg_type_c_gears():
    mesh = Mesh((16, 24), shift=(0.1817, 0.1715))
    mesh = replace(mesh, tip_diameters=mesh.full_tip_diameters)
    sliding, service = mesh_sliding(mesh), Service(oil_viscosity_mpas=13.28, roughness_um=0.355)
    assert 4.5 * mesh.center_distance == approx(91.5, abs=0.01)
    assert sliding.loss_factor == approx(0.1986, rel=0.005)
    lubricant_factor = 0.85
    assert lubricant_factor * mesh_friction(sliding, 4.5, 14, 200, 1500, service) == approx(0.0449, rel=0.005)


def integrated_loss_factor(mesh):
    recess, approach = mesh.addendum_contact_ratios
    place = np.linspace(-approach, recess, 200_001)
    pairs_in_contact = 1 + (place + 1 < recess) + (place - 1 > -approach)
    slide_per_roll = 2 * pi * abs(place) * (1 / mesh.teeth[0] + 1 / mesh.teeth[1])
    return np.mean(slide_per_roll / pairs_in_contact) * mesh.contact_ratio


def test_the_loss_factor_is_at_least_the_sliding_along_the_path_of_contact():
    assert mesh_sliding(Mesh((20, 50))).loss_factor == approx(integrated_loss_factor(Mesh((20, 50))), rel=1e-4)
    for mesh in (Mesh((20, 50), shift=(1, -1)), Mesh((21, -52), shift=(0.2, -1.7))):
        assert mesh_sliding(mesh).loss_factor > integrated_loss_factor(mesh)


def test_nrel_5mw_planetary_stage():
    gears, center = PlanetarySet(18, 36, 93), 584 / 21
    sun_tip, planet_tip, ring_tip = 432.838 / 21, 815.663 / 21, -1906.081 / 21
    meshes = (
        Mesh((18, 36), center=center, tip_diameters=(sun_tip, planet_tip)),
        Mesh((36, -93), center=center, tip_diameters=(planet_tip, ring_tip)),
    )
    assert gears.spaces_evenly
    assert [degrees(mesh.working_pressure_angle_rad) for mesh in meshes] == approx([24.169, 15.630], rel=1e-3)
    assert [mesh.contact_ratio for mesh in meshes] == approx([1.370, 1.618], rel=1e-3)
    assert 2000 * 162105.5 * mesh_loads(gears)[0][0] / (18 * 21) == approx(285900.4, rel=1e-3)
    assert mesh_sliding(meshes[0]).loss_factor == approx(0.149, abs=6e-4)
    efficiencies = [mesh_efficiency(mesh, mu) for mesh, mu in zip(meshes, (0.037, 0.029), strict=True)]
    kw_at_each_planet = 5000 * 93 / 111 / 3
    assert [kw_at_each_planet * (1 - each) for each in efficiencies] == approx([7.667, 4.353], abs=0.08)
    efficiency = planetary_efficiency(gears, "sun", "carrier", "ring", efficiencies)
    assert 5000 * (1 - efficiency) == approx(36.06, abs=0.4)


def test_wolfrom_efficiency_matches_the_closed_forms():
    a, b, c = meshes = 0.98, 0.995, 0.995
    assert BILATERAL.spaces_evenly
    assert planetary_efficiency(BILATERAL, "sun", "ring2", "ring", meshes) == approx(0.8867, rel=1e-3)  # computed
    reversing = PlanetarySet(18, 27, 72, planet2=30, ring2=75)
    i1, i2 = 72 / 18, 72 * 30 / (75 * 27)
    expected = c * (b + a * i1) * (1 - i2) / ((1 + i1) * (b * c - i2))
    assert planetary_efficiency(reversing, "sun", "ring2", "ring", meshes) == approx(expected)


def test_a_high_ratio_wolfrom_set_cannot_be_driven_backwards():
    gears = PlanetarySet(10, 23, 56, planet2=21, ring2=52)
    assert 0.3 < planetary_efficiency(gears, "sun", "ring2", "ring", (0.98, 0.99, 0.99)) < 0.5
    assert planetary_efficiency(gears, "ring2", "sun", "ring", (0.98, 0.99, 0.99)) == 0


@pytest.mark.parametrize(
    ("members", "expected"),
    [
        (("sun", "ring", "carrier"), 0.97),
        (("ring", "sun", "carrier"), 0.97),
        (("sun", "carrier", "ring"), (1 + 4 * 0.97) / 5),
        (("carrier", "sun", "ring"), 5 / (1 + 4 / 0.97)),
        (("ring", "carrier", "sun"), (4 + 0.97) / 5),
    ],
)
def test_efficiency_of_a_simple_set_with_each_member_held(members, expected):
    assert planetary_efficiency(PlanetarySet(20, 30, 80), *members, (0.97, 1)) == approx(expected)


def test_the_torques_on_a_wolfrom_planet_balance():
    (sun, _), (first_ring, _), (second_ring, _) = mesh_loads(BILATERAL)
    assert first_ring - sun * 39 / 12 == approx(second_ring)
    output_torque = 3 * second_ring * 81 / 32
    assert output_torque == approx(np.divide(*BILATERAL.speed_ratio("sun", "ring2", "ring")))


def test_a_set_is_rated_as_its_meshes_seen_from_the_carrier():
    gears, service = PlanetarySet(20, 30, 80, 4), Service(life_h=1000)
    load = sun_load(gears, "sun", "ring", 400, 1000)
    assert load == approx((400, 800))
    assert sun_load(gears, "carrier", "ring", 2000, 200) == approx(load)
    form = planetary_form(gears, service)
    at_sun, at_ring = rate_meshes(form, 2, 24, *load, service)
    assert at_sun.factor("Wt") == approx(5000) == at_ring.factor("Wt")
    assert np.array(at_sun.factor("N") + at_ring.factor("N")) / 60_000 == approx([3200, 1600 / 3, 1600 / 3, 800])
    assert at_sun.factor("Krev") + at_ring.factor("Krev") == (1, 0.7, 0.7, 1)
    alone = rate(tooth_form(Mesh((20, 30)), service), 2, 24, 100, 800, service)
    assert at_sun.factor("σ") == approx(tuple(1.25 * stress for stress in alone.factor("σ")))
    whole = rate_planetary(form, 2, 24, *load, service)
    assert whole.utilisation == max(at_sun.utilisation, at_ring.utilisation)


def test_the_sun_keeps_its_material_when_it_is_larger_than_the_planets():
    service = Service((find_material("carburized-1"), find_material("bronze")))
    at_sun, at_ring = rate_meshes(planetary_form(PlanetarySet(60, 21, 102), service), 2, 24, 10, 100, service)
    assert at_sun.factor("St")[0] > at_sun.factor("St")[1] == at_ring.factor("St")[0] == at_ring.factor("St")[1]


def test_stepped_planets_are_bent_one_way():
    form = planetary_form(PlanetarySet(18, 54, 93, planet2=21), Service())
    assert [rating.factor("Krev") for rating in rate_meshes(form, 2, 24, 10, 100, Service())] == [(1, 1)] * 2
