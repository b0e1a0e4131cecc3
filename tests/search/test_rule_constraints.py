"""A rule as CP-SAT constraints, and on intervals, against its evaluation at every point."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from ortools.sat.python.cp_model import CpModel

from gearopt.request.rules.evaluation import holds
from gearopt.request.rules.intervals import may_hold
from gearopt.request.rules.parsing import parse_rule
from gearopt.search.clock import Clock
from gearopt.search.model.conditions import Quantity, add_condition
from gearopt.search.model.solver import SolverRun

EXACT = [
    "a + b >= 11",
    "a * b - 3 * a < 7 and a != b",
    "(a - 2 * b) % 3 == 1",
    "a % b > 1 or not (a <= 4 or b == 2)",
    "m * a == 2.5",
    "m * a % 0.75 == 0 or m > 1.2",
    "-a * (b - 4) * m > 0.3",
    "2 < 1 or a == 3",
]
RELAXED = ["a % (b - 3) == 1", "a * 999999999 * 999999999 * b > 999999999999 * 9999999", "a % -3 == -1"]
POINTS = list(product(range(1, 9), range(1, 8), range(1, 7)))  # a, b, and m in quarters


def obeying(condition):
    return {(a, b, m) for a, b, m in POINTS if holds(condition, {"a": a, "b": b, "m": m / 4})}


def listed(condition, error=0):
    model = CpModel()
    a, b, m = (model.new_int_var(1, high, "") for high in POINTS[-1])
    quantities = {"a": Quantity(a, 1, 8), "b": Quantity(b, 1, 7), "m": Quantity(m, 1, 6, Fraction(1, 4), error)}
    add_condition(model, condition, quantities)
    return [tuple(row) for batch in SolverRun(model, Clock(60)).solutions([a, b, m]) for row in batch.tolist()]


@pytest.mark.parametrize("text", EXACT + RELAXED)
def test_the_model_lists_each_obeying_point_once(text):
    condition = parse_rule(text, ["a", "b", "m"]).condition
    found = listed(condition)
    assert len(set(found)) == len(found)
    assert set(found) == obeying(condition) if text in EXACT else set(found) >= obeying(condition)


@pytest.mark.parametrize("text", [text for text in EXACT if "m" in text])
def test_a_rounded_length_loses_no_point(text):
    condition = parse_rule(text, ["a", "b", "m"]).condition
    near = {
        (a, b, m)
        for a, b, m in POINTS
        for off in (-0.1, 0, 0.1)
        if holds(condition, {"a": a, "b": b, "m": m / 4 + off})
    }
    assert set(listed(condition, error=Fraction(1, 10))) >= near


@pytest.mark.parametrize("text", EXACT + RELAXED)
def test_intervals_rule_out_no_obeying_point(text):
    condition = parse_rule(text, ["a", "b", "m"]).condition
    a, b, m = np.array(sorted(obeying(condition))).T
    for below, above in product(range(3), repeat=2):
        assert np.all(may_hold(condition, {"a": (a, a), "b": (b - below, b + above), "m": (m / 4, m / 4 + above)}))
