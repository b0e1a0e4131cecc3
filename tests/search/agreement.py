"""Holds the search to the brute force, whichever way it is made to list its trains."""

import os
from contextlib import contextmanager

import brute_force
from brute_force import best, rank, spur_trains
from brute_force_loads import loaded_trains
from brute_force_stock import stock_trains
from hypothesis import Phase, given, note, settings
from hypothesis.strategies import randoms
from pytest import MonkeyPatch, approx

import gearopt
from gearopt.search.answers import synthesis
from gearopt.search.strategy import engine, narrowing
from gearopt.search.strategy.methods import Method

_METHODS = {"walk": Method.WALK, "join": Method.JOIN, "cp-sat": Method.CP_SAT}
WAYS = ("as it chooses", "no narrowing", *_METHODS)


def leave_out_explanations(patch):
    """They run dozens of further searches, and are tested on their own."""
    for explanation in ("explained", "with_what_comes_closer"):
        patch.setattr(synthesis, explanation, lambda result, *_: result)


@contextmanager
def enumeration_by(way, halvings):
    """Force one method. On a small problem the usual beam finds everything, and would hide its faults."""

    def methods_for(*_):
        return [Method.JOIN, Method.WALK] if way == "join" else [_METHODS[way]]

    def ready_method(rounds, methods):
        return methods[0] if rounds._patience >= 2 << halvings else None

    with MonkeyPatch.context() as patch:
        leave_out_explanations(patch)
        if way in _METHODS:
            patch.setattr(engine, "FIRST_BEAM", 1)
            patch.setattr(engine, "methods_for", methods_for)
            patch.setattr(narrowing, "FIRST_BEAM", 1)
            patch.setattr(narrowing.Narrowing, "ready_method", ready_method)
        yield


def every_design(options):
    if "stock" in options or "catalog" in options:
        return brute_force.designs(options, stock_trains)
    return brute_force.designs(options, loaded_trains if brute_force.is_loaded(options) else spur_trains)


def assert_agrees(options, ways=WAYS, halvings=0):
    """Return how many designs there are, once every way has listed the best of them."""
    found = every_design(options)
    for way in ways:
        with enumeration_by(way, halvings):
            result = gearopt.solve(**options, no_narrowing=way == "no narrowing")
        assert result.status == ("optimal" if found else "infeasible"), way
        _assert_same_places(result, found, options, way)
        _assert_same_extras(result, found, options, way)
    return len(found)


def _assert_same_places(result, found, options, way):
    closest = options.get("closest")
    twins = [_twin(design, found, closest) for design in result.designs]
    assert [rank(each, closest) for each in twins] == [rank(each, closest) for each in best(found, options)], way
    assert len({each.identity for each in twins}) == len(twins), way


def _twin(design, found, closest):
    """Return the brute force's own copy of a design, which shows that it meets every rule."""
    gears = [((stage.driver, stage.driven), stage.module_mm, stage.on_idler) for stage in design.train.stages]
    alike = [each for each in found if [(s.teeth, s.module, s.on_idler) for s in each.stages] == gears]
    assert alike, f"{design.train} is not allowed"
    twin = min(alike, key=rank)
    assert design.error == float(twin.error)
    assert design.objective_value == approx(abs(design.error) if closest else twin.value, rel=1e-9)
    return twin


def _assert_same_extras(result, found, options, way):
    if not (options.get("closest") and found):
        return
    errors = {}
    for each in found:
        errors.setdefault(sum(not stage.on_idler for stage in each.stages), set()).add(each.error)
    by_count = [float(min(map(abs, errors[count]))) for count in sorted(errors)] if len(errors) > 1 else []
    assert [abs(design.error) for design in result.extras.get("by_stage_count", ())] == by_count, way
    every = set().union(*errors.values())
    below, above = (sorted(error for error in every if error < 0), sorted(error for error in every if error > 0))
    sides = [] if 0 in every else [float(error) for error in below[-1:] + above[:1]]
    assert [design.error for design in result.extras.get("each_side", ())] == sides, way


def seeded(examples):
    """Run a test on so many random generators, the same ones every time. GEAROPT_TIMES multiplies them."""
    examples *= int(os.environ.get("GEAROPT_TIMES", "1"))
    steady = settings(max_examples=examples, derandomize=True, deadline=None, database=None, phases=[Phase.generate])
    return lambda test: steady(given(rng=randoms(use_true_random=True))(test))


def assert_agrees_on(options, rng):
    """CP-SAT is slow to start, so each request meets it in only one of its two roles."""
    note(options)
    ways = "as it chooses", "walk", "join", rng.choice(["no narrowing", "cp-sat"])
    assert_agrees(options, ways, halvings=rng.randrange(3))
