"""The section of a whole gearbox, held against the data that it is drawn from."""

import re
from functools import cache
from itertools import combinations
from math import pi
from xml.etree import ElementTree

import pytest
import shapely

from gearopt import analyze
from gearopt.report.drawing.section.cuts import cuts_of
from gearopt.report.drawing.section.marks import transformed
from gearopt.report.drawing.section.section import section_of
from gearopt.report.parts_list import HOUSING, parts_of
from gearopt.report.svg import result_svg

LOAD = {"material": "carburized-2", "process": "ground", "power": "3kW", "input_speed": 1450, "housing": "iron"}
HELICAL = {"module": "1.25,2", "helix_angle": 20, "face_width": "16,36"}
TRAINS = {
    "straight": ("18:85,17:72", HELICAL),
    "folded": ("18:85,17:72", HELICAL | {"mesh_angles": "-90,0"}),
    "in line": ("18:72,18:72", {"module": 2, "mesh_angles": "0,180"}),
    "three": ("18:60,18:62,17:64", {"module": "1.25,2,3", "helix_angle": 15, "mesh_angles": "0,-70,40"}),
    "increaser": ("60:24,60:24", {"module": 2}),
    "planetary": ("18/27/72,18/27/72", {"module": "1.25,2.5"}),
    "star": ("24/24/72x4 held=carrier", {"module": 1.5}),
    "stepped": ("18/42+21/81", {"module": 1.5}),
    "bevel": ("bevel20:60,18:72", {"module": 2.5}),
    "oblique": ("bevel20:50 shaft_angle=60,18:60", {"module": 2.5}),
    "worm": ("worm2:40", {"module": 5}),
    "worm and spur": ("worm2:40,18:60", {"module": 4}),
    "spur and set": ("18:54,18/27/72", {"module": 1.5}),
    "ring": ("20:50:30,20:80i", {"module": 2}),
    "tiny": ("15/21/57,15/21/57", {"module": 0.3, "power": "5W", "input_speed": 3000, "housing": "aluminium"}),
    "ring between boxes": ("18:54,20:80i,18:54", {"module": "3,4.5,6"}),
    "rack": ("18:72,20:rack", {"module": "2,3"}),
    "printed": ("18:60,18:60", {"module": 1.5, "material": "pla", "power": "10W", "housing": "printed"}),
}
each_train = pytest.mark.parametrize("name", TRAINS)


@cache
def result_of(name):
    train, options = TRAINS[name]
    return analyze(train, **LOAD | options)


@cache
def sections_of(name):
    analysis = result_of(name).best.analysis
    return [section_of(analysis, analysis.gearbox, cut) for cut in cuts_of(analysis, analysis.gearbox)]


def texts(svg, style):
    elements = ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")
    return [each.text for each in elements if each.get("class") == style]


@each_train
def test_no_two_parts_are_drawn_in_one_place(name):
    for section in sections_of(name):
        solids = [mark for mark in (*section.casing, *section.works) if mark.piece or mark.style == "cut race"]
        for one, other in combinations(solids, 2):
            kinds = {mark.piece[0] for mark in (one, other) if mark.piece}
            # A key lies in its shaft, and a pinion is drawn over the shaft that it is cut on.
            is_on_its_shaft = "shaft" in kinds and ("key" in kinds or "turned toothed" in (one.style, other.style))
            if not is_on_its_shaft and one.piece != other.piece:
                assert (one.shape & other.shape).area < 0.3, (one.piece, other.piece)


@pytest.mark.parametrize("name", ["straight", "in line", "increaser", "planetary", "bevel", "printed"])
def test_the_housing_has_the_size_that_is_reported(name):
    left, top, right, bottom = shapely.total_bounds(sections_of(name)[0].body)
    length_mm, _, width_mm = result_of(name).best.analysis.gearbox.outer_mm
    assert sorted([right - left, bottom - top]) == pytest.approx(sorted([length_mm, width_mm]), abs=0.05)


