"""Random requests small enough for brute force. Most have an answer, often on the edge of a limit."""

from fractions import Fraction
from math import ceil, floor

from brute_force import pairs_at, ratio_of

MODULES = [1, 1.25, 1.5, 2, 2.5, 3, 4]
# Values of the drivers and of the driven gears, by stage count.
_CHOICES = {1: (12, 40), 2: (6, 12), 3: (4, 6), 4: (3, 3), 5: (2, 3), 6: (2, 3)}


def maybe(rng, chance, **choices):
    """Return some of the options, each with one of its values."""
    return {name: rng.choice(values) for name, values in choices.items() if rng.random() < chance}


def tooth_limits(rng, count, shrink=0):
    drivers, driven = _CHOICES[count + shrink]
    low = rng.randint(11, 20)
    high = low + rng.choice([-2, 0, 3, 10, 25])
    sides = [(low, low + drivers - 1), (high, high + driven - 1)][:: rng.choice([1, 1, -1])]
    return {"driver_teeth": sides[0], "driven_teeth": sides[1]}


def some_selection(rng, options, count):
    loose = {**options, "ratio": 1, "one_way": False, "coprime": False}
    selection = [rng.choice(pairs_at(loose, position) or [(20, 30)]) for position in range(count)]
    if options.get("inline"):
        alike = [pair for pair in pairs_at(loose, 1) if sum(pair) == sum(selection[0])]
        selection[1] = rng.choice(alike or selection)
    return selection


def window_at(rng, ratio):
    """Return a window that holds the ratio, has it on its very edge, or misses it by a hair."""
    nudge = 1 + rng.choice([0, 0, 0, 1, -1]) * Fraction(1, 10**17)
    increases, side = ratio < Fraction(4, 5) and rng.random() < 0.5, rng.choice([1, -1])
    stated = 1 / ratio if increases else ratio
    share, margin = (rng.choice(["0.001", "0.1", "0.5", "2"]), stated * Fraction(rng.choice([1, 20, 200]), 10**4))
    relative = ratio * nudge / (1 + side * Fraction(share) / 100)
    windows = [
        {"ratio": stated, "exact": True},
        {"ratio": Fraction(f"{float(stated):.3g}")},
        {"ratio": 1 / relative if increases else relative, "tolerance": f"{share}%"},
        {"ratio": stated * nudge + side * margin, "tolerance": margin},
        {"ratio": tuple(sorted((stated * nudge, stated + side * margin)))},
    ]
    return rng.choice(windows) | ({"increase": True} if increases else {})


def mesh_rules(rng, chance=0.15):
    flags = dict.fromkeys(("one_way", "coprime", "no_undercut", "stub"), (True,))
    numbers = {"pressure_angle": [14.5, 22.5, 25, 35], "max_stage_ratio": [2, Fraction(5, 2), 3]}
    return maybe(rng, chance, **flags, **numbers, min_contact_ratio=[1.3, 1.5, 1.55])


def pins(rng, options, count):
    choices = {
        "driver": [options["driver_teeth"][0] + 1, options["driver_teeth"][1] + 4],
        "driven": [(options["driven_teeth"][0] + 1, options["driven_teeth"][1] + 5)],
        "ratio": [(1, 2), (Fraction(1, 2), Fraction(3, 2))],
        "module": [[2], [1.5, 3]],
    }
    return {"stage": [maybe(rng, 0.3, **choices) for _ in range(rng.randint(1, count))]}


def room(rng, selection, module, chance):
    """Return limits on size that are near those of one train."""
    widest, length = (max(map(max, selection)) + 2) * module, sum(map(sum, selection)) * module / 2
    box = (
        ceil(rng.uniform(0.5, 1) * length + widest),
        ceil(widest * rng.uniform(1, 1.5)),
        14 * module * len(selection),
    )
    return maybe(rng, chance, max_diameter=[widest], max_box=[box], shaft_clearance=[0, 1, 4])


def unloaded(rng):
    count = rng.choice([1, 2, 2, 2, 3, 3, 4])
    stages = rng.choice([count, count, (1, count)])
    options = {"stages": stages, "top": rng.choice([1, 3, 5, 12]), **tooth_limits(rng, count), **mesh_rules(rng)}
    options |= maybe(rng, 0.2, allow_interference=[True], output_direction=["opposite" if count % 2 else "same"])
    options |= maybe(rng, 0.6, minimize=["largest", "centers", "volume", "mass", "envelope"])
    options |= pins(rng, options, count) if rng.random() < 0.25 else {}
    options |= maybe(rng, 0.2, mesh_angles=[[45, 45], [20, 130]]) if count > 1 else {}
    selection = some_selection(rng, options, count)
    return options | room(rng, selection, 1, 0.15) | window_at(rng, ratio_of(selection))


def fewest_stages(rng):
    options = {**tooth_limits(rng, 6), **mesh_rules(rng, 0.1), **maybe(rng, 0.4, minimize=["largest", "volume"])}
    return options | window_at(rng, ratio_of(some_selection(rng, options, rng.randint(1, 5))))


