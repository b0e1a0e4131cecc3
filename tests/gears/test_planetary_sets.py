from fractions import Fraction
from random import Random

import numpy as np
import pytest
from pytest import approx

from gearopt.gears.cylindrical import Mesh
from gearopt.gears.limits import sound_when_shifted
from gearopt.gears.planetary import PlanetarySet
from gearopt.gears.planetary_shift import fit_shifts, shift_soundly

WOLFROM = PlanetarySet(10, 23, 56, planet2=21, ring2=52)


def ratio(gears, *members):
    return Fraction(*gears.speed_ratio(*members))


def test_ratios_of_a_simple_set_with_each_member_held():
    gears = PlanetarySet(20, 30, 80)
    assert ratio(gears, "sun", "carrier", "ring") == 5
    assert ratio(gears, "sun", "planet", "ring") == -3  # Shigley: 100 rpm one way, 33.33 the other
    assert ratio(gears, "sun", "ring", "carrier") == -4
    assert ratio(gears, "ring", "carrier", "sun") == Fraction(5, 4)


def test_ratios_of_compound_sets():
    assert ratio(PlanetarySet(18, 54, 90, planet2=18), "sun", "carrier", "ring") == 16
    assert float(ratio(WOLFROM, "sun", "ring2", "ring")) == approx(394.68)
    bilateral = PlanetarySet(12, 39, 90, planet2=32, ring2=81)  # Matsuki et al. 2019, recalled
    assert float(ratio(bilateral, "sun", "ring2", "ring")) == approx(96.2, rel=1e-3)


def every_planet_finds_a_phase(gears):
    """Try each turn of a planet that meshes it with the sun, and look whether the rings then mesh too."""
    rings = [(gears.teeth[ring], gears.teeth[planet]) for planet, ring in gears.mesh_gears[1:]]

    def fits(position, tooth):
        spin = (tooth + gears.sun * position) / gears.planet
        return all((ring * position + planet * spin).denominator == 1 for ring, planet in rings)

    positions = (Fraction(index, gears.planets) for index in range(gears.planets))
    return all(any(fits(position, tooth) for tooth in range(gears.planet)) for position in positions)


@pytest.mark.parametrize("extra", [(), ("planet2",), ("planet2", "ring2")])
def test_the_spacing_rule_agrees_with_a_search_over_tooth_phase(extra):
    random, verdicts = Random(1), []
    for _ in range(1500):
        sun, planet, ring = random.randint(8, 40), random.randint(8, 36), random.randint(40, 120)
        more = dict(zip(extra, (random.randint(8, 36), random.randint(40, 120)), strict=False))
        gears = PlanetarySet(sun, planet, ring, random.randint(2, 6), **more)
        verdicts.append(every_planet_finds_a_phase(gears))
        assert gears.spaces_evenly == verdicts[-1], gears
    assert 100 < sum(verdicts) < 1400


def test_neighbouring_planets_need_half_a_module():
    assert PlanetarySet(20, 30, 80, 4).planet_gap == approx(25 * 2**0.5 - 32)
    assert [bool(PlanetarySet(20, 30, 80, count).planets_clear) for count in (1, 4, 5)] == [True, True, False]
    assert not PlanetarySet(30, 20, 90, 4, planet2=40).planets_clear


@pytest.mark.parametrize(
    "gears",
    [PlanetarySet(9, 31, 72), PlanetarySet(21, 43, 108), PlanetarySet(18, 36, 93), WOLFROM,
     PlanetarySet(12, 39, 90, planet2=32, ring2=81), PlanetarySet(15, 45, 82, planet2=21, planets=2)],
    ids=lambda gears: str(gears.teeth),
)  # fmt: skip
def test_real_sets_get_sound_shifts(gears):
    assert not gears.shares_center
    fitted = fit_shifts(gears)
    assert fitted.shares_center
    assert fitted.planets_clear
    for mesh in fitted.meshes:
        assert abs(Mesh(mesh.teeth, shift=mesh.shift).center_distance) == approx(fitted.center_distance)
        assert sound_when_shifted(mesh)
        assert mesh.contact_ratio >= 1.2


def test_a_concentric_set_is_shifted_only_on_request():
    gears = PlanetarySet(12, 18, 48)
    assert fit_shifts(gears).shifts == (0, 0, 0)
    assert not gears.assembles
    assert shift_soundly(gears).assembles


def test_a_stated_centre_distance_is_kept():
    fitted = fit_shifts(PlanetarySet(18, 36, 93), 584 / 21)
    assert [sum(mesh.shift) for mesh in fitted.meshes] == approx([0.8929, 0.6210], abs=6e-4)  # KISSsoft


def test_fitting_many_sets_at_once_changes_nothing():
    teeth = [(9, 31, 72), (18, 27, 72), (21, 43, 108)]
    together = np.array(fit_shifts(PlanetarySet(*np.array(teeth).T)).shifts).T
    assert together == approx(np.array([fit_shifts(PlanetarySet(*each)).shifts for each in teeth]))


@pytest.mark.parametrize("teeth", [(20, 20, 200), (40, 40, 41), (30, 30, 30), (30, 50, 20)])
def test_a_hopeless_set_does_not_assemble(teeth):
    assert not fit_shifts(PlanetarySet(*teeth, planets=1)).assembles