@pytest.mark.parametrize("name", ["folded", "three", "in line"])
def test_a_developed_section_keeps_every_centre_distance(name):
    analysis = result_of(name).best.analysis
    (cut,) = cuts_of(analysis, analysis.gearbox)
    apart_mm = [abs(cut.axes[shaft].local(cut.axes[shaft + 1].origin).imag) for shaft in cut.planes]
    assert apart_mm == pytest.approx([stage.center_distance_mm for stage in analysis.stages])
    assert bool(cut.folds) == (name != "in line")


def test_a_developed_length_is_not_dimensioned_as_if_it_were_true():
    figures = texts(result_svg(result_of("three")), "figure")
    assert {f"{side_mm:.0f}" for side_mm in result_of("three").best.analysis.gearbox.outer_mm} <= set(figures)
    assert f"{sections_of('three')[0].size.imag:.0f}" not in figures


def test_a_wheel_turned_from_its_section_weighs_what_is_listed():
    """By Pappus's theorem. Half of each tooth's depth is metal."""
    analysis = result_of("straight").best.analysis
    axis, gear = cuts_of(analysis, analysis.gearbox)[0].axes[1], analysis.stages[0].gears[1]
    (body,) = (mark.shape for mark in sections_of("straight")[0].works if mark.piece == ("gear", 1, 0))
    half = transformed(body, 1, -axis.origin) & shapely.box(-1e3, 0, 1e3, 1e3)
    teeth_mm3 = pi / 4 * (gear.pitch_diameter_mm**2 - gear.root_diameter_mm**2) * 16
    mass_kg = (2 * pi * half.centroid.y * half.area + teeth_mm3) * 7850e-9
    assert mass_kg == pytest.approx(analysis.gearbox.shafts[1].gears[0].mass_kg, rel=0.03)


@pytest.mark.parametrize("name", ["straight", "bevel", "planetary", "worm"])
def test_tapered_rollers_lean_the_way_that_their_force_was_taken_to_act(name):
    """The line of load leaves the rollers towards their large ends, which are the further from the axis."""
    analysis, seen = result_of(name).best.analysis, 0
    for cut, section in zip(cuts_of(analysis, analysis.gearbox), sections_of(name), strict=True):
        for mark in (mark for mark in section.works if mark.piece and mark.piece[0] == "bearing"):
            mounted = analysis.gearbox.shafts[mark.piece[1]].bearings[mark.piece[2]]
            if mounted.bearing.type == "tapered":
                corners = [cut.axes[mark.piece[1]].local(complex(*xy)) for xy in shapely.get_coordinates(mark.shape)]
                middle_mm = mounted.from_mm + mounted.bearing.width_mm / 2
                large_end_mm = max(corners, key=lambda corner: corner.imag).real
                assert (large_end_mm - middle_mm) * (mounted.reaction_mm - middle_mm) > 0
                seen += 1
    assert seen


@each_train
def test_every_part_has_a_balloon_and_a_line_in_the_list(name):
    svg, parts = result_svg(result_of(name)), parts_of(result_of(name).best.analysis)
    assert set(map(int, texts(svg, None))) == {part.number for part in parts if part.pieces}
    assert {part.size for part in parts} <= set(texts(svg, "cell"))


@pytest.mark.parametrize("name", ["straight", "in line", "bevel", "worm", "printed"])
def test_the_listed_masses_add_up_to_the_whole(name):
    analysis = result_of(name).best.analysis
    listed_kg = sum(part.quantity * (part.mass_kg or 0) for part in parts_of(analysis))
    assert listed_kg == pytest.approx(analysis.gearbox.mass_kg)


def test_a_housing_is_not_drawn_round_places_that_it_was_not_sized_for(tmp_path):
    path = tmp_path / "train.toml"
    path.write_text(
        "[[stage]]\ndriver = 18\ndriven = 72\nmodule = 2\n[[shaft]]\nnumber = 2\nbearings = [0, 150]\ngears = [40]\n"
    )
    result = analyze(str(path), **LOAD)
    analysis = result.best.analysis
    section = section_of(analysis, analysis.gearbox, cuts_of(analysis, analysis.gearbox)[0])
    assert HOUSING not in [mark.piece for mark in (*section.casing, *section.works)]
    assert re.search("the housing .* is left out", result_svg(result))
