"""The analysis of a given train: motion, forces, strength, layout and checks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import Any

from gearopt.errors import InputError, concerning
from gearopt.request.load import RAD_S_PER_RPM, Load
from gearopt.train import layout
from gearopt.train.assembly import assembly_checks, on_one_axis, shaft_fit
from gearopt.train.balance import balance_checks
from gearopt.train.findings import Check, ShaftResult, StageResult
from gearopt.train.hands import with_hands
from gearopt.train.kinds import model_of
from gearopt.train.kinds.base import Duty, StageModel
from gearopt.train.placement import Placement, place
from gearopt.train.shafts import loads_on_gear, on_bearings, shaft_origin_mm
from gearopt.train.stages import RackStage, Stage, Train, is_on_idler
from gearopt.train.strength import Width, assess, choose_width
from gearopt.train.vectors import dot
from gearopt.units import Range

_Models = Sequence[StageModel[Stage]]
_Widths = Sequence[Range[Fraction] | None]


@dataclass(frozen=True)
class Analysis:
    """All that is known of one train under one load. Stages and shafts run from input to output."""

    train: Train
    load: Load
    ratio: Fraction  # input speed over output speed, as a magnitude
    stages: tuple[StageResult, ...]
    placements: tuple[Placement, ...]
    shafts: tuple[ShaftResult, ...]
    checks: tuple[Check, ...]

    @property
    def direction(self) -> int | None:
        """+1 when the output turns with the input, -1 when against it, None after a right angle."""
        if any(stage.body.shape in ("bevel", "worm") for stage in self.stages):
            return None
        return 1 if self.shafts[-1].turns * self.shafts[0].turns > 0 else -1

    @property
    def shaft_arrangement(self) -> str:
        """How the output lies to the input: "inline", "parallel" or "right-angle" (or any other angle)."""
        first, last = self.placements[0].driver, self.placements[-1].driven
        if abs(dot(first.frame.axis, last.frame.axis)) < 1 - 1e-9:
            return "right-angle"
        return "inline" if on_one_axis(first, last) else "parallel"

    @property
    def train_value(self) -> Fraction:
        """Output speed over input speed, each counter-clockwise positive about its own axis."""
        return self.shafts[-1].turns / self.shafts[0].turns

    @property
    def failures(self) -> tuple[Check, ...]:
        return tuple(check for check in self.checks if not check.passed and check.severity == "failure")

    @property
    def warnings(self) -> tuple[Check, ...]:
        return tuple(check for check in self.checks if not check.passed and check.severity == "warning")

    @property
    def passed(self) -> bool:
        return not self.failures

    @property
    def total_teeth(self) -> int:
        """Each distinct gear counts once."""
        return sum(self.train.teeth)

    @property
    def largest_teeth(self) -> int:
        return max(self.train.teeth)

    @property
    def centers_mm(self) -> float:
        """The sum of the centre distances: sun to planet for a set, the cone distance for a bevel pair."""
        return sum(stage.center_distance_mm for stage in self.stages)

    @property
    def volume_mm3(self) -> float:
        return float(sum(stage.body.volume_mm3 for stage in self.stages))

    @property
    def mass_kg(self) -> float:
        return float(sum(stage.body.mass_kg for stage in self.stages))

    @cached_property
    def box_mm(self) -> tuple[float, float, float]:
        """The box round the gears, along x, y and the input shaft."""
        x, y, z = map(float, layout.box_round(self.placements))
        return x, y, z

    @property
    def envelope_mm3(self) -> float:
        return prod(self.box_mm)

    @property
    def efficiency(self) -> float:
        """Of the teeth alone: bearings, seals and oil churning are extra."""
        return prod(stage.efficiency for stage in self.stages)

    @property
    def loss_w(self) -> float | None:
        """The sum of the stages' losses, each at the power that it is rated for."""
        return sum(stage.loss_w or 0.0 for stage in self.stages) if self.load.is_loaded else None

    @property
    def part_count(self) -> int:
        """The gears to be made: every planet, and an idler once."""
        gears = sum(gear.count for stage in self.stages for gear in stage.gears)
        return gears - sum(map(is_on_idler, self.train.stages))

    def to_json(self) -> dict[str, Any]:
        from gearopt.train.record import analysis_record

        return analysis_record(self)


def analyze_train(train: Train, load: Load) -> Analysis:
    """Analyse a train. One that interferes or cannot assemble is still analysed, and its checks say so."""
    angles_deg, allowed_widths = _mesh_angles_deg(train, load), _allowed_widths(train, load)
    stated = tuple(map(_with_stated_width, train.stages, allowed_widths))
    train = replace(train, stages=stated, mesh_angles_deg=angles_deg)
    models = [model_of(stage, load) for stage in train.stages]
    turns = _shaft_turns(models, load)
    torques_nm = _torques_nm(models, turns, load)
    duties = _duties(train, turns, torques_nm, load)
    models = with_hands(models, [duty.spin for duty in duties])
    widths = _face_widths(models, duties, allowed_widths)
    stages = tuple(
        _analyze_stage(index, *each) for index, each in enumerate(zip(models, duties, widths, strict=True))
    )
    placed = tuple(place([stage.body for stage in stages], angles_deg))
    # A rack turns no shaft.
    shaft_count = len(stages) + (not isinstance(train.stages[-1], RackStage))
    shafts = [
        _shaft(index, stages, placed, turns[index], torques_nm[index], load) for index in range(shaft_count)
    ]
    _refuse_backward_power(stages)
    checks = [check for stage in stages for check in stage.checks]
    checks += assembly_checks(stages, placed, shafts, load)
    if load.is_loaded:
        for mounting in train.mountings:
            shafts[mounting.shaft] = on_bearings(shafts[mounting.shaft], mounting)
        checks += [
            shaft_fit(index, stage.body, shafts, widths[index].severity, load)
            for index, stage in enumerate(stages)
        ]
        checks += balance_checks(stages, shafts)
    return Analysis(train, load, abs(turns[0] / turns[-1]), stages, placed, tuple(shafts), tuple(checks))


