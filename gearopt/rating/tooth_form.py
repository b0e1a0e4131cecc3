"""Everything in the rating of a cylindrical mesh that depends on its teeth alone, and the load on it."""

from dataclasses import dataclass

import numpy as np

from gearopt.arrays import Bools, Floats, Pair, choose
from gearopt.gears.cylindrical import RACK_TEETH, Mesh, both
from gearopt.gears.involute import quiet
from gearopt.gears.limits import MIN_HARDENED_TIP_THICKNESS, MIN_TIP_THICKNESS, tip_thickness
from gearopt.rating.bending_geometry import FEWEST_CHARTED_TEETH, equally_undercut_teeth
from gearopt.rating.efficiency import Sliding, mesh_sliding
from gearopt.rating.geometry_factors import GeometryFactors, geometry_factors, pinion_diameter
from gearopt.rating.iso.form import IsoForm, iso_form
from gearopt.rating.result import swap_where
from gearopt.rating.root_section import tip_load_root_factors
from gearopt.rating.service import Service
from gearopt.rating.shared_factors import zone_factor_squared


@dataclass(frozen=True)
class PlasticForm:
    """The tooth factors of VDI 2736."""

    root: Pair  # YFa·YSa
    zone: Floats  # ZH² (u + 1)/u
    helix_deg: Floats


@dataclass(frozen=True)
class ToothForm:
    """Columns for one mesh or many, in modules. Pairs are in the order of the service's materials."""

    swapped: Bools  # where that is not the mesh's order
    teeth: Pair  # magnitudes; a rack counts as its pinion, as its teeth may be loaded as often
    first_diameter: Floats  # working pitch diameter of the member whose torque and speed are given
    first_teeth: Floats
    pinion_diameter: Floats
    transverse_module: Floats
    overlap_per_module: Floats
    contact_ratio: Floats
    factors: GeometryFactors
    sliding: Sliding
    plastic: PlasticForm | None
    iso: IsoForm | None
    undercut_is_rated: Bools
    tips_bear_hardening: Bools

    def overlap_ratio(self, module_mm: Floats, face_width_mm: Floats, herringbone: bool = False) -> Floats:
        """Return the overlap ratio, of one half of a herringbone."""
        if self.factors.helical is None:
            return 0.0
        helices = 2 if herringbone else 1
        return self.overlap_per_module * face_width_mm / (module_mm * helices)


@dataclass(frozen=True)
class MeshLoad:
    """The size of a mesh and what it carries. Pairs are in the order of the service's materials."""

    module_mm: Floats
    face_width_mm: Floats
    overlap_ratio: Floats
    tangential_n: Floats
    velocity_m_s: Floats
    cycles: Pair
    reversed_bending: Pair
    load_sharing: Floats


@quiet
def tooth_form(mesh: Mesh, service: Service) -> ToothForm:
    """Return the part of the rating that is the same at every module, width and load."""
    swapped = np.False_ if service.in_mesh_order else ~mesh.internal & np.greater(*mesh.teeth)
    teeth = mesh.teeth[0], choose(mesh.teeth[1] > RACK_TEETH / 2, mesh.teeth[0], np.abs(mesh.teeth[1]))
    has_plastic = any(material.plastic for material in service.materials)
    return ToothForm(
        swapped=swapped,
        teeth=swap_where(swapped, teeth),
        first_diameter=mesh.working_diameters[0],
        first_teeth=mesh.teeth[0],
        pinion_diameter=pinion_diameter(mesh),
        transverse_module=mesh.transverse_module,
        overlap_per_module=mesh.overlap_ratio(1),
        contact_ratio=mesh.contact_ratio,
        factors=geometry_factors(mesh, shigley=service.method == "shigley", swapped=swapped),
        sliding=mesh_sliding(mesh),
        plastic=_plastic_form(mesh, swapped) if has_plastic else None,
        iso=iso_form(mesh, swapped, service),
        undercut_is_rated=_undercut_is_rated(mesh),
        tips_bear_hardening=_tips_bear_hardening(mesh, swapped, service),
    )


def _plastic_form(mesh: Mesh, swapped: Bools) -> PlasticForm:
    zone = zone_factor_squared(mesh) * (1 + 1 / mesh.tooth_ratio)
    return PlasticForm(swap_where(swapped, tip_load_root_factors(mesh)), zone, np.degrees(np.abs(mesh.helix_rad)))


def _undercut_is_rated(mesh: Mesh) -> Bools:
    """Return where J is known: from the chart, or from the real form of generated teeth."""
    return mesh.system.generated | (np.minimum(*equally_undercut_teeth(mesh)) >= FEWEST_CHARTED_TEETH - 1e-6)


def advised_tip_thickness(service: Service, hardened: bool = True) -> float:
    """Return the least thickness of a tooth's tip, in modules."""
    return service.min_tip_thickness or (MIN_HARDENED_TIP_THICKNESS if hardened else MIN_TIP_THICKNESS)


def _tips_bear_hardening(mesh: Mesh, swapped: Bools, service: Service) -> Bools:
    """Return where shift has not left a surface-hardened tip too thin."""
    if not np.any(mesh.shifted):
        return np.True_
    least = advised_tip_thickness(service)
    thick = both(lambda tip, x: (tip >= least) | (x <= 0), tip_thickness(mesh), mesh.shift)
    fine = both(
        lambda ok, material: ok | (not material.surface_hardened), swap_where(swapped, thick), service.materials
    )
    return fine[0] & fine[1]


def load_cycles(first_speed_rpm: Floats, turns: Pair, service: Service) -> Pair:
    """Return each member's load cycles, from how often a tooth is loaded in a turn of the first member."""
    given = service.factors.get("cycles")
    if isinstance(given, tuple):
        return given
    first_turns = 60 * service.life_h * np.abs(first_speed_rpm) if given is None else given / np.maximum(*turns)
    return first_turns * turns[0], first_turns * turns[1]
