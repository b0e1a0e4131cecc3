"""A lathe, and the request that it makes of the search for each thread."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import cycle, islice
from typing import Any

from gearopt.errors import InputError, concerning
from gearopt.request.options import OPTIONS, check_name, reworded
from gearopt.request.options.option import MOST_TEETH, Groups, Option
from gearopt.request.reading import read_request
from gearopt.request.request import Request, Settings
from gearopt.request.stage_limits import StageLimits, read_pins
from gearopt.request.target import Target, read_target
from gearopt.request.threads import Thread, parse_thread, parse_threads
from gearopt.request.values import count, list_of, range_of
from gearopt.units import Range

MOST_MESHES, USUAL_MOST_MESHES = 3, 2
USUAL_PLANES = 2


def _largest_gears(value: object) -> tuple[int, ...]:
    teeth = list_of(count(1, MOST_TEETH))(value)
    if len(teeth) not in (1, 2, 3, 4, 6):
        raise InputError(
            f"{len(teeth)} values are given; give one for each gear in mounting order (2, 4 or 6), "
            "three for the spindle, the studs and the leadscrew, or one for all."
        )
    return teeth * 2 if len(teeth) == 1 else teeth


def _of_solve(*names: str) -> tuple[Option, ...]:
    return tuple(OPTIONS[name] for name in names)


LATHE_GROUPS: Groups = {
    "Lathe": (
        Option("name", str, "TEXT", "Heads the chart."),
        Option("leadscrew", parse_thread, "PITCH", "Such as 16tpi or 1.5mm."),
        *_of_solve("stock", "catalog", "spindle_gear"),
    ),
    "Mounting": (
        Option("stages", range_of(count(1, MOST_MESHES)), "N|A..B", "Meshes, idlers apart: up to 3. [1..2]"),
        OPTIONS["idlers"],
        reworded("output_direction", "same or opposite: leadscrew and first gear."),
        reworded("shaft_clearance", "From a gear's tips to a stud's axis: one for all, or spindle first."),
        reworded("planes", "The meshes take turns in N planes. [2]"),
        reworded("reach", "Least and greatest sum of the centre distances."),
        Option("max_teeth", _largest_gears, "LIST", "The largest gear at each position, spindle first."),
        reworded("max_diameter", "Outside diameter of any gear, idlers too."),
        reworded("stage", "Pins the next mesh: driver=24 or driven=40..80 or any."),
        *_of_solve("match_bores", "rule"),
    ),
    "Gears": (
        reworded("module", "Of gears listed without a pitch. [1]"),
        *_of_solve("diametral_pitch", "circular_pitch", "pressure_angle", "max_stage_ratio"),
        reworded("teeth", "Use only gears within these tooth counts, idlers apart."),
        *_of_solve("generated", "allow_interference", "min_contact_ratio"),
    ),
    "Precision": (
        reworded("exact", "Leave out threads that cannot be cut exactly."),
        reworded("tolerance", "Leave out threads with a larger error, such as 0.1%."),
        reworded("time_limit", "For the whole chart. [60 s]"),
    ),
    "Output": (reworded("units", "si: error per 100 mm; us: per inch. [as each thread is named]"),),
}
LATHE_OPTIONS = {option.name: option for group in LATHE_GROUPS.values() for option in group}
LATHE_KEYS = (*LATHE_OPTIONS, "threads")
# These are not passed on to the request as typed.
_OWN_OPTIONS = ("name", "leadscrew", "threads", "max_teeth", "exact", "tolerance", "units")


@dataclass(frozen=True)
class Lathe:
    """`rules` is the request that all its threads share: only the target differs."""

    name: str
    leadscrew: Thread
    threads: tuple[Thread, ...]
    rules: Request
    settings: Settings
    tolerance: tuple[Fraction, bool] | None  # its size, and whether it is relative
    max_teeth: tuple[int, ...]
    units: str | None

    def target(self, thread: Thread) -> Target:
        """The spindle turns once for each pitch of the thread, and the leadscrew once for each of its own."""
        ratio = self.leadscrew.pitch_mm / thread.pitch_mm
        limit = {} if self.tolerance is None else {"tolerance": self.tolerance}
        with concerning(thread.name):
            return read_target({"ratio": Range(ratio, ratio), "closest": True, **limit})

    def request(self, target: Target, meshes: int) -> Request:
        """Return the request for the closest train of so many meshes."""
        limits = self.rules.limits
        if self.max_teeth:
            largest = self._largest_in_order(meshes)
            limits = (*map(_capped, limits, largest[::2], largest[1::2]), *limits[meshes:])
        return replace(self.rules, target=target, stages=Range(meshes, meshes), limits=limits)

    def _largest_in_order(self, meshes: int) -> list[int]:
        """The last gear is on the leadscrew however few come before it."""
        spindle, *studs, leadscrew = self.max_teeth
        return [spindle, *islice(cycle(studs or [MOST_TEETH]), 2 * meshes - 2), leadscrew]


def _capped(limits: StageLimits, driver: int, driven: int) -> StageLimits:
    return replace(
        limits,
        driver=replace(limits.driver, high=min(limits.driver.high, driver)),
        driven=replace(limits.driven, high=min(limits.driven.high, driven)),
        idler=replace(limits.idler, high=min(limits.idler.high, max(driver, driven))),
    )


def read_lathe(typed: Mapping[str, object]) -> Lathe:
    """Validate options as typed, under their canonical names. The stock must already have been read."""
    own = parse_lathe_options(typed)
    _refuse_incomplete(own)
    pins = len(read_pins(typed.get("stage", [])))
    stages = own.get("stages", Range(1, min(max(pins, USUAL_MOST_MESHES), MOST_MESHES)))
    shared = {name: value for name, value in typed.items() if name not in _OWN_OPTIONS}
    fixed = {"ratio": 1, "closest": True, "top": 1, "stages": stages}
    rules, settings = read_request({"planes": USUAL_PLANES, **shared, **fixed})
    max_teeth = own.get("max_teeth", ())
    if max_teeth and (rules.spindle_gear or 0) > max_teeth[0]:
        raise InputError(
            f"--max-teeth allows {max_teeth[0]} teeth on the spindle, but --spindle-gear has "
            f"{rules.spindle_gear}; raise the first value."
        )
    return Lathe(
        name=own.get("name", ""),
        leadscrew=own["leadscrew"],
        threads=own["threads"],
        rules=rules,
        settings=settings,
        tolerance=(Fraction(0), True) if own.get("exact") else own.get("tolerance"),
        max_teeth=max_teeth,
        units=own.get("units"),
    )


def parse_lathe_options(typed: Mapping[str, object]) -> dict[str, Any]:
    """Return the parsed value of every option that is given."""
    values: dict[str, Any] = {"threads": parse_threads(typed.get("threads", []))}
    for name in (name for name in typed if name != "threads"):
        check_name(name, LATHE_KEYS)
        with concerning(LATHE_OPTIONS[name].flag):
            values[name] = LATHE_OPTIONS[name].parse(typed[name])
    if values.get("exact") and "tolerance" in values:
        raise InputError("--exact and --tolerance cannot be used together; keep one.")
    return values


def _refuse_incomplete(values: Mapping[str, Any]) -> None:
    if "leadscrew" not in values:
        raise InputError("the leadscrew's pitch is missing; add one like --leadscrew 16tpi, or a --lathe file.")
    if "stock" not in values and "catalog" not in values:
        raise InputError("the change gears are missing; list them like --stock 20,20,30,45, or name a file.")
