"""ISO 6336-3: tooth root stress, and the stress at which roots crack."""

import numpy as np

from gearopt.arrays import Floats, Pair
from gearopt.gears.cylindrical import thinning_shift
from gearopt.rating.agma_factors import REVERSED_BENDING_STRENGTH
from gearopt.rating.iso.classes import BENDING_KNEE_CYCLES, MaterialClass
from gearopt.rating.iso.sheet import Sheet
from gearopt.rating.root_section import (
    RootSection,
    hobbed_fillet,
    loaded_section,
    ring_cutter,
    shaped_ring_fillet,
    virtual_tip_diameters,
)

DEFAULT_ROOT_ROUGHNESS_UM = 20
# σFlim is quoted for a test gear with this stress correction factor.
_TEST_GEAR_YS = 2


def write_bending_safety(sheet: Sheet, reversed_bending: Pair) -> None:
    """Write σF, σFG and SF."""
    helix_deg = min(abs(np.degrees(sheet.mesh.helix_rad)), 30)
    shape = (
        _form_factors(sheet)
        * sheet.put("Ybeta", (1 - sheet.overlap * helix_deg / 120) / np.cos(np.radians(helix_deg)) ** 3)
        * sheet.put("YB", 1)
    )
    nominal = sheet.put("sigmaF0", sheet["Ft"] / (sheet.face_width_mm * sheet.module_mm) * shape)
    load = sheet["KA"] * sheet["Kgamma"] * sheet["Kv"] * sheet["KFbeta"] * sheet["KFalpha"]
    stress = sheet.put("sigmaF", nominal * load)
    sheet.put("SF", _root_strength(sheet, reversed_bending) / stress)


def _form_factors(sheet: Sheet) -> Floats:
    """Return YF YS, for the load at the outer point of single contact."""
    contact_ratio = sheet["epsalpha"] / np.cos(sheet.mesh.base_helix_rad) ** 2
    # A tooth thinned by some amount is one of a pair with twice that backlash.
    thinned = thinning_shift(2 * sheet.put("thinning", 0) / sheet.module_mm, sheet.mesh.system)
    shifts = np.add(sheet.mesh.shift, thinned)
    sections = [_root_section(sheet, member, shifts[member], contact_ratio - 1) for member in (0, 1)]
    sheet.put("den", [sheet.module_mm * root.load_diameter for root in sections])
    sheet.put("alphaFen", [np.degrees(root.load_angle_rad) for root in sections])
    sheet.put("sFn", [sheet.module_mm * root.fillet.thickness for root in sections])
    sheet.put("rhoF", [sheet.module_mm * root.fillet.radius for root in sections])
    sheet.put("hFe", [sheet.module_mm * root.arm for root in sections])
    notch = sheet.put("qs", [root.notch for root in sections])
    sheet.assume("root stress holds for a notch parameter from 1 to 8", (notch >= 1) & (notch < 8))
    sharing = sheet.put("feps", _load_distribution(contact_ratio, sheet.overlap))
    form = sheet.put("YF", [sharing * root.form_factor for root in sections])
    return form * sheet.put("YS", [root.stress_correction for root in sections])


def _root_section(sheet: Sheet, member: int, shift: float, pitches_down: float) -> RootSection:
    mesh, teeth = sheet.mesh, sheet.mesh.virtual_teeth[member]
    if teeth < 0:
        cutter_teeth, tip_radius = ring_cutter(teeth)
        cutter = sheet.put("z0", cutter_teeth), sheet.put("rho0", tip_radius)
        fillet = shaped_ring_fillet(teeth, shift, mesh.system, *cutter)
    else:
        fillet = hobbed_fillet(teeth, shift, mesh.system)
    return loaded_section(fillet, teeth, shift, virtual_tip_diameters(mesh)[member], pitches_down, mesh.system)


def _load_distribution(virtual_contact_ratio: float, overlap: float) -> Floats:
    """Return fε, new in the 2019 edition."""
    if virtual_contact_ratio < 2:
        return np.sqrt(1 - overlap + overlap / virtual_contact_ratio)
    return np.sqrt((1 - overlap) / 2 + overlap / virtual_contact_ratio) if overlap else 0.7


def _root_strength(sheet: Sheet, reversed_bending: Pair) -> Floats:
    strength = sheet.put("sigmaFlim", [strength.bending_mpa for strength in sheet.strengths])
    yields = [material.yield_mpa for material in sheet.materials]
    slip = sheet.put("slip", sheet.each(MaterialClass.slip_layer, yields))
    roughness = sheet.put("RzF", DEFAULT_ROOT_ROUGHNESS_UM)
    factors = (
        sheet.put("YNT", sheet.each(lambda kind, cycles: kind.bending_life.factor(cycles), sheet["NL"]))
        * sheet.put("Ydelta", (1 + np.sqrt(slip * (1 + 2 * sheet["qs"]) / 5)) / (1 + np.sqrt(1.2 * slip)))
        * sheet.put("YR", sheet.each(MaterialClass.surface_factor, roughness))
        * sheet.put("YX", sheet.each(lambda kind: kind.size_factor(sheet.module_mm)))
        * sheet.put("YM", np.where(reversed_bending, REVERSED_BENDING_STRENGTH, 1))
    )
    sheet.assume("root strength holds for a root roughness Rz up to 40 µm", roughness <= 40)
    sheet.assume(
        "root strength holds from 3 million cycles, and is approximate below", sheet["NL"] >= BENDING_KNEE_CYCLES
    )
    return sheet.put("sigmaFG", _TEST_GEAR_YS * strength * factors)
