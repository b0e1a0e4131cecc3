"""Adds users' rules, planes and bores to the brute force. A rule is evaluated by Python, on exact fractions."""

import re
from fractions import Fraction
from functools import cache
from itertools import combinations, product

import brute_force
from brute_force import is_loaded, is_open, meshes, pairs_at, pin_of, selections_in_window, span, target_and_window
from brute_force_loads import carrying, duty_of, meshes_of, service_of, widths_of
from brute_force_stock import mountings, rows_of, stock_trains

from gearopt.rating.tooth_form import tooth_form


def by_stage(stages):
    """Group the meshes: the two round an idler are one stage."""
    groups = []
    for mesh in stages:
        groups += [] if mesh.on_idler else [[]]
        groups[-1].append(mesh)
    return groups


def named_values(stages):
    values = {}
    for number, group in enumerate(by_stage(stages), start=1):
        sizes = {"module": group[0].module, "width": group[0].width, "center": sum(mesh.center for mesh in group)}
        values |= {f"{name}{number}": exact(size) for name, size in sizes.items()}
        values |= {f"driver{number}": group[0].teeth[0], f"driven{number}": group[-1].teeth[1]}
    return values


@cache
def exact(size):
    return Fraction(size).limit_denominator(10**6)


@cache
def compiled(text):
    return compile(re.sub(r"\d+\.\d+", r"exact(\g<0>)", text), "rule", "eval"), set(re.findall(r"[a-z]+\d", text))


def applying(options, values):
    return [(code, names) for code, names in map(compiled, options.get("rule", ())) if names <= values.keys()]


def obeys(stages, options):
    values = named_values(stages)
    return all(eval(code, {"exact": exact}, values) for code, _ in applying(options, values))


def clears_its_plane(stages, options):
    """Stand the gears along a line, and hold each against every other in its plane."""
    gears, at = [], 0
    for number, group in enumerate(by_stage(stages)):
        for mesh in group:
            gears += [(number, at, mesh.tip_radii[0]), (number, at + mesh.center, mesh.tip_radii[1])]
            at += mesh.center
    return all(
        is_open(abs(there - here) - radius - other_radius, 0)
        for (number, here, radius), (other, there, other_radius) in combinations(gears, 2)
        if number != other and (other - number) % options.get("planes", 99) == 0
    )


def made_trains(options, count):
    """Yield every train of gears yet to be made: in every module, and in every width that a rule names."""
    text = " ".join(options["rule"])

    @cache
    def sizes(teeth, duty, position):
        modules = options["module"] if duty or re.search("module|width|center", text) else [min(options["module"])]
        every = [(m, w) for m in modules for w in widths_of(m, min(teeth) * m, options, position)]
        if duty is None:
            found = [brute_force.spur_stage(teeth, module, options, width) for module, width in every]
            return (
                found
                if f"width{position + 1}" in text
                else [each for each in found if each.width < 6 * each.module + 1]
            )
        choices = [{"module": [m], "face_width": [w]} for m, w in every] if f"width{position + 1}" in text else [{}]
        return [
            stage
            for form in forms(teeth)
            for each in choices
            for stage in carrying(*form, duty, options | each, position)
        ]

    @cache
    def forms(teeth):
        return [(mesh, tooth_form(mesh, service_of(options)), twin) for mesh, twin in meshes_of(teeth, options)]

    tables = [[pair for pair in pairs_at(options, at) if meshes(*pair, options)] for at in range(count)]
    for selection in selections_in_window(tables, target_and_window(options)[1]):
        duties = [duty_of(selection, at, options) if is_loaded(options) else None for at in range(count)]
        yield from product(*map(sizes, selection, duties, range(count)))


def ruled_designs(options):
    """Return every design. Stages that a rule names keep their place in its identity."""
    every = stock_trains if "stock" in options or "catalog" in options else made_trains

    def trains(options, count):
        return (each for each in every(options, count) if obeys(each, options) and clears_its_plane(each, options))

    def identity(found):
        named = {int(name[-1]) for _, names in applying(options, named_values(found.stages)) for name in names}
        groups = enumerate(by_stage(found.stages), start=1)
        return found.identity, tuple(
            (each[0].teeth[0], each[-1].teeth[1]) for number, each in groups if number in named
        )

    return [each._replace(identity=identity(each)) for each in brute_force.designs(options, trains)]


def teeth_with_right_bores(options):
    """Return the teeth, stage by stage, of every train from a stock whose bores are as asked."""
    rows, found = rows_of(options), set()
    for mounted, _ in mountings(options, span(options["stages"])[0]):
        ends = [(rows[each[0]], rows[each[-1]]) for each in mounted]
        pinned = all(
            pin_of(options, at).get(key, row["bore"]) == row["bore"]
            for at, stage in enumerate(ends)
            for key, row in zip(("bore", "driven_bore"), stage, strict=True)
        )
        shafts = [(ends[at][1], ends[at + 1][0]) for at in range(len(ends) - 1)]
        matched = all(one["bore"] == other["bore"] or "cluster" in one for one, other in shafts)
        if pinned and (matched or not options.get("match_bores")):
            found.add(tuple((driver["teeth"], driven["teeth"]) for driver, driven in ends))
    return found
