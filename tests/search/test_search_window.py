"""Long decimals become small fractions without losing a train."""

from fractions import Fraction
from math import ceil, floor

import numpy as np
import pytest
from agreement import assert_agrees
from hypothesis import given, settings
from hypothesis import strategies as st

import gearopt
from gearopt.request.reading import read_request
from gearopt.search.bounds.arcs import Bounds
from gearopt.search.clock import Clock
from gearopt.search.model.options import StageOptions
from gearopt.search.model.ratio import ratio_window
from gearopt.search.model.variables import ToothVariables, TrainModel
from gearopt.search.model.window import inner_window, outer_window
from gearopt.search.ranking import Cutoff
from gearopt.search.strategy.architectures import Tables, architectures
from gearopt.units import Range

ratios = st.fractions(Fraction(1, 50), 50, max_denominator=10**12) | st.fractions(1, 9, max_denominator=30)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(ratios, ratios, st.integers(1, 60))
def test_the_ends_are_the_nearest_fractions_inside_and_outside(first, second, most_denominator):
    window, denominators = Range(*sorted((first, second))), range(1, most_denominator + 1)

    def below(value):
        return max(Fraction(floor(value * under), under) for under in denominators)

    def above(value):
        return min(Fraction(ceil(value * under), under) for under in denominators)

    assert inner_window(window, most_denominator) == (above(window.low), below(window.high))
    assert outer_window(window, most_denominator) == (below(window.low), above(window.high))


@pytest.mark.parametrize("stages", [5, 6])
@pytest.mark.parametrize(("driver", "driven"), [(97, 197), (499, 997)])
def test_long_decimals_in_many_stages_do_not_overflow(stages, driver, driven):
    near = Fraction(driven, driver) ** (stages - 1) * Fraction(driven + 2, driver + 1)
    options = {"driver_teeth": (driver, driver + 1), "driven_teeth": (driven, driven + 2), "stages": stages}
    assert assert_agrees({"ratio": Fraction(f"{float(near):.14f}"), "tolerance": "0.0000001%", **options})


@pytest.mark.parametrize(
    "options",
    [
        {"ratio": 510510, "teeth": "100..1000", "coprime": True, "solver": "cp-sat"},
        {"ratio": 200000, "no_narrowing": True},
    ],
    ids=str,
)
def test_a_large_exact_ratio_makes_a_valid_model(options):
    request, _ = read_request(options | {"exact": True, "stages": 6})
    problem = Tables(Clock(60)).problem(request, next(architectures(request, 6)))
    rows = [np.arange(0, len(table), len(table) // 500) for table in problem.tables]
    model = TrainModel(
        problem, [StageOptions(each, np.ones(len(each))) for each in rows], request.target.window, ToothVariables
    )
    ratio_window(model)
    assert model.validate() == ""


def test_a_window_out_of_reach_leaves_no_arcs():
    """As when the closest design so far has more stages than these could make up for."""
    request, _ = read_request({"ratio": 30, "teeth": "14..60"})
    problem = Tables(Clock(60)).problem(request, next(architectures(request, 2)))
    for ratio in (86164, 1e-5):
        assert len(Bounds(problem, Cutoff(ratio, ratio * 0.99, ratio * 1.01, np.inf), Clock(60))) == 0


def test_the_closest_train_where_fewer_stages_fall_far_short():
    result = gearopt.solve(86164, closest=True, top=1)
    assert (result.status, len(result.best.stages)) == ("optimal", 5)
    assert abs(result.best.error) < 0.03e-6


def test_six_stages_of_large_gears_make_an_exact_ratio():
    result = gearopt.solve(510510, exact=True, stages=6, teeth="100..1000", coprime=True, top=1)
    assert (result.status, result.best.ratio) == ("optimal", 510510)
