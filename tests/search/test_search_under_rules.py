"""Under users' rules, planes and bores, each solver lists what a brute force does."""

import random
from fractions import Fraction

import pytest
import small_requests
from agreement import leave_out_explanations
from brute_force import best, rank, ratio_of
from brute_force_rules import named_values, ruled_designs, teeth_with_right_bores
from small_requests import maybe

import gearopt
from gearopt.search.bounds.cases import Case
from gearopt.search.strategy.engine import ProblemSearch

# Each is filled in from one train, so that it is often on the very edge: {k} is the left side's value for it.
ON_TEETH = [
    "driver{a} >= {k}",
    "driven{a} - driver{a} != {k}",
    "driven{a} + driver{b} >= {k}",
    "driven{a} * driver{b} < {k}",
    "(driven{a} - 3 * driver{b}) % 4 == {k}",
    "driven{a} % driver{b} <= {k}",
    "driver{a} - driver{b} > {k} or driven{b} % 2 == 0",
    "not (driven{a} - driven{b} < {k} or driver1 % 3 == 0)",
    "driver1 + driver{a} + driven{b} == {k} and driven1 > 12",
]
ON_SIZES = [
    "module{a} >= {k}",
    "module{a} - module{b} == {k}",
    "module{a} - module{b} > {k}",
    "module{a} * driven{b} > {k}",
    "center{a} > {k}",
    "center{a} + center{b} >= {k}",
    "center{a} - center{b} < {k}",
    "center{a} % 2.5 == {k} or module{b} == 1.25",
]
ON_WIDTHS = [
    "width{a} >= {k}",
    "width{a} % 5 == {k}",
    "width{a} - 9 * module{b} > {k}",
    "width{a} - width{b} == {k}",
    "width{a} + width{b} + driver1 > {k}",
]


@pytest.fixture(autouse=True)
def _without_explanations(monkeypatch):
    leave_out_explanations(monkeypatch)


def with_rules(rng, options, forms):
    """Return the options with a rule or two that are near the edge for some of their trains."""
    found = ruled_designs(options | {"rule": ["width1 > 0" if "width" in forms[0] else "module1 > 0"]})
    if not found:
        return options | {"rule": ["driver1 > 0"]}
    values = named_values(rng.choice(found).stages)
    count, rules = len(values) // 5, []
    for form in rng.sample(forms, rng.choice([1, 1, 2])):
        first, second = rng.sample(range(1, count + 1), 2) if count > 1 else (1, 1)
        text = form.format(a=first, b=second, k="{k}")
        left = text.partition("{k}")[0].removeprefix("not (").rstrip("<>=! ")
        value = eval(left.replace("2.5", "5 / two"), {"two": Fraction(2)}, values) if "%" not in left else 0
        rules.append(text.format(k=f"{float(value):g}"))
    return options | {"rule": rules}


def assert_agrees(options, solvers):
    """Return how many trains there are, once each solver has listed the best of them."""
    found, closest = ruled_designs(options), options.get("closest")
    expected = [rank(each, closest) for each in best(found, options)]
    for solver in solvers:
        result = gearopt.solve(**options, solver=solver)
        assert result.status == ("optimal" if found else "infeasible"), (options, solver)
        errors = [abs(design.error) for design in result.designs]
        assert errors == [float(each[0 if closest else 1]) for each in expected], (options, solver)
        if not closest:
            values = [design.objective_value for design in result.designs]
            assert values == pytest.approx([cost for cost, _ in expected], rel=1e-9), (options, solver)
    return len(found)


def made_to_order(rng, count, shrink):
    options = {"stages": count, "module": [1, 1.25, 2], **small_requests.tooth_limits(rng, count, shrink)}
    ratio = ratio_of(small_requests.some_selection(rng, options, count))
    return options | {"ratio": ratio, "tolerance": rng.choice(["1%", "3%"]), "top": rng.choice([1, 4])}


