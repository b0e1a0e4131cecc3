"""ISO 6336-2: contact stress, and the stress at which flanks pit."""

import numpy as np

from gearopt.arrays import Array, Floats
from gearopt.rating.agma_factors import elastic_coefficient
from gearopt.rating.iso.sheet import Sheet
from gearopt.rating.shared_factors import contact_ratio_factor_squared, zone_factor_squared

DEFAULT_VISCOSITY_MM2_S = 220
RZ_PER_RA = 6
_UNMODIFIED_FLANKS = 1.2


def write_nominal_contact_stress(sheet: Sheet) -> None:
    """Write σH0, the stress at the pitch point of perfect gears."""
    mesh, contact_ratio, overlap = sheet.mesh, sheet["epsalpha"], sheet.overlap
    factors = (
        sheet.put("ZH", np.sqrt(zone_factor_squared(mesh)))
        * sheet.put("ZE", elastic_coefficient(sheet.materials))
        * sheet.put("Zeps", np.sqrt(contact_ratio_factor_squared(contact_ratio, overlap)))
        * sheet.put("Zbeta", 1 / np.sqrt(np.cos(mesh.helix_rad)))
    )
    sheet.put("sigmaH0", factors * np.sqrt(sheet["Ft"] / sheet.face_width_mm * np.sum(1 / sheet.diameters_mm)))


def write_pitting_safety(sheet: Sheet) -> None:
    """Write σH, σHG and SH."""
    load = sheet["KA"] * sheet["Kgamma"] * sheet["Kv"] * sheet["KHbeta"] * sheet["KHalpha"]
    stress = sheet.put("sigmaH", _single_pair_factors(sheet) * sheet["sigmaH0"] * np.sqrt(load))
    life = sheet.put("ZNT", sheet.each(lambda kind, cycles: kind.pitting_life.factor(cycles), sheet["NL"]))
    # The film and work hardening matter in fatigue only, and fade out towards the static strength.
    share = sheet.each(lambda kind, cycles: kind.pitting_life.fatigue_share(cycles), sheet["NL"])
    film = _film_factors(sheet) ** share
    hardening = sheet.put("ZW", _work_hardening(sheet) ** share)
    sheet.put("SH", sheet.put("sigmaHG", sheet["sigmaHlim"] * life * film * hardening) / stress)


def _pitch_curvatures(sheet: Sheet) -> Array:
    """Return the flanks' radii of curvature at the pitch point, in modules."""
    return np.multiply(sheet.mesh.base_diameters, np.tan(sheet.mesh.working_pressure_angle_rad) / 2)


def _single_pair_factors(sheet: Sheet) -> Array:
    """Return ZB and ZD, which move the stress to each member's lowest point of single contact."""
    mesh = sheet.mesh
    own = np.subtract(mesh.tip_curvatures, mesh.base_pitch)
    spur = np.sqrt(_pitch_curvatures(sheet).prod() / (own * (mesh.line_of_action - own)))
    spur = np.where(np.array(mesh.teeth) < 0, 1, np.maximum(spur, 1))
    helical = np.sqrt(sheet.put("fZCa", _UNMODIFIED_FLANKS)) if sheet.overlap else 1
    return sheet.put("ZBD", helical if sheet.overlap == 1 else spur + sheet.overlap * (helical - spur))


def _relative_curvature_mm(sheet: Sheet) -> Floats:
    return sheet.module_mm / np.sum(1 / _pitch_curvatures(sheet))


def _film_factors(sheet: Sheet) -> Floats:
    """Return ZL Zv ZR. The weaker material sets how much they matter."""
    strength = sheet["sigmaHlim"].min()
    c = np.clip(strength / 4375 + 0.6357, 0.83, 0.91)
    viscosity = sheet.put("nu40", DEFAULT_VISCOSITY_MM2_S)
    roughness = sheet.put("Rz", RZ_PER_RA * sheet.service.roughness_um).mean()
    relative_roughness = roughness * np.cbrt(10 / _relative_curvature_mm(sheet))
    return (
        sheet.put("ZL", c + 4 * (1 - c) / (1.2 + 134 / viscosity) ** 2)
        * sheet.put("Zv", c + 0.02 + 2 * (0.98 - c) / np.sqrt(0.8 + 32 / sheet["v"]))
        * sheet.put("Zrough", (3 / relative_roughness) ** np.clip(0.32 - 0.0002 * strength, 0.08, 0.15))
    )


def _work_hardening(sheet: Sheet) -> Array:
    """Return ZW, above 1 for through-hardened steel that runs against a smooth surface-hardened pinion."""
    factors = np.ones(2)
    pinion, gear = np.argsort(np.abs(sheet.mesh.teeth), kind="stable")
    soft = sheet.materials[gear]
    if sheet.materials[pinion].surface_hardened and soft.treatment == "through-hardened" and soft.hardness_hb:
        rz, film = sheet["Rz"], sheet["nu40"] * sheet["v"] / 1500
        roughness = rz[pinion] * (rz[pinion] / rz[gear]) ** 0.66 * (10 / _relative_curvature_mm(sheet) / film) ** 0.33
        by_hardness = 1.2 - (np.clip(soft.hardness_hb, 130, 470) - 130) / 1700
        factors[gear] = max(1, by_hardness * (3 / np.clip(roughness, 3, 16)) ** 0.15)
    return factors
