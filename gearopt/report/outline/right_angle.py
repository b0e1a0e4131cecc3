"""Straight bevel gears, worms and worm wheels as parts.

Bevel gears and wheels are generated: a tooth space reaches as far round as the cutter does at any moment of its roll.
"""

from dataclasses import dataclass
from functools import cached_property
from math import atan, ceil, cos, degrees, pi, sin, sqrt, tan

import numpy as np

from gearopt.arrays import Array, Floats
from gearopt.errors import InputError
from gearopt.gears.bevel import BevelMesh
from gearopt.gears.worm import WormMesh
from gearopt.parts.wheels import HUB_DIAMETERS
from gearopt.report.outline.body import Part, points
from gearopt.units import show

# Shares of a tooth's height. They crowd at the root, where the flank turns into the fillet.
_UP_THE_FLANK = np.linspace(0, 1, 24) ** 2
_ROLL = np.linspace(-1, 1, 801)
_WHEEL_LAYERS, _LAND_STEP_RAD = 13, 0.1
# In modules.
_THINNEST_LAND = 0.02
_BACKING = 0.5  # of a bevel gear's end faces, below the roots
_THROAT_DEPTH = 0.5  # the usual outside diameter is a module more than the throat's
_LOWEST_WHEEL_TOOTH = 0.2


