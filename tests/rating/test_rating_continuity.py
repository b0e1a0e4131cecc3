"""No rating jumps, so that the search cannot profit from the seams between its formulas."""

from itertools import product

import numpy as np
import pytest

from gearopt.gears.bevel import BevelMesh
from gearopt.gears.cylindrical import Mesh
from gearopt.gears.standards import tooth_system
from gearopt.gears.worm import WormMesh
from gearopt.rating.bevel import bevel_form, rate_bevel
from gearopt.rating.cylindrical import rate
from gearopt.rating.materials import find_material
from gearopt.rating.service import Service
from gearopt.rating.tooth_form import tooth_form
from gearopt.rating.worm import rate_worm

ROWS, STEPS, HALVINGS = 24, 60, 14
# The width is in modules, and the life in hours.
SPANS = {
    "width": (2, 30), "helix": (0, 0.7), "shift": (-0.3, 0.7), "module": (0.3, 50), "speed": (0.01, 1e5),
    "life": (0.01, 1e6),
}  # fmt: skip
SERVICES = {
    "agma": (("carburized", "steel 250 HB"), "agma"),
    "shigley": (("nitrided", "ductile iron"), "shigley"),
    "iso": (("carburized", "steel 250 HB"), "iso"),
    "iso, soft": (("C45", "grey iron"), "iso"),
    "mixed": (("steel", "pom"), "agma"),
    "plastic": (("pa66", "pla"), "agma"),
}
SYSTEMS = {
    "20": tooth_system(20), "25": tooth_system(25), "14.5": tooth_system(14.5), "ring": tooth_system(20),
    "generated": tooth_system(20, generated=True),
}  # fmt: skip


def along(name, place):
    low, high = SPANS[name]
    return low + (high - low) * place if name in ("helix", "shift") else low * (high / low) ** place


def figures(kind, service_name, swept):
    """Return a function from places along the swept span to the logarithms of random stages' safeties and limits."""
    random = np.random.default_rng(1)
    fixed = {name: along(name, random.random(ROWS)) for name in SPANS}
    fixed["shift"][::2] = fixed["helix"][::3] = 0
    pinion, gear = random.integers(12, 24, ROWS), random.integers(45, 100, ROWS)
    starts, quotient = random.integers(1, 5, ROWS), random.uniform(7, 18, ROWS)
    names, method = SERVICES[service_name]

    def at(rows, place):
        given = {name: values[rows] for name, values in fixed.items()} | {swept: along(swept, place)}
        service = Service(tuple(map(find_material, names)), method=method)
        object.__setattr__(service, "life_h", given["life"])  # a column of lives
        module = given["module"]
        load = module, given["width"] * module, 0.01 * module**3, given["speed"], service
        if kind == "bevel":
            rating = rate_bevel(bevel_form(BevelMesh((pinion[rows], gear[rows])), service), *load)
        elif kind == "worm":
            rating = rate_worm(WormMesh((starts[rows], gear[rows]), quotient[rows]), *load)
        else:
            teeth = (pinion[rows] + 10, -gear[rows] - 20) if kind == "ring" else (pinion[rows], gear[rows])
            rating = rate(tooth_form(Mesh(teeth, SYSTEMS[kind], (given["shift"], 0), given["helix"]), service), *load)
        found = *rating.bending_safety, *rating.pitting_safety, *rating.limits.values()
        return np.log(np.broadcast_arrays(place, *found)[1:])

    return at


def greatest_jump(at):
    """Halve every step of a grid towards its steeper side, and return the greatest change that is left."""
    rows, step = np.indices((ROWS, STEPS)).reshape(2, -1)
    low, high = step / STEPS, (step + 1) / STEPS
    with np.errstate(all="ignore"):
        at_low, at_high = at(rows, low), at(rows, high)
        assert np.isfinite(at_low).any(axis=0).mean() > 0.9
        for _ in range(HALVINGS):
            at_middle = at(rows, middle := (low + high) / 2)
            left = change(at_low, at_middle) > change(at_middle, at_high)
            low, at_low = np.where(left, low, middle), np.where(left, at_low, at_middle)
            high, at_high = np.where(left, middle, high), np.where(left, at_middle, at_high)
        return change(at_low, at_high).max()


def change(before, after):
    return np.nan_to_num(np.abs(after - before), posinf=0).max(axis=0)


@pytest.mark.parametrize(
    ("kind", "service"),
    [
        *product(["20"], ["iso, soft", "mixed"]),  # These differ from the next in their materials alone.
        *product(SYSTEMS, ["agma", "shigley", "iso", "plastic"]),
        *product(["bevel", "worm"], [name for name in SERVICES if "iso" not in name]),
    ],
)
def test_no_rating_jumps(kind, service):
    for swept in SPANS:
        if kind in ("20", "bevel", "worm") or swept in ("width", "helix", "shift"):
            assert greatest_jump(figures(kind, service, swept)) < 0.005, swept
