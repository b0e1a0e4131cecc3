"""The HTML report in headless Chromium."""

import re
from itertools import combinations

import numpy as np
import pytest
import shapely
from playwright.sync_api import expect

from gearopt import analyze, compare
from gearopt.report.html import report_page


@pytest.fixture
def show(browser, tmp_path):
    """Open a result's page offline. It must raise no error and ask for nothing but itself."""
    contexts, trouble = [], []

    def open_page(result, **settings):
        path = tmp_path / "report.html"
        path.write_text(report_page(result), encoding="utf-8")
        contexts.append(browser.new_context(**{"offline": True, "reduced_motion": "reduce"} | settings))
        page = contexts[-1].new_page()
        page.on("pageerror", trouble.append)
        page.on("console", lambda message: trouble.append(message.text))
        page.on("request", lambda request: request.url == path.as_uri() or trouble.append(request.url))
        page.goto(path.as_uri())
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not trouble


@pytest.fixture(scope="module")
def three():
    return compare("18:108,21:105", "16:100,20:96", "20:121,24:120", ratio=30, module=2, power="1kW", input_speed=900)


# The path of each gear in each face view, and the matrix that takes it to that view's millimetres.
TEETH = """(turns) => {
  pose(document, turns);
  return [...document.querySelectorAll("[data-view^=Face]")].map((view) =>
    [...view.querySelectorAll(".gear use, [data-slide] path")].map((gear) => {
      const { a, b, c, d, e, f } = view.getScreenCTM().inverse().multiply(gear.getScreenCTM());
      const path = gear.href ? document.querySelector(gear.href.baseVal) : gear;
      return [path.getAttribute("d"), [a, c, b, d, e, f]];
    }));
}"""


def drawn_gear(path, matrix):
    loops = []
    for loop in path.split("M")[1:]:
        points = np.array(re.findall(r"-?[\d.]+(?:e-?\d+)?", loop), dtype=float).reshape(-1, 2)
        loops.append(shapely.make_valid(shapely.Polygon(points.cumsum(axis=0) if "l" in loop else points)))
    return shapely.affinity.affine_transform(loops[-1] - loops[0] if loops[1:] else loops[0], matrix)


@pytest.mark.parametrize(
    ("train", "options", "meshes"),
    [
        ("17:40:23", {"mesh_angles": "25,-70", "rotation": "cw"}, 2),
        ("14:31", {"helix_angle": 25, "shift": "0.4,0.1", "mesh_angles": 100}, 1),
        ("21:25:71i", {"mesh_angles": "30,210"}, 2),
        ("61i:22", {"mesh_angles": 50}, 1),
        ("19:rack", {"mesh_angles": -90, "shift": "0.3"}, 1),
        ("worm 2:41", {}, 1),
        ("worm 1:40 hand=left", {"mesh_angles": 90}, 1),
        ("19/25/69x4", {}, 8),
        ("9/31/72 held=carrier", {}, 6),
        ("24/36+24/84 held=sun", {}, 6),
        ("18/27+24/72+69", {}, 9),
    ],
)
def test_drawn_teeth_stay_in_mesh_as_they_turn(show, train, options, meshes):
    page = show(analyze(train, **options))
    for turns in (0, 0.0137, 1.618):
        views = [[drawn_gear(*gear) for gear in view] for view in page.evaluate(TEETH, turns)]
        touching = [(a, b) for gears in views for a, b in combinations(gears, 2) if a.dwithin(b, 0.03)]
        assert len(touching) == meshes
        assert all((a & b).buffer(-0.02).is_empty for a, b in touching)


def angle(page):
    return page.locator(".design:visible [data-turns]").first.get_attribute("transform")


def after_two_frames(page):
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return angle(page)


def test_gears_turn_until_paused(show, three):
    page = show(three, reduced_motion="no-preference")
    assert after_two_frames(page) != after_two_frames(page)
    page.locator(".pause:visible").click()
    assert angle(page) == after_two_frames(page)


def test_gears_stand_still_for_reduced_motion_until_played(show, three):
    page = show(three)
    assert after_two_frames(page) is None
    page.get_by_role("button", name="Play").click()
    assert after_two_frames(page) != after_two_frames(page)


def test_the_table_sorts_both_ways(show, three):
    page = show(three)
    numbers = page.locator(".candidates tbody td:first-child")
    page.get_by_role("button", name=re.compile("^total teeth")).click()
    expect(numbers).to_have_text(["2", "1", "3"])
    page.get_by_role("button", name=re.compile("^total teeth")).click()
    expect(numbers).to_have_text(["3", "1", "2"])