@dataclass(frozen=True, kw_only=True)
class BevelPart(Part):
    """Its apex is on +z, and z = 0 is level with the back of its teeth."""

    mesh: BevelMesh
    side: int
    thinning: float = 0.0  # in modules, at the large end
    backing_mm: float = 0.0  # how far its hub goes on behind z = 0
    approximation = (
        "bevel flanks are those of a straight-sided crown gear, without the crowning and the tooth thickness "
        "correction that a gear cutter would add"
    )

    @property
    def teeth(self) -> int:
        return int(self.mesh.teeth[self.side])

    @property
    def root_mm(self) -> float:
        return 2 * min(self._on_cones(-self._dedendum - _BACKING)[1].real, self._on_cones(-self._dedendum)[1].real)

    @property
    def length_mm(self) -> float:
        return self._apex_mm + float((self._from_apex(self._addendum).imag).max())

    @property
    def _cone_rad(self) -> float:
        return float(self.mesh.pitch_angles_rad[self.side])

    @property
    def _addendum(self) -> float:
        return float(self.mesh.addenda[self.side])

    @property
    def _dedendum(self) -> float:
        return float(self.mesh.dedenda(self.module_mm)[self.side])

    @property
    def _apex_mm(self) -> float:
        return -float(self._from_apex(-self._dedendum).imag.min())

    def _from_apex(self, height: Floats) -> Array:
        """Return points of the half section, so many modules above the pitch cone: at the large end, then the small."""
        cone_mm = self.mesh.cone_distance * self.module_mm
        large = -1j * (cone_mm + 1j * height * self.module_mm) * np.exp(1j * self._cone_rad)
        return np.array([large, large * (1 - self.face_width_mm / cone_mm)])

    def _on_cones(self, height: Floats) -> Array:
        return self._from_apex(height) + 1j * self._apex_mm

    def bands(self) -> list[list[Array]]:
        heights = -self._dedendum + (self._addendum + self._dedendum) * _UP_THE_FLANK
        half_rad = pi / self.teeth - self._half_space_rad(heights)
        if half_rad.min() * self.teeth < _THINNEST_LAND:
            # A pointed tooth ends lower.
            thick = half_rad * self.teeth >= _THINNEST_LAND
            if heights[int(np.argmin(thick)) - 1] <= 0 or not thick[0]:
                raise InputError(f"{self.name}: nothing is left of its teeth once they are cut.")
            heights = -self._dedendum + (heights[int(np.argmin(thick)) - 1] + self._dedendum) * _UP_THE_FLANK
            half_rad = pi / self.teeth - self._half_space_rad(heights)
        return [_one_pitch(self._on_cones(heights), -half_rad, half_rad, self.teeth)]

    def _half_space_rad(self, heights: Array) -> Array:
        """Roll the crown gear over the pitch cone. Both taper to the apex, so the sums are on a sphere round it."""
        cone, distance = self._cone_rad, float(self.mesh.cone_distance)
        polar, root_rad = cone + np.arctan(heights[:, None] / distance), atan(self._dedendum / distance)
        is_external = cone < pi / 2 - 1e-6
        reach_rad: Floats = min(16 / self.teeth, 1.3)
        if is_external:
            leaves_the_cutter = (np.cos(polar) * sin(cone) - sin(root_rad)) / (np.sin(polar) * cos(cone))
            reach_rad = np.minimum(reach_rad, np.arccos(np.clip(leaves_the_cutter, -1, 1)))
        turn = reach_rad * _ROLL
        towards, aside = np.sin(polar) * np.cos(turn), np.sin(polar) * np.sin(turn)
        latitude = np.arcsin(towards * cos(cone) - np.cos(polar) * sin(cone))
        longitude = np.arctan2(aside, towards * sin(cone) + np.cos(polar) * cos(cone))
        slope, clearance = tan(self.mesh.pressure_angle_rad), self._dedendum + self._addendum - 2
        thickening = self.thinning - 2 * (self._addendum - 1) * slope
        half = _cutter_half_width(-latitude * distance, root_rad * distance, clearance, slope, thickening)
        reached = turn - (longitude - half / distance) / sin(cone)
        return reached.max(axis=1) if is_external else reached.min(axis=1)

    def sides(self) -> tuple[list[complex], list[complex]]:
        (heel, toe), (back, front) = (map(complex, self._on_cones(-self._dedendum - each)) for each in (0, _BACKING))
        floor_mm = min(back.imag, front.imag - self.module_mm, -self.backing_mm)
        lower = [heel, back, *([complex(back.real, floor_mm)] if floor_mm < back.imag - 1e-3 else [])]
        upper = [toe, front]
        if not self.bore_mm:
            return lower, upper
        hub_mm = max(HUB_DIAMETERS * self.bore_mm / 2, 1.15 * self.hole_reach_mm)
        if self.web and hub_mm < self.web.rim_mm / 2 < front.real and floor_mm + self.web.thickness_mm < front.imag:
            upper += _step(upper, self.web.rim_mm / 2, floor_mm + self.web.thickness_mm)
        if hub_mm < front.real:
            upper += _step(upper, hub_mm, self.length_mm)
        # Any more backing is recessed where a collar or a spacer bears.
        seat_mm = (hub_mm + 3 * max(self.hole_reach_mm, 0.68 * self.bore_mm)) / 4
        if seat_mm < back.real and lower[-1].imag + 1e-3 < -self.backing_mm < upper[-1].imag:
            lower += _step(lower, seat_mm, -self.backing_mm)
        return lower, upper

    def _tooth_words(self) -> list[str]:
        return [f"{self.teeth} teeth", f"bevel, pitch cone {show(degrees(self._cone_rad), 'angle')}"]


@dataclass(frozen=True, kw_only=True)
class _WormGear(Part):
    mesh: WormMesh
    thinning: float = 0.0  # in modules, along the worm's axis

    @property
    def _slope(self) -> float:
        """Of the thread's flank, in the axial section."""
        return tan(self.mesh.pressure_angle_rad) / cos(self.mesh.lead_angle_rad)

    @property
    def _advance(self) -> float:
        """Of the thread, in modules for each radian that it turns counter-clockwise."""
        return float(self.mesh.lead) / (2 * pi) * (-1 if self.hand == "left" else 1)


