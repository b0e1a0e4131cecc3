"""Answers a small request by trying every train. It uses no gearopt code: its formulas are the textbook's.

Options are those of `gearopt.solve`, as plain values: a range is a pair, a pin is a dict.
"""

from fractions import Fraction
from functools import reduce
from itertools import pairwise, permutations, product
from math import acos, ceil, cos, gcd, pi, prod, radians, sin, sqrt, tan
from typing import NamedTuple

import numpy as np

PREFERRED = [1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 32, 40, 50]
NEXT_CHOICE = [1.125, 1.375, 1.75, 2.25, 2.75, 3.5, 4.5, 5.5, 7, 9, 11, 14, 18, 22, 28, 36, 45]
STEEL_KG_MM3 = 7830e-9
HAIR = 1e-7


class Stage(NamedTuple):
    """A sized mesh. Lengths are in mm, and pairs are (driver, driven)."""

    teeth: tuple
    module: float
    center: float
    tip_radii: tuple
    width: float
    volume: float
    mass: float
    shafts: tuple = (0, 0)
    loss: float = 0
    on_idler: bool = False
    price: float = 0


class Found(NamedTuple):
    """A train that meets every rule. `cost` is its `value` with the margin on next-choice modules."""

    stages: tuple
    identity: tuple
    error: Fraction
    value: float
    cost: float


def span(value):
    return value if isinstance(value, tuple) else (value, value)


def between(value, limits, slack=0):
    return limits is None or span(limits)[0] - slack <= value <= span(limits)[1] + slack


def is_loaded(options):
    return "torque" in options or "output_torque" in options


def wants_closest(options):
    return options.get("closest") or options.get("pareto")


def target_and_window(options):
    low, high = span(options["ratio"])
    target = (low + high) / Fraction(2)
    tolerance = options.get("tolerance", None if wants_closest(options) else "1%")
    if options.get("increase"):
        if low == high and isinstance(tolerance, str):
            return target_and_window({**options, "ratio": 1 / target, "increase": False})
        _, (low, high) = target_and_window({**options, "increase": False})
        return 1 / target, (1 / Fraction(high), 1 / Fraction(low))
    if low < high or options.get("exact"):
        return target, (low, high)
    if tolerance is None:
        return target, (Fraction(1, 10**15), 10**15)
    margin = target * Fraction(tolerance[:-1]) / 100 if isinstance(tolerance, str) else tolerance
    return target, (target - margin, target + margin)


def addendum(options):
    return 0.8 if options.get("stub") else 1


def meshes(driver, driven, options):
    """Tell whether an unshifted spur pair runs: no interference, enough contact, and no pointed teeth."""
    angle, k = radians(options.get("pressure_angle", 20)), addendum(options)
    pinion, gear = sorted((driver, driven))
    m, s = gear / pinion, sin(angle) ** 2
    if options.get("no_undercut") and pinion < 2 * k / s - HAIR:
        return False
    fewest = 2 * k / ((1 + 2 * m) * s) * (m + sqrt(m**2 + (1 + 2 * m) * s))
    tips = sum(sqrt((z / 2 + k) ** 2 - (z / 2 * cos(angle)) ** 2) for z in (pinion, gear))
    contact_ratio = (tips - (pinion + gear) / 2 * sin(angle)) / (pi * cos(angle))
    tip_angle = acos(pinion * cos(angle) / (pinion + 2 * k))
    is_blunt = pi / (2 * pinion) + tan(angle) - angle > tan(tip_angle) - tip_angle
    runs = pinion >= fewest - HAIR and contact_ratio >= options.get("min_contact_ratio", 1.2) and is_blunt
    return runs or options.get("allow_interference", False)


def suits_a_mesh(driver, driven, options):
    gentle = Fraction(max(driver, driven), min(driver, driven)) <= options.get("max_stage_ratio", 10)
    return gentle and (gcd(driver, driven) == 1 or not options.get("coprime"))


def suits_a_stage(driver, driven, options, position):
    pin = pin_of(options, position)
    for gear, teeth in (("driver", driver), ("driven", driven)):
        stated = pin.get(gear), options.get("teeth"), options.get(f"{gear}_teeth")
        if not all(between(teeth, each) for each in (stated[:1] if isinstance(stated[0], int) else stated)):
            return False
    if options.get("one_way", is_loaded(options)):
        reduces = target_and_window(options)[0] >= 1
        if driver != driven and (driven > driver) != reduces:
            return False
    return between(Fraction(driven, driver), pin.get("ratio"))