def unloaded(rng, forms):
    count = rng.choice([2, 3] if forms[0] in ON_TEETH else [2])
    options = made_to_order(rng, count, 3 if forms[0] in ON_WIDTHS else 1)
    options |= maybe(rng, 0.5, minimize=["largest", "centers", "volume", "envelope"])
    return with_rules(rng, options | maybe(rng, 0.15, closest=[True], shaft_clearance=[0]), forms)


def loaded(rng, forms):
    options = made_to_order(rng, 2, 3 if forms[0] in ON_WIDTHS else 1) | {"module": [1.25, 1.5, 2]}
    options |= small_requests.load(rng, options["ratio"], [2, 6])
    return with_rules(rng, options | maybe(rng, 0.4, minimize=["teeth", "centers", "envelope", "loss"]), forms)


def from_stock(rng, forms):
    options = small_requests.from_stock(rng)
    options.pop("inline", None)
    return with_rules(rng, options, forms)


@pytest.mark.parametrize("seed", [2, 4])
@pytest.mark.parametrize(
    ("request_of", "forms"),
    [(kind, forms) for kind in (unloaded, loaded) for forms in (ON_TEETH, ON_SIZES, ON_WIDTHS)]
    + [(from_stock, ON_TEETH), (from_stock, ON_SIZES)],
)
def test_seeded_rules(request_of, forms, seed):
    """Requests are drawn until one has an answer. Those before it must be proven to have none."""
    rng = random.Random(seed)
    assert any(assert_agrees(request_of(rng, forms), ("enumerate", "cp-sat")) for _ in range(6))


@pytest.mark.parametrize(("request_of", "forms"), [(unloaded, ON_TEETH), (loaded, ON_SIZES), (loaded, ON_WIDTHS)])
@pytest.mark.parametrize("seed", [6])
def test_cases_lose_no_train(request_of, forms, seed, monkeypatch):
    """These problems are too small to be split, and a beam would find all their trains, unless told otherwise."""
    monkeypatch.setattr(ProblemSearch, "_try_a_beam", lambda *_: None)
    monkeypatch.setattr(Case, "is_worth_splitting", lambda case, _: len(case.cuts) < 4 and case._widest_name())
    options = request_of(random.Random(seed), [form for form in forms if "{b}" in form])
    assert assert_agrees(options | {"top": 12}, ["enumerate"])


@pytest.mark.parametrize("seed", range(3))
def test_seeded_planes(seed):
    rng = random.Random(seed)
    teeth = rng.sample(range(18, 70), 7)
    pins = [{"driver": teeth[0]}, {"driven": teeth[1]}, {"driven": teeth[2]}]
    options = {"ratio": (Fraction(1, 9), 9), "stock": [{"teeth": count} for count in teeth], "stage": pins, "top": 40}
    assert_agrees(options | {"stages": 3, "planes": 2, "idlers": seed % 2}, ["auto"])


@pytest.mark.parametrize("seed", [1, 3, 4, 5])
def test_seeded_bores(seed):
    rng = random.Random(seed)
    stock = [row | {"bore": rng.choice(["8mm", "hex"])} for row in small_requests.inventory(rng, 7, rated=False)]
    bores = [row["bore"] for row in stock]
    pins = [maybe(rng, 0.4, bore=bores, driven_bore=bores) for _ in range(2)]
    options = {"ratio": (Fraction(1, 20), 20), "stock": stock, "stages": 2, "stage": pins, "match_bores": seed > 1}
    expected = teeth_with_right_bores(options)
    designs = gearopt.solve(**options, top=1000).designs
    listed = {tuple((stage.driver, stage.driven) for stage in design.train.stages) for design in designs}
    assert listed <= expected
    assert set(map(_gears, listed)) == set(map(_gears, expected))


def _gears(stages):
    return tuple(tuple(sorted(side)) for side in zip(*stages, strict=True))
