"""Change-gear charts against known answers, and against a brute force that shares no code with the search."""

import random
from fractions import Fraction
from itertools import combinations, pairwise, permutations
from math import prod

import pytest

import gearopt
from gearopt import InputError

GEARS = [20, 20, 30, 35, 40, 40, 45, 50, 55, 57, 60, 65, 80, 80]
LEAD_MM = Fraction(254, 160)


def chart(*threads, **options):
    return gearopt.thread(*threads, **{"leadscrew": "16tpi", "stock": GEARS, **options})


def test_known_charts():
    """The ratios are from an exhaustive enumeration made apart from gearopt."""
    result = chart("27tpi", "1mm", "1.5mm", "1.75mm", stages=2)
    assert result.status == "optimal"
    assert [str(design.ratio) for design in result.designs] == ["27/16", "143/90", "55/52", "399/440"]
    assert [design.label for design in result.designs] == ["27 tpi", "1 mm", "1.5 mm", "1.75 mm"]


def test_true_pitch_follows_from_the_gears_as_mounted():
    (cut,) = chart("1mm").cuts
    turns = prod(Fraction(stage.driver, stage.driven) for stage in cut.design.train.stages)
    assert cut.true_pitch_mm == LEAD_MM * turns == Fraction(1143, 1144)
    assert cut.pitch_error == pytest.approx(-1 / 1144)


def test_solve_gives_the_same_train():
    rules = {"stages": 2, "shaft_clearance": 12, "reach": "90..130"}
    solved = gearopt.solve("127/80", closest=True, stock=GEARS, **rules)
    assert chart("1mm", **rules).best.train == solved.best.train


def test_the_shortest_of_equally_close_trains_wins():
    assert len(chart("20tpi", stages="1..3").best.stages) == 1


def test_a_thread_without_a_train_keeps_its_place():
    result = chart("1mm", "20tpi", exact=True)
    assert (result.status, [cut.status for cut in result.cuts]) == ("infeasible", ["infeasible", "optimal"])
    assert "1 mm" in result.reason
    assert [row["design"] for row in result.to_json()["threads"]] == [None, 0]


def mountings(gears, meshes, idlers, spindle):
    """Yield every train as its stages, each a tuple of the gears that mesh one after the other."""
    for places in (each for count in idlers for each in combinations(range(meshes), count)):
        sizes = [2 + (stage in places) for stage in range(meshes)]
        for chosen in set(permutations(gears, sum(sizes) - bool(spindle))):
            teeth = iter((spindle, *chosen) if spindle else chosen)
            yield [tuple(next(teeth) for _ in range(size)) for size in sizes]


def mounts(stages, rules):
    """A stud's two gears must each clear the axis of the stud that the other one meshes with."""
    module = rules["module"]
    centers = [[module * (a + b) / 2 for a, b in pairwise(stage)] for stage in stages]
    gaps = [
        gap
        for (first, before), (second, after) in pairwise(zip(stages, centers, strict=True))
        for gap in (after[0] - module * (first[-1] + 2) / 2, before[-1] - module * (second[0] + 2) / 2)
    ]
    low, high = rules.get("reach", (0, 1e9))
    spindle, stud, leadscrew = rules.get("max_teeth", (999, 999, 999))
    first, *between, last = (teeth for stage in stages for teeth in (stage[0], stage[-1]))
    ends = [spindle, *[stud] * len(between), leadscrew]
    idlers_fit = all(max(stage[1:-1], default=0) <= max(ends[2 * k : 2 * k + 2]) for k, stage in enumerate(stages))
    turns = "opposite" if sum(map(len, centers)) % 2 else "same"
    return (
        all(gap >= rules.get("shaft_clearance", -1e9) for gap in gaps)
        and low <= sum(map(sum, centers)) <= high
        and (first <= spindle and max(between, default=0) <= stud and last <= leadscrew and idlers_fit)
        and rules.get("output_direction", turns) == turns
    )


def ratio_of(stages):
    return prod(Fraction(stage[-1], stage[0]) for stage in stages)


def stages_of(design):
    stages = []
    for mesh in design.train.stages:
        stages.append((*stages.pop(), mesh.driven) if mesh.on_idler else (mesh.driver, mesh.driven))
    return stages