def pin_of(options, position):
    return [*options.get("stage", ()), *[{}] * 6][position]


def modules_of(options, position):
    named = pin_of(options, position).get("module", options.get("module", PREFERRED))
    modules = PREFERRED + NEXT_CHOICE if named == "standard" else named
    if is_loaded(options) or "center_distance" in options or "reach" in options:
        return modules
    pinned = {min(pin["module"]) for pin in options.get("stage", ()) if "module" in pin}
    inherits = len(pinned) == 1 and "module" not in options
    return list(pinned) if inherits else [min(modules)]


def spur_stage(teeth, module, options, width=None, on_idler=False):
    width = width or ceil(6 * module)
    volume = sum(pi / 4 * (z * module) ** 2 * width for z in teeth[on_idler:])
    tips = tuple((z / 2 + addendum(options)) * module for z in teeth)
    center = sum(teeth) * module / 2
    return Stage(teeth, module, center, tips, width, volume, volume * STEEL_KG_MM3, on_idler=on_idler)


def selections_in_window(tables, window):
    """Yield every choice of one (driver, driven) from each table whose ratio lies in the window."""
    ratios = reduce(np.multiply.outer, [np.array([b / a for a, b in table]) for table in tables])
    low, high = map(float, window)
    for places in np.argwhere((ratios > low * (1 - HAIR)) & (ratios < high * (1 + HAIR))).tolist():
        selection = [table[place] for table, place in zip(tables, places, strict=True)]
        if between(ratio_of(selection), window):
            yield selection


def ratio_of(selection):
    return Fraction(prod(driven for _, driven in selection), prod(driver for driver, _ in selection))


def pairs_at(options, position):
    pin = pin_of(options, position)
    sides = [span(pin.get(gear) or options.get(f"{gear}_teeth") or options["teeth"]) for gear in ("driver", "driven")]
    every = product(*(range(low, high + 1) for low, high in sides))
    return [pair for pair in every if suits_a_mesh(*pair, options) and suits_a_stage(*pair, options, position)]


def spur_trains(options, count):
    """Yield every unloaded train of gears that are yet to be made."""
    tables = [[pair for pair in pairs_at(options, at) if meshes(*pair, options)] for at in range(count)]
    sized = [
        {pair: [spur_stage(pair, module, options) for module in modules_of(options, at)] for pair in table}
        for at, table in enumerate(tables)
    ]
    for selection in selections_in_window(tables, target_and_window(options)[1]):
        yield from product(*(sizes[pair] for sizes, pair in zip(sized, selection, strict=True)))


def clears_neighbours(stages, gap):
    """Tell whether each gear on a shared shaft stops short of the far shaft of the other stage."""
    return all(
        is_open(second.center - first.tip_radii[1] - second.shafts[1] / 2, gap)
        and is_open(first.center - second.tip_radii[0] - first.shafts[0] / 2, gap)
        for first, second in pairwise(stages)
        if not second.on_idler
    )


def is_open(gap, least):
    return gap > HAIR and gap >= least - HAIR


def layouts(count, options):
    """Return the directions of the meshes in each layout that may be used."""
    if "mesh_angles" in options:
        return [[*options["mesh_angles"], *[0] * count][:count]]
    if options.get("inline"):
        return [[0, 180]]
    zigzags = [[bend * (turn % 2) for turn in range(count)] for bend in (0, 90, 120, 150)]
    layout_matters = "max_box" in options or options.get("minimize") == "envelope"
    return [*zigzags, [90 * turn for turn in range(count)]][: 5 if layout_matters else 1]


def boxes(stages, options):
    """Yield the box round each layout in which nothing collides. Shafts are points in the complex plane."""
    radii = np.maximum([0, *(s.tip_radii[1] for s in stages)], [*(s.tip_radii[0] for s in stages), 0])
    shafts, gap = [stages[0].shafts[0], *(s.shafts[1] for s in stages)], clearance(options)
    idlers = [place for place, stage in enumerate(stages) if stage.on_idler]
    depth = sum(s.width for s in stages) - sum(min(stages[i - 1].width, stages[i].width) for i in idlers)
    for number, angles in enumerate(layouts(len(stages), options)):
        at = np.cumsum([0, *(s.center * np.exp(1j * radians(a)) for s, a in zip(stages, angles, strict=True))])
        apart = np.abs(at[:, None] - at)
        far = [(i, j) for i, j in permutations(range(len(at)), 2) if abs(j - i) > 1 and apart[i, j] > HAIR]
        clears = all(is_open(apart[i, j] - radii[i] - shafts[j] / 2, gap or 0) for i, j in far)
        collides = any(
            not is_open(apart[i - 1, i + 1] - stages[i - 1].tip_radii[0] - stages[i].tip_radii[1], 0) for i in idlers
        )
        if not collides and (clears or (gap is None and not number)):
            yield sorted([*(max(axis + radii) - min(axis - radii) for axis in (at.real, at.imag)), depth])


