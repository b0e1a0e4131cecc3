"""What the search relies on, and what a rating must say about its own range."""

from math import inf, pi

import numpy as np
import pytest
from pytest import approx

from gearopt.arrays import take
from gearopt.errors import InputError
from gearopt.gears.bevel import BevelMesh
from gearopt.gears.cylindrical import Mesh, rack_mesh
from gearopt.gears.planetary import PlanetarySet
from gearopt.gears.worm import WormMesh
from gearopt.rating.bevel import bevel_form, rate_bevel
from gearopt.rating.cylindrical import rate
from gearopt.rating.materials import find_material
from gearopt.rating.planetary import planetary_form, rate_planetary
from gearopt.rating.service import Service
from gearopt.rating.tooth_form import tooth_form
from gearopt.rating.worm import rate_worm

ROWS = 4000


def service_of(first, second, **conditions):
    return Service((find_material(first), find_material(second)), **conditions)


def rater(kind, service, random):
    """Return a function that rates random stages of a kind."""
    first, second = random.integers(18, 50, ROWS), random.integers(18, 100, ROWS)
    if kind == "worm":
        mesh = WormMesh((random.integers(1, 5, ROWS), second), random.uniform(7, 18, ROWS))
        return lambda *load: rate_worm(mesh, *load, service)
    if kind == "bevel":
        bevel = bevel_form(BevelMesh((first, second)), service)
        return lambda *load: rate_bevel(bevel, *load, service)
    if kind == "planetary":
        planetary = planetary_form(PlanetarySet(first, second + 4, first + 2 * second + 8), service)
        return lambda *load: rate_planetary(planetary, *load, service)
    helix = random.uniform(0.1, 0.7, ROWS) if kind == "helical" else 0
    form = tooth_form(Mesh((first, second), shift=(random.uniform(0, 0.4, ROWS), 0), helix_rad=helix), service)
    return lambda *load: rate(form, *load, service)


@pytest.mark.parametrize(
    "service",
    [Service(), service_of("nitrided", "ductile iron", method="shigley", life_h=5),
     service_of("steel", "pom"), service_of("pa66", "pla", enclosure="open")],
    ids=["agma", "shigley", "mixed", "plastic"],
)  # fmt: skip
@pytest.mark.parametrize("kind", ["spur", "helical", "planetary", "bevel", "worm"])
def test_larger_wider_and_faster_are_never_weaker(kind, service):
    random = np.random.default_rng(0)
    rating_at = rater(kind, service, random)
    module, speed = np.exp(random.uniform(-1, 2.5 if kind == "worm" else 3.8, ROWS)), np.exp(random.uniform(0, 9, ROWS))
    width, torque = random.uniform(3, 22, ROWS), module**3 * np.exp(random.uniform(-5, 2, ROWS))
    if kind == "bevel":
        width = np.minimum(width, 3.8)

    def use(module, width, torque, speed):
        return rating_at(module, width * module, torque, speed).utilisation

    before = use(module, width, torque, speed)
    assert np.isfinite(before).all()
    assert (use(1.1 * module, width, torque, speed) <= before).all()
    assert (use(module, 1.02 * width, torque, speed) <= before * (1 + 1e-12)).all()
    assert (use(module, width, torque / 1.01, speed * 1.01) <= before).all()
    assert (use(1.1 * module, width / 1.1, torque, speed) <= before).all()
    assert (use(module, width, torque * 1.01, speed) > before).all()


def rated(mesh, service=None, module=3, width=36, torque=100, speed=1450, **options):
    service = service or Service()
    return rate(tooth_form(mesh, service), module, width, torque, speed, service, **options)


@pytest.mark.parametrize("materials", [("carburized-2", "steel 250 HB"), ("steel", "pa66")])
def test_it_does_not_matter_which_member_is_first(materials):
    service = service_of(*materials)
    down = rated(Mesh((20, 60), shift=(0.3, 0), helix_rad=0.2), service, torque=2, reversed_bending=(True, False))
    mesh = Mesh((60, 20), shift=(0, 0.3), helix_rad=0.2)
    up = rated(mesh, service, torque=6, speed=1450 / 3, reversed_bending=(False, True))
    assert up.bending_safety == approx(down.bending_safety[::-1])
    assert up.pitting_safety == approx(down.pitting_safety[::-1])
    assert up.factor("N") == approx(down.factor("N")[::-1])


