"""I and J against AGMA 908's tables and Shigley's charts, all second hand unless marked."""

from math import radians

import numpy as np
import pytest
from pytest import approx

from gearopt.gears.cylindrical import Mesh
from gearopt.gears.limits import is_undercut, least_shift
from gearopt.gears.standards import ToothSystem, tooth_system
from gearopt.rating.bending_geometry import Hob
from gearopt.rating.geometry_factors import geometry_factors
from gearopt.rating.root_section import loaded_section, shaped_ring_fillet

# Helix angle, teeth, the pinion's shift (the gear's is its opposite), I, J.
TABLES = [
    (0, (21, 21), 0, 0.078, (0.33, 0.33)), (0, (21, 35), 0, 0.091, (0.34, 0.37)),
    (0, (21, 135), 0, 0.118, (0.35, 0.43)), (0, (35, 135), 0, 0.12, (0.41, 0.45)),
    (0, (135, 135), 0, 0.08, (0.49, 0.49)), (0, (21, 35), 0.25, 0.098, (0.4, 0.32)),
    (0, (17, 55), 0.25, 0.115, (0.38, 0.35)), (0, (35, 135), 0.25, 0.129, (0.45, 0.42)),
    (0, (135, 135), 0.25, 0.08, (0.51, 0.46)), (15, (21, 21), 0, 0.128, (0.47, 0.47)),
    (15, (35, 55), 0, 0.171, (0.56, 0.58)), (15, (17, 135), 0, 0.244, (0.48, 0.59)),
    (15, (35, 35), 0, 0.137, (0.54, 0.54)), (15, (26, 55), 0.25, 0.195, (0.57, 0.53)),
]  # fmt: skip
# Helix angle, teeth, I; as Mott reprints them.
HELICAL_I = [
    (15, (17, 17), 0.124), (15, (17, 35), 0.175), (15, (21, 55), 0.196), (15, (26, 135), 0.237),
    (15, (55, 135), 0.209), (25, (14, 14), 0.123), (25, (17, 35), 0.178), (25, (21, 55), 0.199),
    (25, (26, 135), 0.239), (25, (55, 135), 0.21),
]  # fmt: skip
# Helix angle, teeth, J; recalled from Norton's reprint.
RECALLED_J = [
    (0, (21, 26), (0.33, 0.35)), (0, (26, 26), (0.35, 0.35)), (0, (26, 35), (0.36, 0.38)),
    (0, (35, 35), (0.39, 0.39)), (0, (21, 55), (0.34, 0.4)), (0, (26, 55), (0.37, 0.41)),
    (0, (35, 55), (0.4, 0.42)), (0, (55, 55), (0.43, 0.43)), (0, (26, 135), (0.38, 0.44)),
    (10, (21, 21), (0.46, 0.46)), (10, (26, 55), (0.52, 0.56)), (10, (55, 135), (0.6, 0.63)),
    (20, (17, 17), (0.44, 0.44)), (20, (21, 35), (0.49, 0.52)), (20, (26, 135), (0.54, 0.6)),
    (20, (55, 55), (0.58, 0.58)), (30, (21, 21), (0.44, 0.44)), (30, (17, 55), (0.44, 0.49)),
    (30, (35, 135), (0.51, 0.54)),
]  # fmt: skip
# Teeth, and J of the first.
FIGURE_14_6 = [
    ((18, 17), 0.3), ((18, 50), 0.317), ((18, 85), 0.324), ((20, 17), 0.313), ((20, 50), 0.332),
    ((20, 1000), 0.347), ((24, 50), 0.356), ((30, 17), 0.358), ((30, 50), 0.382), ((30, 1000), 0.405),
    ((50, 17), 0.396), ((50, 50), 0.429), ((50, 1000), 0.459), ((80, 17), 0.419), ((80, 85), 0.467),
    ((125, 17), 0.433), ((125, 1000), 0.512),
]  # fmt: skip
# Helix angle, teeth against a mate of 75, J.
FIGURE_14_7 = [
    (10, 20, 0.495), (10, 30, 0.546), (10, 60, 0.607), (20, 20, 0.505), (20, 30, 0.551),
    (20, 60, 0.604), (30, 20, 0.465), (30, 30, 0.5), (30, 60, 0.536),
]  # fmt: skip


def factors(teeth, helix_deg=0, shift=0, hob=None):
    """Return I and (J, J) as the tables give them: helical gears at an overlap ratio of 2."""
    mesh = Mesh(teeth, shift=(shift, -shift), helix_rad=radians(helix_deg))
    return geometry_factors(mesh, hob=hob).at(2 if helix_deg else 0)


