"""Planetary, bevel, worm and mixed searches against known answers, and against trying every train.

The brute force judges each train with `gearopt.analyze`, and uses nothing of the search.
"""

from itertools import product
from math import ceil, floor, hypot, inf, sqrt

import pytest
from pytest import approx

import gearopt
from gearopt.train.stages import BevelStage, CylindricalStage, PlanetaryStage, Train, WormStage

LOAD = {"power": "1.5kW", "input_speed": 1450}
# The analysis may only warn of these; the search keeps to them.
RULES = {"rating_range", "worm_diameter", "lead_angle", "shaft_fit"}


def judged(stages, **options):
    """Return the analysis of a train that breaks no rule, else None."""
    analysis = gearopt.analyze(Train(tuple(stages)), **options).designs[0].analysis
    broken = {check.rule for check in analysis.checks if not check.passed}
    return analysis if analysis.passed and not broken & RULES else None


def least_volume(sized, modules, widths_mm, **load):
    """Return the least volume of a single stage over its modules and whole widths."""
    volumes = []
    for module in modules:
        low, high = widths_mm(module)
        trials = (judged([sized(module, width)], **load) for width in range(ceil(low), floor(high + 1e-9) + 1))
        volumes.append(next((analysis.volume_mm3 for analysis in trials if analysis), inf))
    return min(volumes)


def assert_best(result, values):
    expected = sorted(value for value in values if value < inf)[:5]
    assert len(expected) >= 3
    assert result.status == "optimal"
    assert [design.objective_value for design in result.designs] == approx(expected)


def simple_sets(low, high, **fields):
    for sun, planet in product(range(low, high), repeat=2):
        if sun + 2 * planet <= high:
            yield PlanetaryStage(sun, planet, sun + 2 * planet, **fields)


@pytest.mark.parametrize(
    ("ratio", "planets", "teeth"), [(5, 3, (18, 27, 72)), (4.5, 3, (20, 25, 70)), (6, 4, (22, 44, 110))]
)
def test_smallest_simple_sets(ratio, planets, teeth):
    result = gearopt.solve(ratio, exact=True, teeth="18..200", type="planetary", planets=planets)
    assert (result.status, result.designs[0].train.teeth) == ("optimal", teeth)


def test_shift_finds_a_real_nine_to_one_set():
    result = gearopt.solve(9, exact=True, type="planetary", profile_shift=True, stage=["sun=9"])
    assert (9, 31, 72) in [design.train.teeth for design in result.designs]


@pytest.mark.parametrize(("held", "low", "high"), [("ring", 3, 4), ("carrier", 2, 3), ("sun", 1.25, 1.5)])
def test_simple_sets_with_each_member_held(held, low, high):
    stages = (stage for stage in simple_sets(12, 90, held=held, planets=4) if low <= stage.ratio <= high)
    result = gearopt.solve(f"{low}..{high}", type="planetary", held=held, planets=4, teeth="12..90", stages=1)
    assert_best(result, [sum(stage.teeth) for stage in stages if judged([stage])])


@pytest.mark.parametrize(("name", "low", "high"), [("stepped", 6, 6.5), ("wolfrom", 60, 90)])
def test_compound_sets(name, low, high):
    def compound(sun, planet, planet2):
        if name == "stepped":
            return PlanetaryStage(sun, planet, sun + planet + planet2, planet2=planet2)
        return PlanetaryStage(sun, planet, sun + 2 * planet, planet2=planet2, ring2=sun + planet + planet2)

    stages = (compound(*teeth) for teeth in product(range(14, 45), repeat=3) if teeth[1] != teeth[2])
    stages = (stage for stage in stages if max(stage.teeth) <= 72 and low <= stage.ratio <= high)
    result = gearopt.solve(f"{low}..{high}", type=name, teeth="14..72", stages=1)
    assert_best(result, [sum(stage.teeth) for stage in stages if judged([stage])])


