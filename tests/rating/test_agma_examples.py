"""Shigley's worked examples, reproduced as a student would: `shigley` rating, with chart readings as factors.

The figures are second hand, from transcriptions of the book, or recalled where that is said.
"""

from math import radians, sqrt

import numpy as np
import pytest
from pytest import approx
from us_units import FT_MIN, INCH, LBF, PSI, torque_nm

from gearopt.gears.cylindrical import Mesh
from gearopt.rating.cylindrical import rate
from gearopt.rating.materials import find_material
from gearopt.rating.service import Service
from gearopt.rating.tooth_form import tooth_form

STEEL_ON_STEEL = 2300 * sqrt(PSI)
US_UNITS = {"V": FT_MIN, "Wt": LBF, "St": PSI, "Sc": PSI, "σ": PSI, "σc": PSI}


def book_rating(teeth, pitch, width_in, horsepower, rpm, factors, helix_deg=0, **conditions):
    service = Service(method="shigley", factors={"Cp": STEEL_ON_STEEL, **factors}, **conditions)
    form = tooth_form(Mesh(teeth, helix_rad=radians(helix_deg)), service)
    return rate(form, INCH / pitch, width_in * INCH, torque_nm(horsepower, rpm), rpm, service)


def assert_factors(rating, rel, units=US_UNITS, **printed):
    for symbol, value in printed.items():
        found = np.array(rating.factor(symbol)) / units.get(symbol, 1)
        assert found == approx(value, rel=rel, abs=6e-4), symbol


def steels(*hardnesses):
    return tuple(find_material(f"through-hardened {hardness} HB") for hardness in hardnesses)


def in_psi(*stresses):
    return tuple(stress * PSI for stress in stresses)


def example_14_4(bending_factors, helix_deg):
    factors = {"J": bending_factors, "cycles": 1e8}
    conditions = {"materials": steels(240, 200), "quality": 6, "reliability": 0.9}
    return book_rating((17, 52), 10, 1.5, 4, 1800, factors, helix_deg, **conditions)


def test_example_14_4():
    rating = example_14_4((0.30, 0.40), 0)
    assert_factors(rating, 0.005, V=801.1, Wt=164.8, Kv=1.377, Ks=(1.043, 1.052), Km=1.22, I=0.121)
    assert_factors(rating, 0.005, YN=(0.977, 0.996), ZN=(0.948, 0.973), CH=(1, 1.005))
    assert_factors(rating, 0.005, St=(31350, 28260), Sc=(106400, 93500), σ=(6417, 4854), σc=(70360, 70660))
    assert rating.pitting_safety == approx((1.69, 1.52), rel=0.005)
    assert rating.bending_safety == approx((5.62, 6.82), rel=0.005)  # recalled
    assert rating.valid


def test_example_14_5_recalled():
    rating = example_14_4((0.423, 0.529), 30)
    assert_factors(rating, 0.006, V=925, Wt=142.7, Kv=1.404, Km=1.208, I=0.195)
    assert_factors(rating, 0.006, σ=(3445, 2779), σc=(48230, 48440), SF=(10.5, 11.9), SH=(2.46, 2.22))
    assert rating.valid


def example_14_8(width_in, **factors):
    factors |= {"J": (0.32, 0.415), "cycles": 1e9, "St": 40310 * PSI, "Sc": 170000 * PSI}
    return book_rating((18, 72), 4, width_in, 100, 1120, factors, quality=6, reliability=0.95)


def test_example_14_8_at_its_trial_width():
    rating = example_14_8(3.0)
    assert_factors(rating, 0.005, V=1319, Wt=2502, Kv=1.480, Km=1.242, I=0.1286, KR=0.885)
    assert_factors(rating, 0.005, YN=(0.938, 0.961), ZN=(0.900, 0.929))
    assert (rating.factor("Ks")[0], rating.factor("σ")[0] / PSI) == approx((1.137, 21788), rel=0.005)


def test_example_14_8_with_the_pinions_size_factor_on_both():
    rating = example_14_8(3.5, Ks=float(example_14_8(3.5).factor("Ks")[0]))
    assert_factors(rating, 0.01, σc=118000, SF=(2.24, 2.97), SH=(1.47, 1.51))
    assert rating.factor("σ")[0] / PSI == approx(19100, rel=0.01)


def test_case_study_first_stage_recalled():
    strengths = {"St": in_psi(45000, 36000), "Sc": in_psi(170000, 126000), "YN": (0.88, 0.9), "ZN": (0.8, 0.9)}
    rating = book_rating((16, 72), 6, 1.5, 20, 1750, {"Ks": 1, "J": (0.27, 0.41), **strengths})
    assert_factors(rating, 0.002, V=1223, Wt=540)
    assert_factors(rating, 0.01, Kv=1.37, Km=1.19, I=0.1315, σ=(13040, 8584), σc=94000, SF=(3.04, 3.77))
    assert rating.pitting_safety == approx((1.45, 1.21), rel=0.01)  # the pinion's is computed


def test_case_study_second_stage_recalled():
    factors = {"Ks": 1, "J": (0.27, 0.41), "YN": (0.9, 0.97), "ZN": (0.9, 1.0)}
    rating = book_rating((16, 72), 6, 2, 20, 388.89, factors, materials=(find_material("carburized-2"),) * 2)
    assert_factors(rating, 0.002, V=271.5, Wt=2431)
    assert_factors(rating, 0.015, Kv=1.18, Km=1.21, σ=(38570, 25400), σc=161700, SF=(1.52, 2.48), SH=(1.25, 1.39))


@pytest.mark.parametrize(
    ("factors", "rel", "printed"),
    [
        # Recalled from the solutions manual, which leaves out the floor under F/(10 d).
        ({"Cpf": 18 / 500 - 0.025, "Sc": 644}, 0.006,
         {"V": 0.2618, "Wt": 458.4, "Kv": 1.099, "Km": 1.27, "I": 0.103, "St": 194.9,
          "σ": (43.08, 37.42), "σc": 501.8, "SF": (4.99, 5.81), "SH": (1.37, 1.39)}),
        # Computed, with the floor.
        ({}, 0.004,
         {"Km": 1.284, "Sc": 644, "σ": (43.55, 37.82), "σc": 503.7,
          "SF": (4.94, 5.75), "SH": (1.370, 1.388)}),
    ],
)  # fmt: skip
def test_a_problem_in_si_units(factors, rel, printed):
    factors = {"Ks": 1, "J": (0.33, 0.38), "Cp": 191, "cycles": 1e8, **factors}
    service = Service(
        steels(200, 200), reliability=0.95, quality=6, enclosure="open", method="shigley", factors=factors
    )
    rating = rate(tooth_form(Mesh((20, 36)), service), 2.5, 18, 120 / (100 * np.pi / 30), 100, service)
    assert_factors(rating, rel, units={}, **printed)