def random_rules(draw):
    module = draw.choice([1, 1.5])
    least_mm = module * draw.randrange(40, 130)
    optional = {
        "shaft_clearance": draw.randrange(1, 20),
        "reach": (least_mm, least_mm + draw.randrange(20, 90)),
        "max_teeth": (draw.randrange(45, 80), draw.randrange(45, 90), draw.randrange(45, 90)),
        "output_direction": draw.choice(["same", "opposite"]),
        "spindle_gear": draw.choice([24, 40]),
    }
    return {"module": module} | {name: value for name, value in optional.items() if draw.random() < 0.6}


@pytest.mark.parametrize("seed", range(14))
def test_mounting_rules_against_brute_force(seed):
    draw = random.Random(seed)
    gears = draw.choices([20, 24, 30, 35, 40, 45, 57, 63, 65, 80], k=6)
    rules, most_meshes, most_idlers = random_rules(draw), draw.choice([2, 2, 3]), draw.choice([0, 1, 2])
    trains = [
        stages
        for meshes in range(1, most_meshes + 1)
        for stages in mountings(gears, meshes, range(most_idlers + 1), rules.get("spindle_gear"))
        if mounts(stages, rules)
    ]
    ratios = set(map(ratio_of, trains))
    threads = "0.5mm", "1.25mm", "3mm", "13tpi"
    for cut in chart(threads, stock=gears, stages=(1, most_meshes), idlers=(0, most_idlers), **rules).cuts:
        assert cut.status == ("optimal" if trains else "infeasible")
        if trains:
            wanted = LEAD_MM / cut.thread.pitch_mm
            assert stages_of(cut.design) in trains
            assert abs(cut.design.ratio - wanted) == min(abs(ratio - wanted) for ratio in ratios)


def test_the_largest_gears_are_given_in_mounting_order():
    designs = chart("metric-fine", max_teeth="35,80,45,57").designs
    assert {len(stages_of(design)) for design in designs} == {1, 2}
    for design in designs:
        teeth = [each for stage in stages_of(design) for each in stage]
        largest = [35, 80, 45, 57] if len(teeth) == 4 else [35, 57]
        assert all(map(int.__le__, teeth, largest))


@pytest.mark.parametrize(
    ("typed", "pitches_mm"),
    [
        ("1,5mm", ["1.5"]),
        ("1mm,1.5 mm; 2", ["1", "1.5", "2"]),
        ("20 TPI 8t.p.i.", ["1.27", "3.175"]),
        ("11 1/2 tpi", ["254/115"]),
        ("M6 M10 x 1.25 m12", ["1", "1.25", "1.75"]),
        ("1/4-20 UNC #10-32 1-1/4-8", ["1.27", "0.79375", "3.175"]),
        ('1/8" 0.05in', ["3.175", "1.27"]),
        ("1..1.75mm", ["1", "1.25", "1.5", "1.75"]),
    ],
)
def test_spellings_of_threads(typed, pitches_mm):
    assert [cut.thread.pitch_mm for cut in chart(typed, stages=1).cuts] == list(map(Fraction, pitches_mm))


def test_lists_by_name():
    names = [cut.thread.name for cut in chart("Metric-Coarse UNF", stages=1).cuts]
    assert {"0.7 mm", "1.75 mm", "28 tpi"} <= set(names)
    assert "13 tpi" not in names


@pytest.mark.parametrize(
    ("threads", "options", "message"),
    [
        (["16,18tpi"], {}, "decimal comma"),
        (["0mm"], {}, "above zero"),
        (["1e9mm"], {}, "out of range"),
        (["M13"], {}, "no standard coarse pitch"),
        (["fine"], {}, "metric-fine"),
        (["metric"] * 99, {}, "at most 500"),
        ([], {}, "no thread"),
        (["1mm"], {"leadscrew": None}, "leadscrew"),
        (["1mm"], {"stock": None}, "--stock"),
        (["1mm"], {"stages": 4}, "1 to 3"),
        (["1mm"], {"raech": 100}, "Did you mean 'reach'"),
        (["1mm"], {"exact": True, "tolerance": "1%"}, "keep one"),
        (["1mm"], {"max_teeth": "30,80", "spindle_gear": 40}, "--spindle-gear has 40"),
    ],
)
def test_bad_input(threads, options, message):
    with pytest.raises(InputError, match=message):
        chart(*threads, **options)
