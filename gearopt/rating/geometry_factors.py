"""The geometry factors I and J of a mesh at any face width, by AGMA 908-B89. Lengths are in modules."""

from dataclasses import dataclass

import numpy as np

from gearopt.arrays import Bools, Floats, Pair, choose
from gearopt.gears.cylindrical import Mesh, both
from gearopt.gears.involute import quiet
from gearopt.rating.bending_geometry import Hob, bending_factors, ring_bending_factor
from gearopt.rating.result import swap_where

# Below this helix angle, teeth turn by degrees into spur teeth, whose J is not held to that of a full overlap.
_NEARLY_SPUR_RAD = np.radians(5)


@dataclass(frozen=True)
class _Helical:
    """What helical teeth add to the spur factors."""

    overlap_gain: Floats  # Cψ² − 1 at an overlap ratio of 1
    pitting: Floats  # I × mN, once the overlap ratio is above 1
    bending: Pair  # J × mN, likewise
    contact_ratio: Floats
    cos_base_helix: Floats
    spur_share: Floats  # 1 without a helix, and 0 for all but the slightest
    shigley: bool

    def contact_length(self, overlap: Floats) -> Floats:
        """Return 1/mN: the least total length of the lines of contact over the face width, at an overlap from 1."""
        if self.shigley:
            return 0.95 * self.contact_ratio / self.cos_base_helix
        axial, transverse = overlap - np.floor(overlap), self.contact_ratio - np.floor(self.contact_ratio)
        shortfall = np.minimum(axial * transverse, (1 - axial) * (1 - transverse))
        return (self.contact_ratio - shortfall / overlap) / self.cos_base_helix

    def join(self, spur_pitting: Floats, spur_bending: Pair, overlap: Floats) -> tuple[Floats, Pair]:
        """Return I and (J, J) without the step between AGMA's methods for an overlap ratio below 1 and above.

        The lesser of the two holds everywhere. The wide-face method keeps its value at 1 for narrower faces, and
        the narrow-face method goes on from its value at 1 in proportion to the overlap.
        """
        below, above = np.minimum(overlap, 1), np.maximum(overlap, 1)
        gain, length = 1 + below * self.overlap_gain, self.contact_length(above)
        pitting = spur_pitting * gain * above
        pitting = choose(overlap > 1, np.minimum(pitting, self.pitting * length), pitting)
        growth = np.sqrt(gain) * above
        narrow = both(lambda spur: spur * growth, spur_bending)
        bending = both(lambda own, wide: np.minimum(own, wide * length), narrow, self.bending)
        if np.any(self.spur_share):
            spared = self.spur_share * (1 - below)
            bending = both(lambda held, own: held + spared * (own - held), bending, narrow)
        return pitting, bending


@dataclass(frozen=True)
class GeometryFactors:
    """All of I and J that does not depend on the face width."""

    pitting: Floats
    bending: Pair
    helical: _Helical | None
    internal: Bools
    ring_bending: Floats | None  # takes no credit for the helix; None if there are no rings

    @quiet
    def at(self, overlap: Floats) -> tuple[Floats, Pair]:
        """Return I and (J, J) at an overlap ratio."""
        pitting, bending = self.pitting, self.bending
        if self.helical:
            pitting, bending = self.helical.join(pitting, bending, overlap)
        if self.ring_bending is not None:
            bending = bending[0], choose(self.internal, self.ring_bending, bending[1])
        return pitting, bending


def _of_pinion(mesh: Mesh, pair: Pair) -> Floats:
    return choose(mesh.teeth[0] <= np.abs(mesh.teeth[1]), *pair)


def pinion_diameter(mesh: Mesh) -> Floats:
    """Return the working pitch diameter of the smaller member."""
    return _of_pinion(mesh, mesh.working_diameters)


def _curvature_product(mesh: Mesh, pinion_curvature: Floats) -> Floats:
    """Return ρ1 ρ2, which is NaN off the line of action."""
    return np.where(pinion_curvature > 0, pinion_curvature * (mesh.line_of_action - pinion_curvature), np.nan)


def _pitting_factor(mesh: Mesh, curvature_product: Floats) -> Floats:
    return np.cos(mesh.working_pressure_angle_rad) * curvature_product / (mesh.line_of_action * pinion_diameter(mesh))


def _lowest_single_contact(mesh: Mesh) -> Floats:
    """Return the pinion's radius of curvature there; no credit is taken for a contact ratio above 2."""
    tip, root = _of_pinion(mesh, mesh.active_tip_curvatures), _of_pinion(mesh, mesh.root_curvatures)
    return np.clip(tip - mesh.base_pitch, root, root + mesh.base_pitch)


def _mean_contact(mesh: Mesh) -> Floats:
    """Return the pinion's radius of curvature half way down the working depth."""
    tips = mesh.outside_diameters
    mean_radius = (_of_pinion(mesh, tips) - _of_pinion(mesh, tips[::-1])) / 4 + mesh.center_distance / 2
    return np.sqrt(mean_radius**2 - _of_pinion(mesh, mesh.base_diameters) ** 2 / 4)


@quiet
def geometry_factors(
    mesh: Mesh, *, shigley: bool = False, swapped: Bools = False, hob: Hob | None = None
) -> GeometryFactors:
    """Return the factors of a mesh, with J exchanged where `swapped`. Shigley takes I at the pitch point.

    >>> [round(float(geometry_factors(Mesh((17, 52)), shigley=book).pitting), 3) for book in (False, True)]
    [0.099, 0.121]
    """
    if shigley:
        low = _curvature_product(mesh, pinion_diameter(mesh) * np.sin(mesh.working_pressure_angle_rad) / 2)
    else:
        low = _curvature_product(mesh, _lowest_single_contact(mesh))
    helical = None
    if np.any(mesh.helix_rad):
        mean = low if shigley else _curvature_product(mesh, _mean_contact(mesh))
        helical = _Helical(
            overlap_gain=0.0 if shigley else mean * mesh.path_of_contact / (low * mesh.normal_base_pitch) - 1,
            pitting=_pitting_factor(mesh, mean),
            bending=swap_where(swapped, bending_factors(mesh, full_overlap=True, hob=hob)),
            contact_ratio=mesh.contact_ratio,
            cos_base_helix=np.cos(mesh.base_helix_rad),
            spur_share=np.maximum(1 - np.abs(mesh.helix_rad) / _NEARLY_SPUR_RAD, 0),
            shigley=shigley,
        )
    pitting, bending = _pitting_factor(mesh, low), swap_where(swapped, bending_factors(mesh, hob=hob))
    ring = ring_bending_factor(mesh) if np.any(mesh.internal) else None
    return GeometryFactors(pitting, bending, helical, mesh.internal, ring)
