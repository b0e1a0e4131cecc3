"""The whole request for a search."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from gearopt.errors import InputError
from gearopt.gears.standards import ToothSystem, tooth_system
from gearopt.rating.materials import Material
from gearopt.request.load import Load, read_load
from gearopt.request.options import MOST_STAGES, parse_options
from gearopt.request.service import own_materials
from gearopt.request.stage_limits import StageLimits, named_sizes, read_pins, stage_limits
from gearopt.request.stock import Stock
from gearopt.request.target import ANY_RATIO, Target, read_target, wants_least_error
from gearopt.units import Range

_PARALLEL_TYPES = {"spur", "helical", "herringbone"}


@dataclass(frozen=True)
class Settings:
    """How to search, as against what for."""

    time_limit_s: float = 60.0
    workers: int = 1
    narrowing: bool = True


@dataclass(frozen=True)
class Request:
    """Fields are named after their options, so that a rule has one name everywhere."""

    target: Target
    load: Load
    system: ToothSystem
    limits: tuple[StageLimits, ...]  # for each position, up to the most stages
    stages: Range[int]
    fewest_stages: bool  # stop at the first count in `stages` that works
    objective: str  # the measure of size
    closest: bool  # rank by error before size
    pareto: bool
    top: int
    layout: str | None
    output_direction: int | None
    one_way: bool
    max_stage_ratio: Fraction
    no_undercut: bool
    coprime: bool
    profile_shift: bool
    module_margin: float
    center_distance: Range[Fraction] | None
    reach: Range[Fraction] | None
    face_ratio: Range[Fraction] | None
    max_diameter: Fraction | None
    max_ring_diameter: Fraction | None
    max_velocity: Fraction | None
    min_efficiency: Fraction | None
    shared_ring: bool
    self_locking: bool | None
    stock: Stock | None
    spindle_gear: int | None
    idlers: Range[int]
    own_materials: Mapping[str, Material]

    @property
    def inline(self) -> bool:
        return self.layout == "inline"

    @property
    def shaft_clearance(self) -> float | None:
        """Return the gap that gears must leave to neighbouring shafts; None if that is no rule."""
        asked_mm = self.load.shaft_clearance_mm
        return 0.0 if asked_mm is None and self.load.is_loaded else asked_mm

    @property
    def has_one_center_distance(self) -> bool:
        return self.center_distance is not None and self.center_distance.low == self.center_distance.high

    @property
    def width_matters(self) -> bool:
        """Whether the answer depends on the face widths, which must then be part of it."""
        stated = bool(self.load.face_widths_mm or self.face_ratio) or any(
            each.face_width_mm for each in self.limits
        )
        bulky = self.objective in ("volume", "mass", "envelope") or self.load.max_box_mm is not None
        return self.load.is_loaded or stated or bulky

    @property
    def size_matters(self) -> bool:
        """Whether anything but tooth counts can tell two stages apart."""
        limits = (
            self.center_distance,
            self.reach,
            self.max_diameter,
            self.max_ring_diameter,
            self.shaft_clearance,
        )
        others = self.max_velocity, self.min_efficiency
        limited = any(limit is not None for limit in (*limits, *others))
        return limited or self.width_matters or self.objective not in ("teeth", "largest")

    def stage_ratios(self, limits: StageLimits) -> Range[Fraction]:
        """Return the ratios that `one_way` and its pin leave to a stage of any type."""
        low, high = (limits.ratio or ANY_RATIO).low, (limits.ratio or ANY_RATIO).high
        if not self.one_way:
            return Range(low, high)
        return (
            Range(max(low, Fraction(1)), high) if self.target.reduces else Range(low, min(high, Fraction(1)))
        )


def read_request(typed: Mapping[str, object]) -> tuple[Request, Settings]:
    """Validate options as typed. Stock and materials must already have been read from their files."""
    values = _with_stock_widths(parse_options(typed))
    load, pins = read_load(values), _pins(values)
    stock = values.get("stock", values.get("catalog"))
    request = Request(
        target=read_target(values),
        load=load,
        system=tooth_system(float(values.get("pressure_angle", 20)), values.get("stub", False)),
        limits=_limits(values, pins, load),
        stages=values.get("stages", Range(max(len(pins), 1), MOST_STAGES)),
        fewest_stages="stages" not in values,
        objective=_objective(values, load),
        closest=wants_least_error(values),
        pareto=values.get("pareto", False),
        top=values.get("top", 5),
        layout=_layout(values),
        output_direction={"same": 1, "opposite": -1}.get(values.get("output_direction", "")),
        one_way=values.get("one_way", load.is_loaded),
        max_stage_ratio=values.get("max_stage_ratio", Fraction(10)),
        no_undercut=values.get("no_undercut", False),
        coprime=values.get("coprime", False),
        profile_shift=values.get("profile_shift", False),
        module_margin=float(values.get("module_margin", 0.05)),
        center_distance=values.get("center_distance"),
        reach=values.get("reach"),
        face_ratio=values.get("face_ratio"),
        max_diameter=values.get("max_diameter"),
        max_ring_diameter=values.get("max_ring_diameter"),
        max_velocity=values.get("max_velocity"),
        min_efficiency=values.get("min_efficiency"),
        shared_ring=values.get("shared_ring", False),
        self_locking=values.get("self_locking"),
        stock=stock,
        spindle_gear=values.get("spindle_gear"),
        idlers=values.get("idlers", Range(0, int(stock is not None and "output_direction" in values))),
        own_materials=own_materials(values),
    )
    request = _with_stage_counts(request, len(pins))
    _refuse_contradictions(request)
    return request, Settings(
        time_limit_s=float(values.get("time_limit", Settings.time_limit_s)),
        workers=values.get("workers", Settings.workers),
        narrowing=not values.get("no_narrowing", False),
    )


def _with_stock_widths(values: dict[str, Any]) -> dict[str, Any]:
    """Gears in stock are already cut, so --face-width can only state the widths that are not known."""
    name = next((name for name in ("stock", "catalog") if name in values), None)
    if name is None or "face_width" not in values:
        return values
    width = values["face_width"][0]
    if width.low != width.high:
        raise InputError(f"--face-width: the gears of --{name} are already cut; give one width, not a range.")
    parts = (
        replace(part, face_width_mm=part.face_width_mm or float(width.low)) for part in values[name].parts
    )
    return {**values, name: Stock(tuple(parts))}


def _pins(values: Mapping[str, Any]) -> list[dict[str, Any]]:
    pins = read_pins(values["stage"]) if "stage" in values else []
    if len(pins) > MOST_STAGES:
        raise InputError(f"--stage: {len(pins)} stages are pinned; the limit is {MOST_STAGES}.")
    if teeth := values.get("spindle_gear"):
        first, *rest = pins or [{}]
        return [{**first, "driver": Range(teeth, teeth), "on_spindle": True}, *rest]
    return pins


def _limits(values: Mapping[str, Any], pins: list[dict[str, Any]], load: Load) -> tuple[StageLimits, ...]:
    stock = values.get("stock", values.get("catalog"))
    if stock is not None and "teeth" not in values:
        # The default limits are for gears yet to be made.
        values = {**values, "teeth": Range(1, max(part.teeth for part in stock.parts))}
    padded = pins + [{}] * (MOST_STAGES - len(pins))
    limits = [stage_limits(values, pin) for pin in padded]
    if load.is_loaded or stock is not None or "center_distance" in values or "reach" in values:
        return tuple(limits)
    # Nothing calls for larger teeth, so every stage takes the smallest, or the one size that is pinned.
    pinned = {sizes.smallest() for pin in pins if (sizes := named_sizes(pin))}
    shared = pinned.pop() if len(pinned) == 1 else None
    return tuple(
        replace(each, sizes=each.sizes.smallest() if each.names_sizes or not shared else shared)
        for each in limits
    )


def _objective(values: Mapping[str, Any], load: Load) -> str:
    if (named := values.get("minimize", "error")) != "error":
        return named
    stock = values.get("stock", values.get("catalog"))
    return "volume" if load.is_loaded and _knows_widths(stock) else "teeth"


def _knows_widths(stock: Stock | None) -> bool:
    return stock is None or all(part.face_width_mm for part in stock.parts)


def _layout(values: Mapping[str, Any]) -> str | None:
    layout = values.get("layout")
    if values.get("inline") and layout not in (None, "inline"):
        raise InputError(f"--inline contradicts --layout {layout}; keep one.")
    return "inline" if values.get("inline") else layout


def _with_stage_counts(request: Request, pinned: int) -> Request:
    """Return the request with only those stage counts that its other options leave."""
    low, high = max(request.stages.low, pinned), request.stages.high
    if low > high:
        raise InputError(f"--stage pins {pinned} stages but --stages allows {high}; raise it, or drop a pin.")
    only_parallel = all(_PARALLEL_TYPES.issuperset(each.types) for each in request.limits[:high])
    if request.inline and only_parallel:
        if not low <= 2 <= high:
            raise InputError("--inline takes two parallel stages; use --stages 2, or allow --type planetary.")
        low = high = 2
    elif request.center_distance is not None and not request.inline:
        if low > 1:
            raise InputError(
                "--center-distance is that of a single pair or an in-line train; "
                "add --inline, use one stage, or limit the sum of the centre distances with --reach."
            )
        high = 1
    return replace(request, stages=Range(low, high))


def _refuse_contradictions(request: Request) -> None:
    load, stock = request.load, request.stock
    types = {name for each in request.limits[: request.stages.high] for name in each.types}
    widths, angles_deg = {each.face_width_mm for each in request.limits}, load.mesh_angles_deg or ()
    uses_widths = bool(
        request.objective in ("volume", "mass", "envelope", "loss")
        or load.max_box_mm
        or request.min_efficiency
    )
    refusals = {
        "--rating iso: sizing to ISO 6336 is not offered. Size with agma, save the result with --output, "
        "then check it with 'gearopt analyze FILE --rating iso'.": load.service.method == "iso",
        "--minimize loss needs a load; add --power and --input-speed.": (
            request.objective == "loss" and not load.is_loaded
        ),
        "--minimize cost needs prices; give --stock or --catalog a file with a price column.": (
            request.objective == "cost" and stock is None
        ),
        "--max-velocity needs a speed; add --input-speed.": (
            request.max_velocity is not None and load.input_speed_rpm is None
        ),
        "--stock and --catalog hold spur gears; drop --type and --helix-angle.": (
            stock is not None and types != {"spur"}
        ),
        "--profile-shift cannot change gears that are already cut; drop it, or use --allow-interference.": (
            stock is not None and request.profile_shift
        ),
        "--face-ratio and a pinned face_width cannot change gears that are already cut; drop them.": (
            stock is not None and (request.face_ratio is not None or len(widths) > 1)
        ),
        "under a load, volume, mass, loss, efficiency and the box depend on every gear's face width; "
        "give the stock a face width column, or add --face-width.": (
            load.is_loaded and uses_widths and not _knows_widths(stock)
        ),
        "--inline folds the second stage back on the first; give --mesh-angles 180° apart, or one angle.": (
            request.inline
            and types <= _PARALLEL_TYPES
            and len(angles_deg) > 1
            and round(angles_deg[1] - angles_deg[0], 9) % 360 != 180
        ),
        f"--mesh-angles: {len(angles_deg)} angles are more than the train can have meshes; drop some.": (
            len(angles_deg) > request.stages.high + request.idlers.high
        ),
        "--idlers come from the gears you own; add --stock or --catalog.": stock is None
        and request.idlers.high > 0,
        "--self-locking needs a worm; add --type worm.": request.self_locking is True and "worm" not in types,
        "--layout right-angle needs a bevel or worm stage; add one to --type.": (
            request.layout == "right-angle" and not types & {"bevel", "worm"}
        ),
    }
    for message, applies in refusals.items():
        if applies:
            raise InputError(message)
    if request.objective == "cost" and stock is not None:
        unpriced = next((part for part in stock.parts if part.price is None), None)
        if unpriced is not None:
            raise InputError(
                f"--minimize cost: the {unpriced.teeth}-tooth gear {unpriced.name}".rstrip()
                + " has no price; give every gear one (0 for those you already own)."
            )
