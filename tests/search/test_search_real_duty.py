"""To ISO 6336, to both standards, with a peak, a stall or a spectrum, the search lists what a brute force does."""

from fractions import Fraction
from math import inf, isfinite

import brute_force_loads
import numpy as np
import pytest
import small_requests
from agreement import assert_agrees, seeded
from pytest import MonkeyPatch, approx

import gearopt
from gearopt.files.options import with_files_read
from gearopt.gears.planetary import PlanetarySet
from gearopt.rating.planetary import planetary_form, rate_planetary, sun_load
from gearopt.request.load import read_load
from gearopt.request.options import parse_options
from gearopt.train.stages import PlanetaryStage, Train

REDUCER = {"ratio": (Fraction("8.5"), 9), "stages": 2, "driver_teeth": (16, 18), "driven_teeth": (49, 52)}
LOAD = {"torque": "20Nm", "input_speed": 1450, "module": [1.25, 1.5, 2, 2.5, 3, 4]}
# Relative to the stated load, which the brute force passes along the train.
DUTY = [
    {"torque (%)": torque, "speed (%)": speed, "share": share}
    for torque, speed, share in [(100, 100, 0.02), (75, 60, 0.3), (50, 100, 0.6), (-40, 80, 0.08)]
]
CONDITIONS = ("torque", "output_torque", "input_speed", "material", "rating", "process", "life", "quality", "duty")


def service_of(options):
    typed = {name: options[name] for name in (*CONDITIONS, "peak_torque") if name in options}
    return read_load(parse_options(with_files_read(typed))).service


def agreeing_designs(options, ways):
    service, duty_of = service_of(options), brute_force_loads.duty_of
    or_stalled = {"input_speed": 0} | options
    with MonkeyPatch.context() as patch:
        patch.setattr(brute_force_loads, "service_of", lambda _: service)
        patch.setattr(brute_force_loads, "duty_of", lambda teeth, position, _: duty_of(teeth, position, or_stalled))
        return assert_agrees(options, ways, halvings=1)


@pytest.mark.parametrize(
    "options",
    [
        {"rating": "iso", "process": "ground"},
        {"rating": "iso", "process": "as-hardened", "face_width": [(8, 70)], "torque": "3Nm"},
        {"rating": "iso", "process": "hobbed", "material": "4140", "life": 20, "minimize": "loss"},
        {"rating": "iso", "process": "shaved", "type": ["helical"], "helix_angle": [12, 25]},
        {"rating": "iso", "process": "ground", "torque": "2Nm", "input_speed": 40_000, "life": 100},
        {"rating": "both", "process": "ground", "type": ["herringbone"], "helix_angle": [30]},
        {"rating": "iso", "process": "hobbed", "material": "8620,pa66", "torque": "1Nm"},
        {"peak_torque": "4x"},
        {"input_speed": None},
        {"duty": DUTY},
        {"duty": DUTY, "rating": "iso", "process": "hobbed"},
    ],
    ids=lambda options: str({key: "rows" if key == "duty" else value for key, value in options.items()}),
)
def test_a_reducer_under_each_duty(options):
    given = {name: value for name, value in (REDUCER | LOAD | options).items() if value is not None}
    assert agreeing_designs(given, ("walk", "cp-sat")) >= 5


def some_request(rng):
    options = small_requests.loaded(rng) | {"rating": rng.choice(["iso", "iso", "both", "agma"])}
    options |= {"process": rng.choice(["ground", "hobbed", "as-hardened"])}
    options |= rng.choice([{}, {}, {"peak_torque": "3x"}, {"duty": DUTY}])
    return {name: value for name, value in options.items() if name not in ("quality", "pressure_angle")}


@seeded(4)
def test_seeded_requests(rng):
    agreeing_designs(some_request(rng), [rng.choice(["as it chooses", "walk", "cp-sat"])])


@pytest.mark.parametrize("options", [{"rating": "iso"}, {"rating": "both", "duty": DUTY, "peak_torque": "3x"}])
def test_a_planetary_set(options):
    load = {"torque": "60Nm", "input_speed": 1450, "process": "shaved", **options}
    service, volumes = service_of(load), []
    for sun, planet in ((sun, planet) for sun in range(15, 27) for planet in range(15, 33)):
        teeth = sun, planet, sun + 2 * planet
        stage = PlanetaryStage(*teeth, 3, 1, face_width_mm=1)
        if teeth[2] > 80 or not 4.5 <= stage.ratio <= 5 or not (unit := gearopt.analyze(Train((stage,))).best).passed:
            continue
        sizes = [(m, b) for m in (1, 1.25, 1.5, 2) for b in range(1, 33) if 6 * m <= b <= 16 * m]
        modules, widths = np.array(sizes).T
        gears = PlanetarySet(*teeth)
        on_sun = sun_load(gears, "sun", "ring", 60, 1450)
        rating = rate_planetary(planetary_form(gears, service), modules, widths, *on_sun, service)
        clears_its_shaft = (sun - 2.5) * modules > brute_force_loads.shaft_mm(60, {})
        sound = (rating.utilisation <= 1) & rating.valid & clears_its_shaft
        volumes.append(np.where(sound, unit.analysis.volume_mm3 * modules**2 * widths, inf).min())
    result = gearopt.solve("4.5..5", type="planetary", teeth="15..80", module=[1, 1.25, 1.5, 2], stages=1, **load)
    assert result.status == "optimal"
    assert len(result.designs) >= 3
    assert [design.objective_value for design in result.designs] == approx(sorted(filter(isfinite, volumes))[:5])