def on_centers(rng):
    """One pair at a centre distance, two stages in line, or a train that spans a reach."""
    kind = rng.choice(["pair", "inline", "inline", "reach"])
    count = 1 if kind == "pair" else 2
    options = {"stages": count, **tooth_limits(rng, count, kind == "reach"), **mesh_rules(rng, 0.1)}
    options |= maybe(rng, 0.6, minimize=["largest", "centers", "volume", "envelope"])
    options |= {"inline": True} if kind == "inline" else {}
    selection, module = some_selection(rng, options, count), rng.choice(MODULES)
    length = sum(map(sum, selection if kind == "reach" else selection[:1])) * module / 2
    near = rng.choice([length, (length, length * 1.25), (floor(length * 0.9), length)])
    if kind == "inline" and rng.random() < 0.5:
        modules = rng.choice([([1], [1]), ([2], [3]), ([1.25], [1]), ([2], [2.5])])
        options["stage"] = [{"module": each} for each in modules]
        return options | {"ratio": (ratio_of(selection) * Fraction(4, 5), ratio_of(selection) * Fraction(6, 5))}
    options |= {"reach" if kind == "reach" else "center_distance": near}
    options |= {"module": rng.choice([[module], MODULES, "standard" if count == 1 else MODULES[:4]])}
    return options | maybe(rng, 0.3, module_margin=[0, 0.3]) | window_at(rng, ratio_of(selection))


def least_error(rng):
    count = rng.choice([1, 2, 2, 3])
    options = {"stages": rng.choice([count, (1, count)]), **tooth_limits(rng, count, 1), **mesh_rules(rng, 0.1)}
    options |= maybe(rng, 0.3, minimize=["largest", "volume"], top=[1, 9], tolerance=["1%"], shaft_clearance=[0])
    ratio = ratio_of(some_selection(rng, options, count))
    ratio = rng.choice([ratio, Fraction(f"{float(ratio) * rng.uniform(0.9, 1.1):.7g}")])
    return options | {"ratio": ratio, rng.choice(["closest", "closest", "pareto"]): True}


def load(rng, ratio, torques):
    torque = rng.choice(torques)
    at_output = {"output_torque": f"{torque * float(ratio):.4g}Nm"}
    return {"input_speed": rng.choice([30, 700, 1450, 6000])} | rng.choice([{"torque": f"{torque}Nm"}, at_output])


def loaded(rng):
    variety = rng.choice([{}, {}, {}, {"profile_shift": True}, {"helix_angle": rng.choice([[20], [12, 30]])}])
    if "helix_angle" in variety:
        variety["type"] = rng.choice([["helical"], ["herringbone"], ["spur", "helical"]])
    count = rng.choice([1, 2, 2] if variety else [1, 2, 2, 3])
    options = {"stages": count, **tooth_limits(rng, count, 1 + bool(variety)), **variety, **mesh_rules(rng, 0.08)}
    options["module"] = "standard" if count == 1 and rng.random() < 0.5 else sorted(rng.sample(MODULES, 4))
    options |= maybe(rng, 0.5, minimize=["teeth", "largest", "centers", "mass", "envelope", "loss"])
    options |= maybe(rng, 0.2, rating=["shigley"], one_way=[False], max_velocity=[2, 5], top=[1, 10])
    options |= maybe(rng, 0.1, life=[10], quality=[5, 10], shaft_stress=[15])
    widths = [{"face_width": [20]}, {"face_width": [(8, 45)]}, {"face_ratio": 0.5}, {"face_ratio": (0.51, 0.53)}]
    options |= rng.choice(widths) if rng.random() < 0.25 else {}
    options |= {"inline": True} if count == 2 and not variety and rng.random() < 0.4 else {}
    selection = some_selection(rng, options, count)
    material = rng.choice(["carburized-1"] * 3 + ["carburized-2,grey-iron-40", "pom", "carburized-1,pa66"])
    torques = [0.2, 1] if "pom" in material or "pa66" in material else [2, 10, 30]
    options |= {"material": material} | load(rng, ratio_of(selection), torques) | room(rng, selection, 2.5, 0.15)
    if options.get("minimize") == "loss":
        options.pop("max_box", None)  # a box may call for a width between the two that the search tries
    return options | window_at(rng, ratio_of(selection))


def inventory(rng, size, rated):
    pitches = rng.choice([[{}], [{}], [{"module": 1}, {"module": 1.5}], [{"pressure_angle": a} for a in (20, 25)]])
    pitches = [{"module": 2}, {"module": 2}, {"module": 3}] if rated else pitches
    rows = [
        {"teeth": rng.choice([14, 16, 18, 20, 24, 30, 32, 36, 40, 45, 48, 60]), **rng.choice(pitches)}
        | {"quantity": rng.choice([1, 1, 2]), "price": rng.randint(0, 9), "name": f"G{number}"}
        | ({"face_width": rng.choice([8, 12, 20])} if rated else {})
        for number in range(size)
    ]
    for label in range(rng.choice([0, 0, 1, 2])):
        for row in rows[2 * label : 2 * label + 2]:
            row |= {"cluster": f"C{label}", "quantity": 1 + label}
    return rows


def from_stock(rng):
    count, rated = rng.choice([1, 2, 2, 2, 3]), rng.random() < 0.25
    extras = maybe(rng, 0.2, output_direction=["same", "opposite"], idlers=[(0, 1), 1]) if count < 3 else {}
    rows = inventory(rng, 5 if count == 3 or extras else 7, rated)
    options = {"stages": rng.choice([count, (1, count)]), rng.choice(["stock"] * 3 + ["catalog"]): rows, **extras}
    options |= maybe(rng, 0.1, one_way=[True], coprime=[True], no_undercut=[True], shaft_clearance=[0, 3, 20])
    options |= maybe(rng, 0.6, minimize=["cost", "cost", "largest", "centers", "volume", "envelope"])
    options |= {"inline": True} if count == 2 and not extras and rng.random() < 0.15 else {}
    ratio = ratio_of([[row["teeth"] for row in rng.sample(rows, 2)] for _ in range(count)])
    options |= load(rng, ratio, [1, 5, 15]) if rated else {}
    wide = {"ratio": (ratio * Fraction(2, 3), ratio * Fraction(3, 2))}
    return options | rng.choice([window_at(rng, ratio), wide, {"ratio": ratio * Fraction(101, 100), "closest": True}])