def test_a_loaded_set():
    load, modules = {**LOAD, "power": "6kW"}, (1, 1.25, 1.5)
    volumes = [
        least_volume(
            lambda module, width, teeth=stage.teeth: PlanetaryStage(*teeth, 3, module, face_width_mm=width),
            modules,
            lambda module: (6 * module, 16 * module),
            **load,
        )
        for stage in simple_sets(15, 80)
        if 4.5 <= stage.ratio <= 5 and judged([stage])
    ]
    assert_best(
        gearopt.solve("4.5..5", type="planetary", teeth="15..80", module=list(modules), stages=1, **load), volumes
    )


def test_a_loaded_bevel_pair():
    modules = (1.5, 2, 2.5)

    def volume(driver, driven):
        def widths_mm(module):
            widest = module * min(10, 0.3 * hypot(driver, driven) / 2)
            return widest / 2, widest

        return least_volume(lambda m, b: BevelStage(driver, driven, m, face_width_mm=b), modules, widths_mm, **LOAD)

    pairs = [(driver, driven) for driver, driven in product(range(14, 43), repeat=2) if 2 <= driven / driver <= 2.1]
    result = gearopt.solve("2..2.1", type="bevel", teeth="14..42", module=list(modules), stages=1, **LOAD)
    assert_best(result, [volume(*pair) for pair in pairs])


def test_a_loaded_worm():
    modules = (3, 4, 5)

    def volume(starts, teeth, quotient):
        return least_volume(
            lambda m, b: WormStage(starts, teeth, m, worm_diameter_mm=quotient * m, face_width_mm=b),
            modules,
            lambda m: (4 / 3 * m * sqrt(quotient + 1), 2 * m * sqrt(quotient + 1)),
            **LOAD,
        )

    pairs = [(1, 20), (2, 39), (2, 40), (2, 41)]
    volumes = [min(volume(*pair, quotient) for quotient in (5, 6, 7, 8, 9, 10, 11, 12, 14)) for pair in pairs]
    result = gearopt.solve("19.5..20.5", type="worm", starts="1..2", module=list(modules), stages=1, **LOAD)
    assert_best(result, volumes)


@pytest.mark.parametrize("wanted", ["require", "forbid"])
def test_self_locking_can_be_required_or_forbidden(wanted):
    designs = gearopt.solve(20, type="worm", self_locking=wanted).designs
    assert designs
    assert all(design.to_json()["stages"][0]["self_locking"] == (wanted == "require") for design in designs)


def test_a_worm_meets_a_stated_centre_distance():
    (stage,) = gearopt.solve(30, exact=True, type="worm", center_distance=60.5).designs[0].stages
    assert stage.center_distance_mm == approx(60.5)


def test_a_bevel_pair_followed_by_either_of_two_types():
    pairs = list(product(range(16, 21), range(40, 64)))
    seconds = [*(CylindricalStage(*pair) for pair in pairs), *simple_sets(16, 63)]
    trains = product((BevelStage(*pair) for pair in pairs), seconds)
    trains = [train for train in trains if train[0].ratio * train[1].ratio == 12 and judged(train)]
    limits = {"teeth": "16..63", "driver_teeth": "16..20", "driven_teeth": "40..63"}
    result = gearopt.solve(12, exact=True, stage=["type=bevel", "any"], type="spur,planetary", stages=2, **limits)
    assert_best(result, [sum(Train(train).teeth) for train in trains])


def test_a_ring_keeps_within_its_diameter():
    options = {"type": "planetary", "stages": 1, "power": "10kW", "input_speed": 1450}
    free = gearopt.solve("4.5..5", minimize="teeth", module="2,3", **options).designs[-1].stages[0]
    limit_mm = 2 * free.body.output_radius_mm - 0.5
    bounded = gearopt.solve("4.5..5", max_ring_diameter=limit_mm, minimize="teeth", module="2,3", **options).designs
    assert bounded
    assert all(2 * design.stages[0].body.output_radius_mm <= limit_mm for design in bounded)