def test_selected_rows_rate_as_single_meshes_do():
    pairs, service = [(20, 60), (55, 17), (25, -80)], service_of("nitrided", "grey iron")
    form = tooth_form(Mesh(tuple(np.array(pairs).T), helix_rad=0.3), service)
    together = rate(take(form, np.array([2, 1])), 3, 36, 100, 1450, service).utilisation
    assert together == approx([rated(Mesh(pairs[row], helix_rad=0.3), service).utilisation for row in (2, 1)])


def test_an_idler_keeps_seven_tenths_of_its_bending_strength():
    plain, idler = rated(Mesh((20, 60))), rated(Mesh((20, 60)), reversed_bending=(False, True))
    assert idler.bending_safety == approx((plain.bending_safety[0], 0.7 * plain.bending_safety[1]))
    assert idler.pitting_safety == plain.pitting_safety


def test_each_half_of_a_herringbone_has_its_own_overlap():
    mesh = Mesh((20, 60), helix_rad=pi / 6)
    assert rated(mesh, herringbone=True).factor("J") == approx(rated(mesh, width=18).factor("J"))


def test_a_rack_is_taken_to_be_loaded_as_often_as_its_pinion():
    assert rated(rack_mesh(20)).factor("N") == approx((1450 * 60 * 20000,) * 2)


def test_no_load_is_infinitely_safe():
    assert rated(Mesh((20, 60)), torque=0, speed=0).bending_safety == (inf, inf)


@pytest.mark.parametrize(
    ("word", "rating"),
    [
        ("m/s", lambda: rated(Mesh((20, 60)), speed=9000)),
        ("two pinion diameters", lambda: rated(Mesh((20, 60)), width=121)),
        ("undercut", lambda: rated(Mesh((11, 11)))),
        ("contact ratio", lambda: rated(Mesh((20, 60), center=40.9))),
        ("tips", lambda: rated(Mesh((12, 60), shift=(0.5, -0.5)))),
        ("overlap", lambda: rated(Mesh((20, 60), helix_rad=0.4), Service(method="shigley"))),
    ],
)
def test_leaving_a_formulas_range_is_named(word, rating):
    (broken,) = (rule for rule, holds in rating().validity.items() if not holds)
    assert word in broken


def test_a_factor_given_by_hand_has_no_range():
    assert rated(Mesh((20, 60)), Service(factors={"Kv": 1.2}), speed=9000).valid


def test_uncertain_figures_are_noted():
    assert not rated(Mesh((20, 60))).notes
    assert "1e10" in rated(Mesh((20, 60)), Service(life_h=1e6)).notes[0]
    assert "printed-pla" in rated(Mesh((20, 60)), service_of("pla", "pla")).notes[0]


@pytest.mark.parametrize("name", ["Ko", "Kv", "Ks", "Km", "Cmc", "Cpf", "Cpm", "Cma", "Ce", "KB", "Cf",
                                  "I", "J", "Cp", "St", "Sc", "YN", "ZN", "CH", "KT", "KR"])  # fmt: skip
def test_every_override_is_shown_and_used(name):
    plain, changed = rated(Mesh((20, 60))), rated(Mesh((20, 60)), Service(factors={name: 1.234}))
    assert np.all(np.equal(changed.factor(name), 1.234))
    assert changed.bending_safety + changed.pitting_safety != plain.bending_safety + plain.pitting_safety


@pytest.mark.parametrize("factors", [{"Kx": 1}, {"Kv": (1, 2)}, {"J": 0}, {"St": 45000}, {"Cp": 2300}])
def test_senseless_overrides_are_refused(factors):
    with pytest.raises(InputError, match=next(iter(factors))):
        Service(factors=factors)
