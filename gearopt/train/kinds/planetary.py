"""Planetary sets: simple, stepped and Wolfrom, with any member held or turned by a second drive."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from gearopt.arrays import Floats
from gearopt.errors import InputError
from gearopt.gears.forces import cylindrical_force, pitch_line_velocity_m_s
from gearopt.gears.planetary import GEAR_NAMES, PlanetarySet
from gearopt.gears.planetary_shift import fit_shifts
from gearopt.rating.efficiency import planetary_efficiency
from gearopt.rating.material import Material
from gearopt.rating.planetary import (
    PlanetaryForm,
    loaded_mesh_efficiencies,
    nominal_mesh_efficiencies,
    planetary_form,
    rate_meshes,
    set_materials,
)
from gearopt.rating.result import Rating
from gearopt.request.load import RAD_S_PER_RPM, Load
from gearopt.train.geometry.bodies import planetary_body
from gearopt.train.kinds.base import (
    Duty,
    StageModel,
    cylindrical_widths_mm,
    hand_sign,
    magnitudes,
    other_hand,
    refuse_impossible_shifts,
)
from gearopt.train.kinds.inertia import with_inertia
from gearopt.train.kinds.mesh_checks import transverse_note
from gearopt.train.kinds.mesh_figures import angle_figure, pitch_figures
from gearopt.train.kinds.planetary_checks import can_mesh, drive_check, set_checks
from gearopt.train.kinds.planetary_loads import pin_force_n, thrusts_n, tilting_moment_nm, tooth_loads
from gearopt.train.kinds.shop_data import with_shop_data
from gearopt.train.results.findings import Figure, Gear, StageResult
from gearopt.train.stages import PlanetaryStage


class PlanetaryModel(StageModel[PlanetaryStage]):
    def __init__(self, stage: PlanetaryStage, load: Load) -> None:
        super().__init__(stage, load)
        if stage.materials or stage.ring_material:
            self.service = replace(self.service, ring_material=stage.ring_material)

    @cached_property
    def gears(self) -> PlanetarySet:
        """The set with its shifts, stated or fitted. One that cannot mesh at all is fitted afresh."""
        stated, min_tip = self.stage.gear_set, self.service.min_tip_thickness
        refuse_impossible_shifts(stated.meshes, self.stage)
        gears = stated if stated.shift else fit_shifts(stated, stated.center, min_tip)
        return gears if can_mesh(gears) else fit_shifts(replace(stated, shift=None, center=None), None, min_tip)

    def _member_turns(self, turns: Fraction) -> dict[str, Fraction]:
        """Return the turns of each member and of the planets, from those of the input."""
        driving, _, held = self.stage.members
        held_turns = Fraction(0)
        if self.stage.held_speed_rpm:
            if not self.load.input_speed_rpm:
                raise InputError("held_speed needs the input's speed too; add --input-speed.")
            held_turns = self.stage.held_speed_rpm / Fraction(str(self.load.input_speed_rpm))
        on_carrier = self.stage.gear_set.turns_on_carrier
        scale = (turns - held_turns) / (on_carrier[driving] - on_carrier[held])
        return {name: held_turns + scale * (own - on_carrier[held]) for name, own in on_carrier.items()}

    def train_value(self, turns: Fraction) -> Fraction:
        driven = self.stage.members[1]
        if not (value := self._member_turns(turns)[driven] / turns):
            raise InputError(f"at these two speeds the {driven} stands still, so the train has no ratio.")
        return value

    def thrust_senses(self, spin: int) -> tuple[int, int]:
        driving, driven, _ = self.stage.members
        shares = self.gears.torque_shares
        torques = {name: spin * share / shares[driving] for name, share in shares.items()}
        thrusts = thrusts_n(self.gears, self.module_mm, torques, hand_sign(self.stage.hand))
        return int(np.sign(thrusts[driving])), int(np.sign(thrusts[driven]))

    def usual_widths_mm(self) -> tuple[float, float]:
        return cylindrical_widths_mm(self.module_mm, self._pitch_diameter_mm(min(self.stage.teeth)))

    def _pitch_diameter_mm(self, teeth: int) -> float:
        return teeth * float(self.gears.transverse_module) * self.module_mm

    def gear_indices(self) -> Sequence[tuple[int, int]]:
        return self.gears.mesh_gears

    def _torques_nm(self, duty: Duty) -> dict[str, float]:
        """Return the torque from outside on each member, counter-clockwise positive."""
        shares = self.gears.torque_shares
        scale = (duty.torque_nm or 0.0) * duty.spin / shares[self.stage.members[0]]
        return {name: scale * share for name, share in shares.items()}

    def _speeds_rpm(self, duty: Duty) -> dict[str, float]:
        rpm = self.load.input_speed_rpm or 0.0
        return {name: rpm * float(turns) for name, turns in self._member_turns(duty.turns).items()}

    def ratings(self, duty: Duty, width_mm: Floats) -> Sequence[Rating]:
        return rate_meshes(self._form, self.module_mm, width_mm, *self._sun_load(duty), self.service)

    @cached_property
    def _form(self) -> PlanetaryForm:
        return planetary_form(self.gears, self.service)

    def _sun_load(self, duty: Duty) -> tuple[float, float]:
        """Return the sun's torque, and its speed seen from the carrier."""
        speeds_rpm = self._speeds_rpm(duty)
        return abs(self._torques_nm(duty)["sun"]), abs(speeds_rpm["sun"] - speeds_rpm["carrier"])

    def analyze(self, duty: Duty, width_mm: float) -> StageResult:
        gears, module_mm = self.gears, self.module_mm
        driving, driven, _ = self.stage.members
        shaft_of = {driving: "input", driven: "output"}
        sun_mm = gears.meshes[0].working_diameters[0] * module_mm
        velocity = pitch_line_velocity_m_s(sun_mm, self._sun_load(duty)[1])
        efficiency = self._efficiency(duty, width_mm)
        hardened = any(material.surface_hardened for material in self._gear_materials)
        densities = [material.density_kg_m3 for material in set_materials(self.service)]
        result = StageResult(
            stage=replace(
                self.stage,
                face_width_mm=width_mm,
                shift=self.stage.shift or (gears.shift and tuple(map(float, gears.shift))),
                center_distance_mm=self.stage.center_distance_mm or float(gears.center_distance) * module_mm,
            ),
            body=planetary_body(gears, module_mm, width_mm, densities, shaft_of.get("sun")),
            gears=tuple(self._gears(duty)),
            meshes=gears.meshes,
            contact_ratio=min(float(mesh.contact_ratio) for mesh in gears.meshes),
            efficiency=efficiency,
            figures=tuple(self._figures(duty, width_mm)),
            checks=(
                *set_checks(self.stage, gears, hardened, self.load),
                drive_check(driving, efficiency),
                *transverse_note(self.stage),
            ),
            velocity_m_s=duty.speed_rpm and float(velocity),
        )
        result = with_shop_data(result, self, self._gear_materials, self.stage.backlash_mm, self._levers)
        result = with_inertia(result, self._gear_materials, float(self._member_turns(duty.turns)["carrier"]))
        return self._loaded(result, duty) if duty.torque_nm else result

    @property
    def _gear_materials(self) -> list[Material]:
        sun, planet, ring = set_materials(self.service)
        return [sun, planet, ring, planet, ring][: len(self.stage.teeth)]

    @property
    def _levers(self) -> dict[int, float]:
        """By virtual work, the play at a central gear counts at the output as its torque does against the output's."""
        shares = self.gears.torque_shares
        at_output = shares[self.stage.members[1]]
        return {GEAR_NAMES.index(name): abs(shares[name] / at_output) for name in self.gears.mesh_members}

    def _efficiency(self, duty: Duty, width_mm: float) -> float:
        if not duty.torque_nm:
            by_mesh = nominal_mesh_efficiencies(self.gears, self.service)
        else:
            sun_load = self._sun_load(duty)
            by_mesh = loaded_mesh_efficiencies(self._form, self.module_mm, width_mm, *sun_load, self.service)
        efficiency = float(planetary_efficiency(self.gears, *self.stage.members, by_mesh))
        # Friction works at the speeds seen from the carrier, which a second drive changes.
        turns = self._member_turns(duty.turns)
        return max(0.0, 1 - (1 - efficiency) * float(abs(1 - turns[self.stage.held] / duty.turns)))

    def _loaded(self, result: StageResult, duty: Duty) -> StageResult:
        torques_nm, held = self._torques_nm(duty), self.stage.held
        loads = tooth_loads(self.gears, self.module_mm, torques_nm, self.stage.members, hand_sign(self.stage.hand))
        sun_force = cylindrical_force(self.gears.meshes[0], self.module_mm, torques_nm["sun"] / self.stage.planets)
        torques = (Figure(f"{name}_torque_nm", f"{name} torque", abs(nm), "torque") for name, nm in torques_nm.items())
        pin_n = pin_force_n(self.gears, self.module_mm, torques_nm)
        on_pin = Figure("planet_load_n", "force on each planet's pin", pin_n, "force")
        return replace(
            result,
            forces=magnitudes(sun_force),
            loads=loads,
            figures=(*result.figures, *torques, on_pin, *self._thrust_figures(torques_nm)),
            power_gain_w=torques_nm[held] * self._speeds_rpm(duty)[held] * RAD_S_PER_RPM,
        )

    def _thrust_figures(self, torques_nm: dict[str, float]) -> Iterator[Figure]:
        if not self.stage.helix_deg:
            return
        for name, thrust_n in thrusts_n(self.gears, self.module_mm, torques_nm, 1).items():
            yield Figure(f"{name}_thrust_n", f"thrust on the {name}", abs(thrust_n), "force")
        tilt_nm = tilting_moment_nm(self.gears, self.module_mm, torques_nm)
        yield Figure("planet_tilting_moment_nm", "tilting moment on each planet", tilt_nm, "torque")

    def _gears(self, duty: Duty) -> Iterator[Gear]:
        gears, turns = self.gears, self._member_turns(duty.turns)
        sun_hand = self.stage.hand if self.stage.helix_deg else None
        for index, (name, teeth) in enumerate(zip(GEAR_NAMES, gears.teeth, strict=False)):
            is_planet = name.startswith("planet")
            yield Gear(
                name=name,
                teeth=teeth,
                pitch_diameter_mm=self._pitch_diameter_mm(teeth),
                outside_diameter_mm=float(gears.outside_diameters[index]) * self.module_mm,
                root_diameter_mm=float(gears.root_diameters[index]) * self.module_mm,
                turns=turns["planet" if is_planet else name],
                material=self._gear_materials[index].name,
                shift=float(gears.shifts[index]),
                hand=sun_hand and (sun_hand if name == "sun" else other_hand(sun_hand)),
                internal=name.startswith("ring"),
                count=self.stage.planets if is_planet else 1,
                root_radius=gears.root_radii[index] if gears.root_radii else None,
            )

    def _figures(self, duty: Duty, width_mm: float) -> Iterator[Figure]:
        meshes = self.gears.meshes
        yield from pitch_figures(meshes[0], self.module_mm, width_mm)
        yield Figure("contact_ratios", "contact ratio, by mesh", tuple(float(mesh.contact_ratio) for mesh in meshes))
        angles_rad = tuple(mesh.working_pressure_angle_rad for mesh in meshes)
        yield angle_figure("working_pressure_angles", "working pressure angle, by mesh", angles_rad)
        turns, speeds_rpm = self._member_turns(duty.turns), self._speeds_rpm(duty)
        yield Figure("carrier_turns", "carrier turns for one of the input", float(turns["carrier"]))
        if duty.speed_rpm:
            yield Figure("carrier_speed_rpm", "carrier speed", speeds_rpm["carrier"], "speed")
            on_pin_rpm = speeds_rpm["planet"] - speeds_rpm["carrier"]
            yield Figure("planet_speed_on_pin_rpm", "planet speed on its pin", on_pin_rpm, "speed")