@dataclass(frozen=True, kw_only=True)
class WormPart(_WormGear):
    """Its face is its threaded length."""

    approximation = "a worm's flanks are straight in the axial section (form ZA), whatever form will be ground"

    @property
    def teeth(self) -> int:
        return int(self.mesh.teeth[0])

    @property
    def root_mm(self) -> float:
        return float(self.mesh.root_diameters[0]) * self.module_mm

    def bands(self) -> list[list[Array]]:
        mesh, length = self.mesh, self.face_width_mm / self.module_mm
        at_pitch = pi / 4 - self.thinning / 2
        top = min(mesh.addendum, (at_pitch - _THINNEST_LAND) / self._slope)
        if self.root_mm <= 0 or at_pitch + mesh.dedendum * self._slope > pi / 2 - _THINNEST_LAND:
            raise InputError(
                f"{self.name}: its thread cannot be cut to depth; lower the pressure angle, or thicken it."
            )
        heights = np.linspace(-mesh.dedendum, top, _steps(2 * self._slope / abs(self._advance) + 0.4))
        along = np.linspace(0, length, _steps(length / abs(self._advance)))[:, None]
        half_rad, middle_rad = (
            (at_pitch - heights * self._slope) / abs(self._advance),
            (along - length / 2) / self._advance,
        )
        section = (mesh.worm_diameter / 2 + heights + 1j * along) * self.module_mm
        return [_one_pitch(section, middle_rad - half_rad, middle_rad + half_rad, self.teeth)]

    def _tooth_words(self) -> list[str]:
        lead = show(degrees(self.mesh.lead_angle_rad), "angle")
        return [f"{self.teeth} start{'s' * (self.teeth > 1)}", f"{self.hand}-hand worm, lead angle {lead}"]


@dataclass(frozen=True, kw_only=True)
class WheelPart(_WormGear):
    """A throated wheel, as a hob of the worm's own form leaves it."""

    approximation = "a worm wheel's flanks are those that a hob of the worm's own size leaves, without crowning"

    @property
    def teeth(self) -> int:
        return int(self.mesh.teeth[1])

    @property
    def root_mm(self) -> float:
        return float(self.mesh.root_diameters[1]) * self.module_mm

    @property
    def _hob_radius(self) -> float:
        return float(self.mesh.worm_diameter / 2 + self.mesh.dedendum)

    @cached_property
    def _surfaces(self) -> list[Array]:
        """The throat is made shallower, or even convex, until the teeth are nowhere pointed."""
        mesh, half = self.mesh, self.face_width_mm / self.module_mm / 2
        # The worm reaches no further across the wheel than this. What is wider is left as a hub.
        half = min(half, 1.02 * float(mesh.wheel_face_width) / 2, 0.95 * self._hob_radius)
        across = half * np.linspace(-1, 1, _WHEEL_LAYERS)[:, None]
        roots = mesh.center_distance - np.sqrt(self._hob_radius**2 - across**2)
        clear_of_the_worm = float(mesh.worm_diameter / 2 - mesh.addendum)
        deepest = min(_THROAT_DEPTH, clear_of_the_worm - sqrt(max(clear_of_the_worm**2 - half**2, 0)))
        for depth in np.arange(min(deepest, half**2 / (2 * clear_of_the_worm)), -2, -0.1):
            tips = mesh.outside_diameters[1] / 2 + depth * (across / half) ** 2
            if np.min(tips - roots) < _LOWEST_WHEEL_TOOTH:
                break
            radii = roots + (tips - roots) * _UP_THE_FLANK
            behind, ahead = self._space_rad(radii, across)
            rising, falling = ahead - pi / self.teeth, behind + pi / self.teeth
            if np.min((falling - rising) * radii) >= _THINNEST_LAND:
                section = (radii + 1j * across) * self.module_mm + 0.5j * self.face_width_mm
                return _one_pitch(section, rising, falling, self.teeth)
        raise InputError(f"{self.name}: the worm would leave its teeth pointed; narrow its face, or thicken the worm.")

    def _space_rad(self, radii: Array, across: Array) -> tuple[Array, Array]:
        """Return the two sides of the space on +x. In each plane of the wheel, the hob is a rack."""
        mesh, radii, across = self.mesh, radii[..., None], across[..., None]
        nearest = mesh.center_distance - np.sqrt(self._hob_radius**2 - across**2)
        turn = np.arccos(np.minimum(nearest / radii, 1)) * _ROLL
        from_the_hob = mesh.center_distance - radii * np.cos(turn)
        depth = np.hypot(from_the_hob, across) - mesh.worm_diameter / 2
        half = _cutter_half_width(depth, mesh.dedendum, mesh.dedendum - mesh.addendum, self._slope, self.thinning)
        middle = self._advance * np.arctan2(across, from_the_hob) - radii * np.sin(turn)
        pitch_radius = self.teeth / 2
        return (turn + (middle - half) / pitch_radius).min(axis=-1), (turn + (middle + half) / pitch_radius).max(
            axis=-1
        )

    def bands(self) -> list[list[Array]]:
        return [self._surfaces]

    def sides(self) -> tuple[list[complex], list[complex]]:
        x, y, height_mm = self._surfaces[0][0, 0].tolist()
        lower = [complex(abs(complex(x, y)), height_mm)]
        if height_mm > 1e-6:
            lower += _step(lower, self.root_mm / 2, 0.0)
        lower += self._recess()
        return lower, [corner.conjugate() + 1j * self.length_mm for corner in lower]

    def _tooth_words(self) -> list[str]:
        return [f"{self.teeth} teeth", f"{self.hand}-hand worm wheel"]


