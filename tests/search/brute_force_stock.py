"""Builds trains for the brute force by taking parts out of a drawer, one at a time.

A row of the stock is a dict. Two rows with one `cluster` label are the gears of one part.
"""

from collections import Counter
from functools import cache

from brute_force import (
    between,
    is_loaded,
    meshes,
    ratio_of,
    span,
    spur_stage,
    suits_a_mesh,
    suits_a_stage,
    target_and_window,
)
from brute_force_loads import duty_of, service_of, shaft_mm

from gearopt.gears.cylindrical import Mesh
from gearopt.gears.standards import tooth_system
from gearopt.rating.cylindrical import rate
from gearopt.rating.tooth_form import tooth_form


def rows_of(options):
    return options.get("stock") or options["catalog"]


def partner_of(index, rows):
    label = rows[index].get("cluster")
    return next((i for i, row in enumerate(rows) if label and i != index and row.get("cluster") == label), None)


def angle_of(row):
    return row.get("pressure_angle", 20)


def can_mesh(first, second, options):
    teeth = first["teeth"], second["teeth"]
    alike = first.get("module") == second.get("module") and angle_of(first) == angle_of(second)
    return alike and suits_a_mesh(*teeth, options) and meshes(*teeth, {**options, "pressure_angle": angle_of(first)})


def stage_choices(options, position):
    """Return the rows of (driver, driven) and of (driver, idler, driven) that can make a stage."""
    rows, idlers = rows_of(options), idlers_allowed(options)
    pairs = {(i, j) for i, a in enumerate(rows) for j, b in enumerate(rows) if can_mesh(a, b, options)}
    triples = [(i, j, k) for i, j in pairs for k in range(len(rows)) if (j, k) in pairs]
    choices = [*pairs, *(each for each in triples if idlers[1] and "cluster" not in rows[each[1]])]
    ends = ((each, rows[each[0]]["teeth"], rows[each[-1]]["teeth"]) for each in choices)
    return [each for each, driver, driven in ends if suits_a_stage(driver, driven, options, position)]


def idlers_allowed(options):
    return span(options.get("idlers", (0, int("output_direction" in options))))


def mountings(options, count):
    """Return the rows on each stage of every train that the inventory has the parts for."""
    rows, trains = rows_of(options), [((), Counter())]
    for position in range(count):
        longer, choices = [], stage_choices(options, position)
        for stages, used in trains:
            for choice in choices:
                before = stages[-1][-1] if stages else None
                shared = stages and any("cluster" in rows[index] for index in (before, choice[0]))
                if shared and partner_of(before, rows) != choice[0]:
                    continue
                parts = [*choice[bool(shared) :]]
                parts += [other for index in parts if (other := partner_of(index, rows)) is not None]
                total = used + Counter(parts)
                if "catalog" in options or all(total[i] <= rows[i].get("quantity", 1) for i in parts):
                    longer.append(((*stages, choice), total))
        trains = longer
    return [each for each in trains if between(sum(len(s) - 2 for s in each[0]), idlers_allowed(options))]


def stock_trains(options, count):
    """Yield every train from the stock. The first stage bears the price of all its parts."""
    rows, window = rows_of(options), target_and_window(options)[1]

    @cache
    def stage_of(first, second, idlers, duty):
        return _stage(rows[first], rows[second], idlers, duty, options)

    for mounted, used in mountings(options, count):
        places = [
            (each[at], each[at + 1], (at == 1, at < len(each) - 2)) for each in mounted for at in range(len(each) - 1)
        ]
        selection = [(rows[first]["teeth"], rows[second]["teeth"]) for first, second, _ in places]
        if between(ratio_of(selection), window):
            stages = [
                stage_of(*place, duty_of(selection, at, options) if is_loaded(options) else None)
                for at, place in enumerate(places)
            ]
            if all(stages):
                price = sum(rows[index].get("price", 0) * times for index, times in used.items())
                yield stages[0]._replace(price=price), *stages[1:]


def _stage(first, second, idlers, duty, options):
    """Return the mesh of two parts; None if it cannot carry its duty."""
    teeth, module = (first["teeth"], second["teeth"]), first.get("module", 1)
    width = min(first.get("face_width", 0), second.get("face_width", 0))
    stage = spur_stage(teeth, module, options, width, idlers[0])
    if duty is None:
        return stage
    (torque, speed), service = duty, service_of(options)
    form = tooth_form(Mesh(teeth, tooth_system(angle_of(first))), service)
    rating = rate(form, module, width, torque, speed, service, reversed_bending=idlers)
    torques = torque, torque * teeth[1] / teeth[0]
    shafts = tuple(0 if idles else shaft_mm(each, options) for each, idles in zip(torques, idlers, strict=True))
    fits = all((z - 2.5) * module > shaft for z, shaft in zip(teeth, shafts, strict=True))
    return stage._replace(shafts=shafts) if fits and rating.valid and rating.utilisation <= 1 else None