def clearance(options):
    return options.get("shaft_clearance", 0 if is_loaded(options) else None)


def fitting_boxes(stages, options):
    limit = np.sort(options.get("max_box", [np.inf] * 3)) + HAIR
    return [box for box in boxes(stages, options) if all(box <= limit)]


def assembles(stages, options):
    gap = clearance(options)
    may_not_fit = "max_box" in options or "mesh_angles" in options or any(s.on_idler for s in stages)
    if options.get("inline"):
        if abs(stages[0].center - stages[1].center) > HAIR:
            return False
    elif gap is not None and not clears_neighbours(stages, gap):
        return False
    direction = "opposite" if len(stages) % 2 else "same"
    return (
        options.get("output_direction", direction) == direction
        and between(stages[0].center, options.get("center_distance"), HAIR)
        and between(sum(stage.center for stage in stages), options.get("reach"), HAIR)
        and all(2 * max(stage.tip_radii) <= options.get("max_diameter", 1e9) + HAIR for stage in stages)
        and (not may_not_fit or bool(fitting_boxes(stages, options)))
    )


STAGE_MEASURES = {
    "teeth": lambda stage: sum(stage.teeth[stage.on_idler :]),
    "largest": lambda stage: max(stage.teeth),
    "centers": lambda stage: stage.center,
    "volume": lambda stage: stage.volume,
    "mass": lambda stage: stage.mass,
    "loss": lambda stage: stage.loss,
    "cost": lambda stage: stage.price,
}


def value_and_cost(stages, options):
    objective = options.get("minimize", "volume" if is_loaded(options) else "teeth")
    margin = options.get("module_margin", 0.05) * (options.get("module") == "standard")
    weights = [1 + margin * (stage.module in NEXT_CHOICE) for stage in stages]
    if objective == "envelope":
        value = min(map(prod, fitting_boxes(stages, options)))
        return value, value * max(weights)
    total, values = max if objective == "largest" else sum, list(map(STAGE_MEASURES[objective], stages))
    return total(values), total(value * weight for value, weight in zip(values, weights, strict=True))


def identity(stages, options):
    """Designs differ by their teeth, idlers apart. Unloaded, the order and the pairing do not count."""
    drivers = [stage.teeth[0] for stage in stages if not stage.on_idler]
    driven = [a.teeth[1] for a, b in pairwise([*stages, stages[0]]) if not b.on_idler]
    return tuple(tuple(side if is_loaded(options) else sorted(side)) for side in (drivers, driven))


def every_design(options, count, trains):
    target, found = target_and_window(options)[0], []
    for stages in trains(options, count):
        if assembles(stages, options):
            error = ratio_of([stage.teeth for stage in stages]) / target - 1
            found.append(Found(stages, identity(stages, options), error, *value_and_cost(stages, options)))
    return found


def designs(options, trains=spur_trains):
    """Return every design at the stage counts asked for, or else at the fewest that has any."""
    low, high = span(options.get("stages", (1, 6)))
    if options.get("inline") or "center_distance" in options:
        low = high = 2 if options.get("inline") else 1
    found = []
    for count in range(max(low, len(options.get("stage", ()))), high + 1):
        found += every_design(options, count, trains)
        if found and "stages" not in options:
            break
    return found


def rank(found, closest=False):
    cost = float(f"{found.cost:.10g}")
    return (abs(found.error), cost) if closest else (cost, abs(found.error))


def best(found, options):
    """Return the list that the request asks for: the top distinct designs, or the whole trade-off."""
    if options.get("pareto"):
        front = []
        for each in sorted(found, key=rank):
            if not front or abs(each.error) < abs(front[-1].error):
                front.append(each)
        return front
    distinct = {}
    for each in sorted(found, key=lambda each: rank(each, options.get("closest"))):
        distinct.setdefault(each.identity, each)
    return list(distinct.values())[: options.get("top", 5)]