def test_a_row_a_point_or_a_key_picks_a_design(show, three):
    page = show(three)
    shown = page.locator(".overview:visible h2")
    page.locator('tr[data-number="2"] b').click()
    expect(shown).to_contain_text("16:100, 20:96")
    page.locator('.point[data-number="3"]').click()
    expect(shown).to_contain_text("20:121, 24:120")
    page.locator('tr[data-number="1"]').press("Enter")
    expect(shown).to_contain_text("18:108, 21:105")


def test_the_plot_places_points_by_the_chosen_figures(show, three):
    page = show(three)
    page.get_by_label("Horizontal axis").select_option("largest_teeth")
    x = [page.locator(f'.point[data-number="{number}"]').bounding_box()["x"] for number in (1, 2, 3)]
    assert (x[0] - x[1]) / (x[2] - x[1]) == pytest.approx((108 - 100) / (121 - 100), abs=0.01)


def test_two_designs_stand_side_by_side_at_one_scale(show):
    page = show(compare("20:40", "40:160"))
    page.locator('tr[data-number="2"] .pair').click()
    boxes = page.locator("#pair [data-view^=Face] .box")
    first, second = (each.evaluate("(box) => box.getBoundingClientRect().width") for each in boxes.all())
    assert second / first == pytest.approx(202 / 62, rel=0.01)
    page.get_by_role("button", name="close").click()
    expect(page.locator("#pair")).to_be_hidden()


def test_free_body_arrows_point_the_way_the_forces_act(show):
    """1 kW at 955 rpm is 10 N·m. A 40 mm pinion that meshes at its top is pushed down by 182 N."""
    page = show(analyze("20:40", module=2, power="1kW", input_speed=955, mesh_angles=90))
    for diagram, down in zip(page.locator(".free-body").all(), (1, -1), strict=True):
        expect(diagram).to_contain_text("Ft 500 N")
        expect(diagram).to_contain_text("Fr 182 N")
        lines = (each.get_attribute("d") for each in diagram.locator("path.load:not(.solid)").all())
        tangential, radial = (
            np.diff(np.array(re.findall(r"-?[\d.]+", d), float).reshape(2, 2), axis=0)[0] for d in lines
        )
        assert np.sign(radial.round(3)).tolist() == [0, down]
        assert np.sign(tangential).tolist() == [down, -down]


def test_names_stay_text(show):
    name = '</script><img src=x onerror="document.title=1"> {{ 7*7 }}'
    train = {"name": name, "stage": [{"driver": 20, "driven": 40, "parts": [name, "b"]}]}
    page = show(compare(train, "20:50"))
    page.locator('tr[data-number="2"] .pair').click()
    expect(page.locator(".candidates")).to_contain_text(name)
    assert page.locator("img").count() == 0


def test_print_has_the_picked_design_in_full_and_no_controls(show, three):
    page = show(three, viewport={"width": 688, "height": 1000})
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator(".overview:visible").count() == 1
    assert page.locator(".interactive:visible").count() == 0
    expect(page.get_by_text("dynamic factor").first).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 688


def test_without_scripts_every_design_shows(show, three):
    assert show(three, java_script_enabled=False).locator(".overview:visible").count() == 3


HOUSED = {"material": "carburized-2", "power": "3kW", "input_speed": 1450, "housing": "iron"}
BOXES = """(texts) => texts.map((each) => {
  const { left, top, right, bottom } = each.getBoundingClientRect();
  return [left, top + 1, right, bottom - 1];
})"""


@pytest.mark.parametrize(
    ("train", "options"),
    [
        ("18:60,18:62,17:64", {"module": "1.25,2,3", "helix_angle": 15, "mesh_angles": "0,-70,40"}),
        ("18/27/72,bevel20:40,18:54", {"module": "1.25,4,4", "units": "us"}),
        ("worm2:40", {"module": 5}),
    ],
)
def test_a_section_leads_the_page_with_no_label_on_another(show, train, options):
    page = show(analyze(train, **HOUSED | options))
    expect(page.locator("figure").first).to_have_class(re.compile("assembly"))
    boxes = [shapely.box(*each) for each in page.locator(".assembly text").evaluate_all(BOXES)]
    sheet = shapely.box(*page.locator(".assembly > svg").evaluate_all(BOXES)[0]).buffer(2)
    assert not any(one.intersects(other) for one, other in combinations(boxes, 2))
    assert all(map(sheet.contains, boxes))
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_two_gearboxes_stand_side_by_side_in_section(show):
    result = compare("18:72,18:90", "18/27/72,18/27/72", module=2, **HOUSED)
    page = show(result)
    page.locator(".pair").nth(1).click()
    assert page.locator("#pair .casting").count() == 2
    expect(page.locator("#pair tr", has_text="whole mass").locator(".better")).to_have_text(
        f"{min(design.analysis.gearbox.mass_kg for design in result.designs):.4g} kg"
    )