def _mesh_angles_deg(train: Train, load: Load) -> tuple[float, ...]:
    count = len(train.stages)
    angles_deg = train.mesh_angles_deg or load.mesh_angles_deg or (0.0,)
    if len(angles_deg) not in (1, count):
        raise InputError(f"--mesh-angles: {len(angles_deg)} angles are given; {train} needs {count}.")
    return angles_deg * (count // len(angles_deg))


def _shaft_turns(models: _Models, load: Load) -> list[Fraction]:
    turns = [Fraction(load.rotation)]
    for number, model in enumerate(models, start=1):
        with concerning(f"stage {number}"):
            turns.append(turns[-1] * model.train_value(turns[-1]))
    return turns


def _torques_nm(models: _Models, turns: Sequence[Fraction], load: Load) -> list[float | None]:
    """Return the torque that the teeth put on each shaft's gear."""
    if not load.is_loaded:
        return [None] * len(turns)
    gains = [1.0]
    for model, shaft_turns in zip(models, turns, strict=False):
        gains.append(gains[-1] * model.torque_gain(float(abs(shaft_turns)) * (load.input_speed_rpm or 0.0)))
    input_nm = load.input_torque_nm or (load.output_torque_nm or 0.0) / gains[-1]
    return [input_nm * gain for gain in gains]


def _duties(
    train: Train, turns: Sequence[Fraction], torques_nm: Sequence[float | None], load: Load
) -> list[Duty]:
    idlers = [*map(is_on_idler, train.stages), False]
    rpm = load.input_speed_rpm
    return [
        Duty(
            turns[index],
            rpm and rpm * float(abs(turns[index])),
            torques_nm[index],
            (idlers[index], idlers[index + 1]),
        )
        for index in range(len(train.stages))
    ]


def _allowed_widths(train: Train, load: Load) -> _Widths:
    allowed, count = load.face_widths_mm or (None,), len(train.stages)
    if len(allowed) not in (1, count):
        raise InputError(f"--face-width: {len(allowed)} widths are given; give one, or {count}.")
    return [allowed[index % len(allowed)] for index in range(count)]


def _with_stated_width(stage: Stage, allowed: Range[Fraction] | None) -> Stage:
    if stage.face_width_mm is None and allowed and allowed.low == allowed.high:
        return replace(stage, face_width_mm=float(allowed.low))
    return stage


def _face_widths(models: _Models, duties: Sequence[Duty], allowed: _Widths) -> list[Width]:
    widths = list(map(choose_width, models, duties, allowed))
    # An idler is one gear in two meshes, so a width chosen for either must serve both.
    joined = [(index - 1, index) for index, duty in enumerate(duties) if duty.idlers[0]]
    for pair in joined + joined[::-1]:
        widest_mm = max(widths[index].mm for index in pair)
        for index in pair:
            if models[index].stage.face_width_mm is None:
                widths[index] = replace(widths[index], mm=widest_mm)
    return widths


def _analyze_stage(index: int, model: StageModel[Stage], duty: Duty, width: Width) -> StageResult:
    result = model.analyze(duty, width.mm)
    checks = list(result.checks)
    if duty.torque_nm and duty.speed_rpm:
        strength, verdicts = assess(model, duty, width, result.gears)
        result = replace(result, strength=strength, power_w=duty.torque_nm * duty.speed_rpm * RAD_S_PER_RPM)
        checks += verdicts
    return replace(result, checks=tuple(replace(check, stage=index) for check in checks))


def _refuse_backward_power(stages: Sequence[StageResult]) -> None:
    for number, stage in enumerate(stages[:-1], start=1):
        if stage.power_w and stage.power_w + stage.power_gain_w < 0:
            raise InputError(
                f"stage {number}: its second drive takes so much power that the later stages "
                "are driven backwards; analyse them on their own."
            )


def _shaft(
    index: int,
    stages: Sequence[StageResult],
    placed: Sequence[Placement],
    turns: Fraction,
    torque_nm: float | None,
    load: Load,
) -> ShaftResult:
    carried = [
        (stage, side)
        for stage, side in ((index - 1, "driven"), (index, "driver"))
        if 0 <= stage < len(stages)
    ]
    gear = getattr(placed[carried[0][0]], carried[0][1])
    is_idler = index < len(stages) and stages[index].body.on_idler
    if is_idler and torque_nm:
        torque_nm = 0.0
    return ShaftResult(
        origin_mm=shaft_origin_mm(gear),
        frame=gear.frame,
        turns=turns,
        is_idler=is_idler,
        speed_rpm=load.input_speed_rpm and load.input_speed_rpm * float(turns),
        torque_nm=torque_nm,
        diameter_mm=torque_nm and float(layout.shaft_diameter_mm(torque_nm, load.shaft_stress_mpa)),
        loads=tuple(
            each for stage, side in carried for each in loads_on_gear(stages[stage], placed[stage], side)
        ),
    )