@pytest.mark.parametrize(("helix_deg", "teeth", "shift", "pitting", "bending"), TABLES)
def test_agma_908_tables(helix_deg, teeth, shift, pitting, bending):
    assert factors(teeth, helix_deg, shift) == (approx(pitting, abs=6e-4), approx(bending, abs=6e-3))
    assert factors(teeth[::-1], helix_deg, -shift) == (approx(pitting, abs=6e-4), approx(bending[::-1], abs=6e-3))


@pytest.mark.parametrize(("helix_deg", "teeth", "pitting"), HELICAL_I)
def test_helical_pitting_factors(helix_deg, teeth, pitting):
    assert factors(teeth, helix_deg)[0] == approx(pitting, abs=6e-4)


@pytest.mark.parametrize(("helix_deg", "teeth", "bending"), RECALLED_J)
def test_recalled_bending_factors(helix_deg, teeth, bending):
    assert factors(teeth, helix_deg)[1] == approx(bending, abs=6e-3)


@pytest.mark.parametrize(("teeth", "bending"), FIGURE_14_6)
def test_shigleys_spur_chart(teeth, bending):
    assert factors(teeth, hob=Hob(1.4, 0.35))[1][0] == approx(bending, rel=0.02)


@pytest.mark.parametrize(("helix_deg", "teeth", "bending"), FIGURE_14_7)
def test_shigleys_helical_chart(helix_deg, teeth, bending):
    assert factors((teeth, 75), helix_deg)[1][0] == approx(bending, rel=0.02)


@pytest.mark.parametrize(
    ("helix_deg", "teeth", "pitting", "bending"), [(0, (21, 35), 0.091431, 0.33594), (15, (35, 55), 0.17095, 0.556)]
)
def test_values_computed_by_bisection(helix_deg, teeth, pitting, bending):
    found, (pinion, _) = factors(teeth, helix_deg)
    assert (found, pinion) == approx((pitting, bending), rel=5e-4)


def test_undercut_pinions_get_no_more_than_the_chart():
    teeth, chart = np.arange(12, 18), np.array([0.210, 0.220, 0.234, 0.252, 0.272, 0.297])
    for shift in (0, 1e-6):
        bending = factors((teeth, 500), shift=shift)[1][0]
        assert (bending <= chart + 1e-6).all()
        assert (bending > 0.9 * chart).all()


@pytest.mark.parametrize("helix_deg", [0, 20])
def test_any_undercut_costs_a_tenth_of_j(helix_deg):
    edge = least_shift(12, helix_rad=radians(helix_deg))
    undercut, whole, more = (factors((12, 60), helix_deg, edge + step)[1][0] for step in (-1e-4, 0.06, 0.12))
    assert undercut < 0.9 * (2 * whole - more)


@pytest.mark.parametrize("system", [tooth_system(14.5), tooth_system(20), tooth_system(20, True), tooth_system(25)])
def test_the_root_finding_converges_for_every_usable_gear(system):
    random = np.random.default_rng(0)
    teeth = (random.integers(10, 1000, 4000) // random.integers(1, 12, 4000) + 9, random.integers(30, 1000, 4000))
    mesh = Mesh(teeth, system, (random.uniform(-0.5, 1.2, 4000), 0.2), random.uniform(0, 0.78, 4000))
    usable = ~is_undercut(mesh)[0] & (mesh.contact_ratio > 1)
    for overlap in (0, 2):
        bending = geometry_factors(mesh).at(overlap)[1][0][usable]
        assert ((bending > 0.1) & (bending < 1)).all()


def test_a_ring_conforms_better_than_a_rack_and_is_rated_no_stronger():
    ring, rack, external = (factors((27, mate)) for mate in (-72, 10**6, 72))
    assert ring[0] > rack[0] > external[0]
    assert ring[1][0] > rack[1][0] > external[1][0]
    assert 0.3 < ring[1][1] < rack[1][1]


def test_the_ring_of_iso_tr_6336_30_example_6():
    rack = ToothSystem()
    fillet = shaped_ring_fillet(-99, -0.0182, rack, 20, 0.001)
    mesh = Mesh((15, -99), center=500 / 12, tip_diameters=(211.75 / 12, -1166 / 12))
    section = loaded_section(fillet, -99, -0.0182, -1166 / 12, mesh.contact_ratio - 1, rack)
    assert (section.form_factor, section.stress_correction) == approx((1.14, 3.42), rel=0.005)
