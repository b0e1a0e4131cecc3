"""The geometry factors I and J of a mesh at any face width, by AGMA 908-B89. Lengths are in modules."""

from dataclasses import dataclass

import numpy as np

from gearopt.arrays import Bools, Floats, Pair, choose
from gearopt.gears.cylindrical import Mesh, both
from gearopt.gears.involute import quiet
from gearopt.rating.bending_geometry import Hob, bending_factors, ring_bending_factor
from gearopt.rating.result import swap_where


@dataclass(frozen=True)
class _Helical:
    """What helical teeth add to the spur factors."""

    overlap_gain: Floats  # Cψ² − 1 at an overlap ratio of 1
    pitting: Floats  # I × mN, once the overlap ratio is above 1
    bending: Pair  # J × mN, likewise
    contact_ratio: Floats
    cos_base_helix: Floats
    shigley: bool

    def load_sharing(self, overlap: Floats) -> Floats:
        """Return mN: the face width over the least total length of the lines of contact."""
        if self.shigley:
            return self.cos_base_helix / (0.95 * self.contact_ratio)
        axial, transverse = overlap - np.floor(overlap), self.contact_ratio - np.floor(self.contact_ratio)
        shortfall = np.minimum(axial * transverse, (1 - axial) * (1 - transverse))
        return self.cos_base_helix / (self.contact_ratio - shortfall / overlap)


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
        if helical := self.helical:
            full, sharing = overlap > 1, helical.load_sharing(overlap)
            gain = 1 + overlap * helical.overlap_gain
            pitting = choose(full, helical.pitting / sharing, pitting * gain)
            root = np.sqrt(gain)
            bending = both(lambda low, high: choose(full, high / sharing, low * root), bending, helical.bending)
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
    tip, root = _of_pinion(mesh, mesh.tip_curvatures), _of_pinion(mesh, mesh.root_curvatures)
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
            shigley=shigley,
        )
    pitting, bending = _pitting_factor(mesh, low), swap_where(swapped, bending_factors(mesh, hob=hob))
    ring = ring_bending_factor(mesh) if np.any(mesh.internal) else None
    return GeometryFactors(pitting, bending, helical, mesh.internal, ring)
