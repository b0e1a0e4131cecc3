"""The options of `speeds`. Each is a command-line flag, a key of a scenario and a Python keyword."""

from gearopt.request.options import OPTIONS, reworded
from gearopt.request.options.option import MOST_TEETH, Groups, Option, speed
from gearopt.request.options.search import DISPLAY
from gearopt.request.speeds.notation import parse_groups, parse_structure, series
from gearopt.request.speeds.wanted import FEWEST_SPEEDS, MOST_SPEEDS
from gearopt.request.values import as_given, choice, count, number, within
from gearopt.units import Range, parse_range, parse_ratio

MOST_SLACK = 3  # profile shift moves a centre distance by -0.5 to +1 module
MOST_SUM = 400
MOST_FIXED_STAGES = 3
USUAL_TEETH = Range(18, MOST_SUM)

_ratio = within(parse_ratio, 1e-6, 1e6)
_limit = within(parse_ratio, 1, 100)


def _teeth(value: object) -> Range[int]:
    """Parse a range of teeth. An end that is left out is the default's."""
    if isinstance(value, str) and value.count("..") == 1:
        low, high = (end.strip() for end in value.split(".."))
        value = f"{low or USUAL_TEETH.low}..{high or USUAL_TEETH.high}"
    return parse_range(value, count(1, MOST_TEETH))


def _of_solve(names: str) -> tuple[Option, ...]:
    return tuple(OPTIONS[name] for name in names.split())


_SPEEDS = (
    Option("speeds", series(speed), "LIST|A..B", "Of the output, in place of the argument."),
    Option("ratios", series(_ratio), "LIST|A..B", "Input speed over output speed, in place of speeds."),
    Option("steps", count(FEWEST_SPEEDS, MOST_SPEEDS), "N", "Speeds in a range, 2 to 24."),
    Option("progression", number(1, 2), "X", "Each step of a range of ratios over the next. [1]"),
    Option("reverse", _ratio, "R", "A reverse of this ratio, or speed, through an idler."),
    reworded("tolerance", "On each speed. [10(φ−1) % of a speed; 1% of a ratio]"),
    reworded("exact", "Every speed must be met exactly."),
)
_ARRANGEMENT = (
    Option(
        "layout",
        choice("sliding", "layshaft", "two-shaft", countershaft="layshaft"),
        "L",
        "sliding, layshaft or two-shaft. [sliding; two-shaft for ratios]",
    ),
    Option("structure", parse_structure, "3x2x2", "Pairs in each sliding group, or 3(1)x2(3)x2(6). [the best]"),
    Option("shared", count(0, 4), "N", "Gears that are driven in one group and drive in the next. [0]"),
    Option("direct", count(1, MOST_SPEEDS), "N", "A layshaft box's direct gear. [1:1; top with fixed stages]"),
    Option("fixed_stages", count(0, MOST_FIXED_STAGES), "N", "Single pairs on centres of their own. [0]"),
    Option("fixed_after", count(0, MOST_FIXED_STAGES), "N", "How many of those follow. [all; two-shaft: none]"),
    reworded("shaft_clearance", "Gears must clear the shafts beside them, by GAP if given."),
    Option("check", parse_groups, "TEETH", "Check this box: '18:37 22:33 27:28 | 18:48 34:32'."),
)
_TEETH = (
    Option("teeth", _teeth, "A..B", "Teeth on any gear. [18..]"),
    Option("max_sum", count(10, MOST_SUM), "N", "Teeth in a pair. [120; 200 for ratios]"),
    Option("sum_slack", count(0, MOST_SLACK), "N", "By which a group's sums may differ, up to 3. [0]"),
    Option("max_reduction", _limit, "R", "Of a pair. [4; 10 for ratios]"),
    Option("max_step_up", _limit, "R", "Of a pair. [2; 10 for ratios]"),
    Option("cluster_gap", count(0, 50), "N", "Teeth between the gears of a triple. [4; 0 for ratios]"),
    Option("rule", as_given, "EXPR", "Holds in every speed, such as 'driver2 >= 22'.", True),
)
_FACE_MODULES = Option("max_face_modules", number(6, 30), "X", "The widest face, in modules. [16]")

# These mean what they do in `solve`, and are read by its reader.
_MESHING = _of_solve("max_stage_ratio no_undercut coprime")
_GEARS = (
    reworded("module", "A value, a list, a range, preferred or standard. With --check, one for each group."),
    *_of_solve("diametral_pitch pressure_angle stub generated allow_interference min_contact_ratio"),
)
_LOAD = (
    reworded("input_speed", "Of the first shaft, such as 710rpm."),
    reworded("power", "At the input in every speed, such as 4kW."),
    reworded("torque", "At the input in every speed, such as 113Nm."),
    reworded("output_torque", "In the slowest speed. The others carry the same power."),
    OPTIONS["peak_torque"],
)
_STRENGTH = _of_solve(
    "material materials face_width life reliability overload process roughness quality enclosure ambient "
    "oil_viscosity oil_temperature fzg_stage bending_safety pitting_safety rating factor shaft_stress"
)
_SEARCH = _of_solve("time_limit workers")

SPEEDS_GROUPS: Groups = {
    "Speeds": _SPEEDS,
    "Arrangement": _ARRANGEMENT,
    "Teeth": _TEETH + _MESHING,
    "Gears": _GEARS,
    "Load": _LOAD,
    "Strength": (*_STRENGTH, _FACE_MODULES),
    "Search": _SEARCH,
    "Output": DISPLAY,
}
SPEEDS_OPTIONS = {option.name: option for group in SPEEDS_GROUPS.values() for option in group}
SHARED_WITH_SOLVE = frozenset(option.name for option in (*_MESHING, *_GEARS, *_LOAD, *_STRENGTH, *_SEARCH, *DISPLAY))