def _cutter_half_width(depth: Array, dedendum: Floats, clearance: Floats, slope: float, thickening: float) -> Array:
    """Return it at some depth past the pitch line, in modules. Its corners are rounded within the clearance."""
    angle, at_pitch = atan(slope), pi / 4 + thickening / 2
    full_round = (at_pitch - dedendum * slope - _THINNEST_LAND) / tan(pi / 4 - angle / 2)
    radius = max(min(clearance / (1 - sin(angle)), full_round), 0.0)
    past_center = depth - (dedendum - radius)
    center = at_pitch - (dedendum - radius) * slope - radius / cos(angle)
    rounded = center + np.sqrt(np.maximum(radius**2 - past_center**2, 0))
    return np.maximum(np.where(past_center > radius * sin(angle), rounded, at_pitch - depth * slope), _THINNEST_LAND)


def _one_pitch(section: Array, rising_rad: Array, falling_rad: Array, teeth: int) -> list[Array]:
    """Return a tooth's two flanks, its tip and the root after it. All three are [layer, point up the flank]."""
    section, rising_rad, falling_rad = np.broadcast_arrays(section, rising_rad, falling_rad)

    def surface(corners: Array, angles_rad: Array) -> Array:
        return points(corners.real * np.exp(1j * angles_rad), corners.imag)

    def land(point: int, from_rad: Array, to_rad: Array) -> Array:
        angles_rad = np.linspace(from_rad, to_rad, _steps(np.max(to_rad - from_rad)), axis=1)
        return surface(section[:, point, None], angles_rad)

    return [
        surface(section, rising_rad),
        land(-1, rising_rad[:, -1], falling_rad[:, -1]),
        surface(section, falling_rad)[:, ::-1],
        land(0, falling_rad[:, 0], rising_rad[:, 0] + 2 * pi / teeth),
    ]


def _steps(angle_rad: float) -> int:
    """Return how many points follow an arc closely."""
    return max(4, ceil(angle_rad / _LAND_STEP_RAD) + 1)


def _step(corners: list[complex], radius_mm: float, height_mm: float) -> list[complex]:
    """Return the two corners by which a side runs flat to a radius, and then straight to a height."""
    return [complex(radius_mm, corners[-1].imag), complex(radius_mm, height_mm)]
