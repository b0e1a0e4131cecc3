"""Builds the request for a gearbox of several speeds from options as they were typed."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from math import prod
from typing import Any

from gearopt.errors import InputError, concerning
from gearopt.request.options import check_name, merge_options
from gearopt.request.options.option import MOST_STAGES
from gearopt.request.reading import read_request
from gearopt.request.request import Request, Settings
from gearopt.request.rules.parsing import parse_rules
from gearopt.request.rules.syntax import Rule
from gearopt.request.sizes import PREFERRED
from gearopt.request.speeds.notation import Structure
from gearopt.request.speeds.options import SHARED_WITH_SOLVE, SPEEDS_OPTIONS, USUAL_TEETH
from gearopt.request.speeds.request import RULE_QUANTITIES, SpeedsRequest
from gearopt.request.speeds.wanted import Wanted, read_wanted
from gearopt.request.stage_limits import named_sizes
from gearopt.units.words import counted, flag

_MOST_POSITIONS = 36
MOST_IN_ONE_GROUP = 12  # speeds of a vehicle box
# The rules of machine-tool practice. They are the defaults unless ratios are given.
_MACHINE_TOOL = {"max_sum": 120, "max_reduction": Fraction(4), "max_step_up": Fraction(2), "cluster_gap": 4}
_VEHICLE_SUM = 200


def read_speeds_request(typed: Mapping[str, object]) -> tuple[SpeedsRequest, Settings]:
    """Validate options as typed. Materials must already have been read from their file."""
    typed = merge_options({}, typed)
    values = _parsed(typed)
    wanted, tolerance = read_wanted(values)
    common, settings = read_request({"ratio": 1} | {key: typed[key] for key in typed.keys() & SHARED_WITH_SOLVE})
    widest = common.max_stage_ratio
    usual = {"max_sum": _VEHICLE_SUM, "max_reduction": widest, "max_step_up": widest, "cluster_gap": 0}
    limits = {**(_MACHINE_TOOL if "speeds" in values else usual), **values}
    layout = values.get("layout", "sliding" if values.keys() & {"speeds", "structure", "shared"} else "two-shaft")
    fixed = values.get("fixed_stages", values.get("fixed_after", 0))
    after = values.get("fixed_after", 0 if layout == "two-shaft" else fixed)
    forward = wanted[:-1] if "reverse" in values else wanted
    request = SpeedsRequest(
        wanted=wanted,
        tolerance=tolerance,
        common=_with_the_load_at_the_input(common, wanted[0]),
        modules_mm=_modules_mm(values, common),
        layout=layout,
        structure=values.get("structure"),
        shared=values.get("shared", 0),
        direct=_direct(values, forward, fixed) if layout == "layshaft" else None,
        has_reverse="reverse" in values,
        fixed_before=fixed - after,
        fixed_after=after,
        teeth=values.get("teeth", USUAL_TEETH),
        max_sum=limits["max_sum"],
        sum_slack=values.get("sum_slack", 0),
        max_reduction=_pair_limit("max_reduction", limits),
        max_step_up=_pair_limit("max_step_up", limits),
        cluster_gap=limits["cluster_gap"] if layout == "sliding" else 0,
        max_face_modules=_as_float(values.get("max_face_modules")),
        shaft_clearance=_one_gap_mm(values.get("shaft_clearance")),
        rules=_rules(values),
        check=values.get("check"),
    )
    _refuse_contradictions(request, values)
    return request, settings


def _parsed(typed: Mapping[str, object]) -> dict[str, Any]:
    values = {}
    for name, value in typed.items():
        check_name(name, SPEEDS_OPTIONS)
        with concerning(name if name == "speeds" else flag(name)):
            values[name] = SPEEDS_OPTIONS[name].parse(value)
    return values


def _as_float(value: Fraction | None) -> float | None:
    return None if value is None else float(value)


def _one_gap_mm(stated: Fraction | tuple[Fraction, ...] | None) -> float | None:
    if isinstance(stated, tuple) and len(stated) > 1:
        raise InputError("--shaft-clearance: give one gap, for all shafts.")
    return _as_float(stated[0] if isinstance(stated, tuple) else stated)


def _pair_limit(name: str, limits: Mapping[str, Any]) -> Fraction:
    return min(limits[name], limits.get("max_stage_ratio", limits[name]))


def _with_the_load_at_the_input(common: Request, slowest: Wanted) -> Request:
    """Take a torque at the output at the fastest that the slowest speed may be, so that it is surely delivered."""
    if common.load.output_torque_nm is None:
        return common
    torque_nm = common.load.output_torque_nm / float(slowest.window.low)
    return replace(common, load=replace(common.load, input_torque_nm=torque_nm, output_torque_nm=None))


def _modules_mm(values: Mapping[str, Any], common: Request) -> tuple[Fraction, ...]:
    """Without a load nothing calls for larger teeth, so a search takes the smallest."""
    named = named_sizes(values)
    if named is not None and "check" in values:
        return named.modules_mm  # perhaps one for each group
    sizes = named or PREFERRED
    return tuple(dict.fromkeys((sizes if common.load.is_loaded else sizes.smallest()).modules_mm))


def _direct(values: Mapping[str, Any], forward: tuple[Wanted, ...], fixed_stages: int) -> int | None:
    if "direct" not in values:
        if fixed_stages:
            return len(forward) - 1
        nearest = min(range(len(forward)), key=lambda index: abs(forward[index].ratio - 1))
        return nearest if 1 in forward[nearest].window else None
    if values["direct"] > len(forward):
        raise InputError(f"--direct: there are only {len(forward)} gears; count from the slowest.")
    if not fixed_stages and 1 not in forward[values["direct"] - 1].window:
        raise InputError("--direct: that gear is not 1:1; name another, or add a final drive with --fixed-stages 1.")
    return values["direct"] - 1


def _rules(values: Mapping[str, Any]) -> tuple[Rule, ...]:
    if "rule" not in values:
        return ()
    names = [f"{quantity}{stage}" for quantity in RULE_QUANTITIES for stage in range(1, MOST_STAGES + 1)]
    with concerning("--rule"):
        return parse_rules(values["rule"], names)


def _refuse_contradictions(request: SpeedsRequest, values: Mapping[str, Any]) -> None:
    only_for = {"structure": "sliding", "shared": "sliding", "cluster_gap": "sliding", "direct": "layshaft"}
    for name, layout in only_for.items():
        if values.get(name) and request.layout != layout:
            raise InputError(f"{flag(name)} is for --layout {layout}, and this is {request.layout}; drop one.")
    if request.has_reverse and request.layout == "sliding":
        raise InputError("--reverse is for --layout layshaft or two-shaft; add one of them, or drop it.")
    if request.layout != "sliding" and len(request.forward) > MOST_IN_ONE_GROUP:
        raise InputError(f"a {request.layout} box has at most {MOST_IN_ONE_GROUP} speeds; use --layout sliding.")
    if request.fixed_before < 0:
        raise InputError("--fixed-after is more than --fixed-stages; it counts those of them that follow the box.")
    if request.shared and request.sum_slack:
        raise InputError("--shared and --sum-slack cannot be used together: a shared gear has only one shift.")
    if values.get("exact") and "tolerance" in values:
        raise InputError("--exact and --tolerance cannot be used together; keep one.")
    if request.load.is_loaded and "input_speed" not in values:
        raise InputError("a load needs a speed; add --input-speed, such as 3000rpm.")
    if len(request.load.face_widths_mm) > 1:
        raise InputError("--face-width: give one width or one range, for all pairs.")
    if request.structure is not None:
        with concerning("--structure"):
            _refuse_a_bad_structure(request.structure, len(request.forward))


def _refuse_a_bad_structure(structure: Structure, speeds: int) -> None:
    positions = prod(structure.counts)
    if positions < speeds:
        raise InputError(f"{structure} gives {positions} speeds, but {speeds} are wanted.")
    if positions > _MOST_POSITIONS:
        raise InputError(f"{structure} has {positions} lever positions; the limit is {_MOST_POSITIONS}.")
    if sum(structure.counts) - len(structure.counts) >= speeds:
        raise InputError(f"{structure} gives more than {counted(speeds, 'speed')}, however they overlap.")
    if structure.strides is not None and set(structure.speed_indices().values()) != set(range(speeds)):
        raise InputError(f"{structure} does not give {speeds} speeds in a row; check the numbers in brackets.")
