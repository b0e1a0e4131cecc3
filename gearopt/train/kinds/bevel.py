"""Straight bevel pairs at any shaft angle."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from math import cos, radians

from gearopt.arrays import Floats, Pair
from gearopt.errors import InputError
from gearopt.gears.bevel import FEWEST_TEETH, BevelMesh
from gearopt.gears.forces import bevel_forces, pitch_line_velocity_m_s
from gearopt.gears.limits import ROUNDING
from gearopt.rating.bevel import BevelForm, bevel_efficiency, bevel_form, rate_bevel
from gearopt.rating.result import Rating
from gearopt.train.geometry.bodies import bevel_body
from gearopt.train.kinds.base import Duty, StageModel, action_and_reaction, magnitudes
from gearopt.train.kinds.inertia import with_inertia
from gearopt.train.kinds.mesh_checks import contact_ratio_check, tooth_severity
from gearopt.train.kinds.mesh_figures import angle_figure, length_figure
from gearopt.train.kinds.shop_data import with_recommended_play
from gearopt.train.results.findings import Check, Figure, Gear, StageResult
from gearopt.train.stages import BevelStage
from gearopt.units import show

_LONG_AND_SHORT = "long and short (Gleason); or --equal-addenda"


class BevelModel(StageModel[BevelStage]):
    @cached_property
    def mesh(self) -> BevelMesh:
        stage = self.stage
        angles_rad = radians(stage.shaft_angle_deg), radians(stage.pressure_angle_deg)
        return BevelMesh((stage.driver, stage.driven), *angles_rad, stage.equal_addenda)

    @cached_property
    def _form(self) -> BevelForm:
        return bevel_form(self.mesh, self.service)

    def train_value(self, turns: Fraction) -> Fraction:
        return 1 / self.stage.ratio

    def thrust_senses(self, spin: int) -> tuple[int, int]:
        return -1, 1  # both away from the apex

    def usual_widths_mm(self) -> tuple[float, float]:
        widest_mm = float(self.mesh.max_face_width) * self.module_mm
        return widest_mm, widest_mm

    def ratings(self, duty: Duty, width_mm: Floats) -> Sequence[Rating]:
        return [rate_bevel(self._form, self.module_mm, width_mm, duty.torque_nm, duty.speed_rpm, self.service)]

    def analyze(self, duty: Duty, width_mm: float) -> StageResult:
        mesh, module_mm = self.mesh, self.module_mm
        if width_mm >= mesh.cone_distance * module_mm:
            cone = show(mesh.cone_distance * module_mm, "length", self.load.units)
            raise InputError(f"the face of {self.stage} reaches the apex, {cone} away; narrow it.")
        mean_mm = self._in_mm(mesh.mean_diameters(width_mm / module_mm))
        result = StageResult(
            stage=replace(self.stage, face_width_mm=width_mm),
            body=bevel_body(mesh, module_mm, width_mm, self.densities),
            gears=self._gears(duty),
            meshes=(),
            contact_ratio=float(mesh.contact_ratio),
            efficiency=self.mesh_efficiency(mesh.virtual_mesh, width_mm, 0.0, 0.0),
            figures=(
                angle_figure("pitch_angles", "pitch cone angle", mesh.pitch_angles_rad),
                length_figure("mean_diameters", "mean pitch diameter", mean_mm),
                Figure("addendum_system", "addenda", "equal" if mesh.equal_addenda else _LONG_AND_SHORT),
                length_figure("addenda", "addendum", self._in_mm(mesh.addenda)),
                length_figure("dedenda", "dedendum", self._in_mm(mesh.dedenda(module_mm))),
                Figure("virtual_teeth", "virtual teeth", tuple(map(float, mesh.virtual_teeth))),
            ),
            checks=tuple(self._checks(width_mm)),
            velocity_m_s=duty.speed_rpm and float(pitch_line_velocity_m_s(mean_mm[0], duty.speed_rpm)),
        )
        result = with_recommended_play(result, self.materials, self.stage.pressure_angle_deg)
        result = with_inertia(result, self.materials)
        return self._loaded(result, duty, mean_mm[0] / 2) if duty.torque_nm else result

    def _in_mm(self, lengths: Pair) -> tuple[float, ...]:
        return tuple(float(length) * self.module_mm for length in lengths)

    def _loaded(self, result: StageResult, duty: Duty, mean_radius_mm: float) -> StageResult:
        """The force acts at the middle of the face."""
        force, on_driven = bevel_forces(self.mesh, self.module_mm, result.face_width_mm, duty.torque_nm)
        from_apex_mm = (result.center_distance_mm - result.face_width_mm / 2) * cos(self.mesh.pitch_angles_rad[0])
        point_mm = mean_radius_mm, 0.0, float(result.body.apex_distances_mm[0]) - from_apex_mm
        on_driver_n = -float(force.radial_n), -duty.spin * float(force.tangential_n), -float(force.axial_n)
        return replace(
            result,
            efficiency=float(
                bevel_efficiency(
                    self._form, self.module_mm, result.face_width_mm, duty.torque_nm, duty.speed_rpm, self.service
                )
            ),
            forces=magnitudes(force),
            loads=action_and_reaction(point_mm, on_driver_n),
            figures=(
                *result.figures,
                Figure("driven_radial_n", "radial force on the driven gear", magnitudes(on_driven).radial_n, "force"),
                Figure("driven_axial_n", "axial force on the driven gear", magnitudes(on_driven).axial_n, "force"),
            ),
        )

    def _gears(self, duty: Duty) -> tuple[Gear, ...]:
        mesh = self.mesh
        diameters = mesh.pitch_diameters, mesh.outside_diameters, mesh.root_diameters(self.module_mm)
        pitch_mm, outside_mm, root_mm = map(self._in_mm, diameters)
        turns = duty.turns, duty.turns * self.train_value(duty.turns)
        materials = [material.name for material in self.materials]
        return tuple(
            Gear(name, mesh.teeth[side], pitch_mm[side], outside_mm[side], root_mm[side], turns[side], materials[side])
            for side, name in enumerate(("driver", "driven"))
        )

    def _checks(self, width_mm: float) -> Iterator[Check]:
        mesh, pair = self.mesh, f"{self.stage.driver}:{self.stage.driven}"
        clear = bool(mesh.clears_interference)
        found = "is free of interference" if clear else "interferes; give the pinion more teeth"
        yield Check("interference", clear, f"{pair} {found}", tooth_severity(self.load))
        yield contact_ratio_check(mesh.contact_ratio, self.load, pair)
        enough = bool(mesh.has_enough_teeth)
        fewest = ", ".join(f"{pinion}:{gear}" for pinion, gear in FEWEST_TEETH)
        cause = " at equal addenda" if mesh.equal_addenda else f"; the fewest teeth in the standard system are {fewest}"
        yield Check(
            "no_undercut", enough, f"{pair} {'has enough teeth' if enough else 'is undercut' + cause}", "warning"
        )
        if least := self.service.min_tip_thickness:
            thick = bool(mesh.thinnest_tip >= least)
            message = f"the tips of {pair} are {mesh.thinnest_tip:.3g} modules thick"
            yield Check(
                "tip_thickness", thick, message + ("" if thick else f", under the {least:g} advised"), "warning"
            )
        widest_mm = self.usual_widths_mm()[1]
        narrow = width_mm <= widest_mm * (1 + ROUNDING)
        limit = f"{show(widest_mm, 'length', self.load.units)}, the lesser of 0.3 cone distances and 10 modules"
        yield Check("face_width", narrow, f"the face is {'within' if narrow else 'wider than'} {limit}", "warning")
