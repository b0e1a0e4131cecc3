"""`gearopt export`."""

import subprocess
import sys
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

from gearopt import analyze
from gearopt.cli import cli


def export(folder, *arguments):
    return CliRunner().invoke(cli, ["export", *arguments, "--output", str(folder / "gears")])


def names(folder):
    return sorted(path.name for path in folder.glob("gears/*"))


@pytest.mark.parametrize("suffix", ["svg", "dxf", "stl"])
def test_a_file_is_written_for_each_gear_and_an_idler_once(tmp_path, suffix):
    run = export(tmp_path, "20:30:40,18/27/72", "--format", suffix)
    stems = "1-driver-20 1-idler-30 2-driven-40 3-planet-27 3-ring-72 3-sun-18"
    assert run.exit_code == 0
    assert names(tmp_path) == [f"stage{stem}t.{suffix}" for stem in stems.split()]
    assert "make 3" in run.stdout


def test_a_saved_design_keeps_its_size_and_takes_a_bore_for_each_gear(tmp_path):
    saved = tmp_path / "result.json"
    CliRunner().invoke(cli, ["compare", "20:40", "18:54", "--module", "2.5", "--output", str(saved)])
    assert export(tmp_path, f"{saved}#2", "--bore", "8,0.5in").exit_code == 0
    pinion, gear = (ElementTree.parse(tmp_path / "gears" / name) for name in names(tmp_path)[::-1])
    assert [float(each.find(".//{*}circle").get("r")) for each in (pinion, gear)] == [4, 6.35]
    assert gear.getroot().get("width") == "142.0000mm"  # (54 + 2) × 2.5, and the margins


def test_a_stage_without_outlines_is_named(tmp_path):
    run = export(tmp_path, "bevel 20:40,18:54")
    assert run.exit_code == 0
    assert "stage 1 (bevel 20:40) is not exported" in run.stderr
    assert len(names(tmp_path)) == 2


def test_a_failed_check_is_a_warning(tmp_path):
    assert "interference" in export(tmp_path, "10:60").stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["worm 2:30"], "worm gears have no flat outline"),
        (["40:20", "--bore", "18"], "root diameter is 17.5 mm"),
        (["20:40", "--bore", "5,6,7"], "give one, or 2"),
        (["20:40", "--bore", "-5"], "--bore"),
        (["20:40", "--backlash", "5"], "more than the module"),
        (["20:40", "--backlash", "nan"], "--backlash"),
        (["3:40", "--shift", "-0.5,0.5"], "stage1-driver-3t"),
        (["20:40", "--helix-angle", "30", "--face-width", "90m", "--format", "stl"], "too wide"),
        (["20:40", "--keyway"], "add --bore"),
        (["20:40", "--bore", "5", "--keyway"], "give a width and depth"),
        (["20:40", "--bore", "14", "--keyway"], "cuts into the teeth of stage1-driver-20t"),
        (["20:40", "--bore", "8", "--keyway", "7x1"], "too wide"),
        (["20:40", "--bore", "8", "--keyway", "wide"], "as in 4x1.8"),
        (["20:40", "--kerf", "1"], "less than the module"),
        (["20:40", "--kerf", "-0.1"], "--kerf"),
        (["20:40", "--kerf", "0.1", "--format", "stl"], "flat outlines"),
        (["20:40", "--assembly", "--format", "dxf"], "written as STEP"),
        (["20", "--assembly"], "needs a train"),
        (["missing.json"], "no such file"),
    ],
)
def test_bad_input_is_explained_and_nothing_is_written(tmp_path, arguments, message):
    run = export(tmp_path, *arguments)
    assert run.exit_code == 2
    assert message in run.stderr
    assert not (tmp_path / "gears").exists()


def test_a_file_in_place_of_the_folder_is_refused(tmp_path):
    (tmp_path / "gears").write_text("mine")
    assert "cannot be used as a folder" in export(tmp_path, "20:40").stderr


@pytest.mark.parametrize(("suffix", "status"), [("svg", 0), ("stl", 2)])
def test_only_svg_works_without_the_extra(tmp_path, suffix, status):
    hide = "import sys; sys.modules.update(ezdxf=None, trimesh=None, mapbox_earcut=None, shapely=None)"
    program = f"{hide}; from gearopt.cli import main; main()"
    arguments = ["export", "20:40", "--format", suffix, "--output", tmp_path]
    run = subprocess.run([sys.executable, "-c", program, *arguments], capture_output=True, text=True)
    assert run.returncode == status
    assert ("export extra" in run.stderr) == bool(status)


def test_step_without_its_extra_gives_the_install_command(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "build123d", None)
    run = export(tmp_path, "20:40", "--assembly")
    assert (run.exit_code, names(tmp_path)) == (2, [])
    assert 'pip install ".[cad]"' in run.stderr


def test_bevel_and_worm_solids_say_how_they_are_approximate(tmp_path):
    run = export(tmp_path, "bevel 16:20,worm 2:21", "--format", "stl")
    assert len(names(tmp_path)) == 4
    assert all(words in run.stderr for words in ("crown gear", "form ZA", "hob"))


def test_a_kerf_that_cannot_reach_the_roots_is_a_warning(tmp_path):
    assert export(tmp_path, "30:40", "--kerf", "0.3").stderr == ""
    assert "in the roots of stage1-driven-80t" in export(tmp_path, "30:80i", "--kerf", "0.99").stderr


def test_the_gears_of_a_saved_gearbox_have_its_bores(tmp_path):
    saved = tmp_path / "box.json"
    load = ["--module", "2", "--power", "1kW", "--input-speed", "1450", "--housing", "iron"]
    CliRunner().invoke(cli, ["analyze", "17:60", *load, "--output", str(saved)])
    (wheel,) = analyze(saved).designs[0].analysis.gearbox.shafts[1].gears
    run = export(tmp_path, str(saved))
    assert f"bore {wheel.bore_mm:g} mm, " in run.stdout
    assert f" {wheel.key.width_mm:g} × {wheel.key.hub_depth_mm:g} mm" in run.stdout
    assert "stage1-driver-17t is cut on shaft 1" in run.stderr


def test_a_ring_that_is_bored_out_says_so(tmp_path):
    """The pinion's involute starts 1.180 mm along the line of action: 29.13 mm from the ring's centre."""
    run = export(tmp_path, "24:60i")
    assert "58.26 mm inside" in run.stdout
    assert "0.13 mm shorter" in run.stderr


def width_mm(path):
    """Less the margins."""
    return float(ElementTree.parse(path).getroot().get("width").removesuffix("mm")) - 2


def test_one_gear_alone(tmp_path):
    run = export(tmp_path, "104", "--diametral-pitch", "10")
    assert (names(tmp_path), run.stderr) == (["gear-104t.svg"], "")
    assert width_mm(tmp_path / "gears/gear-104t.svg") == pytest.approx(10.6 * 25.4, abs=0.01)


@pytest.mark.parametrize(
    "arguments", [["rack 100"], ["rack", "--rack-teeth", "100"], ["20:rack", "--rack-length", "625"]]
)
def test_a_rack_of_any_length(tmp_path, arguments):
    assert export(tmp_path, *arguments, "--module", "2").exit_code == 0
    (rack,) = tmp_path.glob("gears/*rack.svg")
    assert width_mm(rack) == pytest.approx(628.319, abs=0.001)


def test_undercut_outlines_are_not_said_to_interfere(tmp_path):
    assert "interfer" not in export(tmp_path, "14:50", "--diametral-pitch", "20").stderr
    assert "fails its check 'min_contact_ratio'" in export(tmp_path, "8:50").stderr
