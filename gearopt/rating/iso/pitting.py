"""ISO 6336-2: contact stress, and the stress at which flanks pit."""

from math import log

import numpy as np

from gearopt.arrays import Floats, Pair, choose
from gearopt.gears.cylindrical import both
from gearopt.rating.agma_factors import elastic_coefficient
from gearopt.rating.iso.floors import MOST_HELICAL_SINGLE_PAIR
from gearopt.rating.iso.sheet import Sheet
from gearopt.rating.service import Estimate
from gearopt.rating.shared_factors import contact_ratio_factor_squared

DEFAULT_VISCOSITY_MM2_S = 220
RZ_PER_RA = 6
_UNMODIFIED_FLANKS = 1.2


def write_flank_strength(sheet: Sheet, log_cycles: Pair) -> Pair:
    """Write σHG. Return the logarithm of each member's static strength over that at the knee of its life curve."""
    curves = both(lambda kind: kind.pitting_life, sheet.classes)
    strength = sheet.put("sigmaHlim", both(lambda each: each.contact_mpa, sheet.strengths))
    life = sheet.put("ZNT", both(lambda curve, cycles: curve.factor(cycles), curves, log_cycles))
    # The film and work hardening matter in fatigue only, and fade out towards the static strength.
    share = both(lambda curve, cycles: 1 - curve.static_share(cycles), curves, log_cycles)
    film, full_hardening = _film_factors(sheet), _work_hardening(sheet)
    hardening = sheet.put("ZW", both(pow, full_hardening, share))
    sheet.put("sigmaHG", both(lambda s, z, w, part: s * z * w * film**part, strength, life, hardening, share))
    fading = (1.0, 1.0) if "CH" in sheet.service.factors else full_hardening
    log_film = np.log(film)
    return both(lambda curve, zw: log(curve.static_factor) - np.log(zw) - log_film, curves, fading)


def write_nominal_contact_stress(sheet: Sheet) -> None:
    """Write σH0, the stress at the pitch point of perfect gears."""
    form = sheet.form
    factors = (
        sheet.put("ZH", form.zone)
        * sheet.put("ZE", elastic_coefficient(sheet.service.materials))
        * sheet.put("Zeps", np.sqrt(contact_ratio_factor_squared(sheet["epsalpha"], sheet.overlap)))
        * sheet.put("Zbeta", 1 / np.sqrt(form.cos_helix))
    )
    sheet.put("sigmaH0", factors * np.sqrt(sheet["Ft"] * form.curvature_sum / (sheet.face_width_mm * sheet.module_mm)))


def write_pitting_safety(sheet: Sheet) -> None:
    """Write σH and SH."""
    load = sheet["KA"] * sheet["Kgamma"] * sheet["Kv"] * sheet["KHbeta"] * sheet["KHalpha"]
    at_pitch_point = sheet["sigmaH0"] * np.sqrt(load)
    stress = sheet.put("sigmaH", both(lambda factor: factor * at_pitch_point, _single_pair_factors(sheet)))
    sheet.put("SH", both(np.divide, sheet["sigmaHG"], stress))


def _single_pair_factors(sheet: Sheet) -> Pair:
    """Return ZB and ZD, which give way to one factor for helical flanks as the overlap grows."""
    spur, overlap, estimate = sheet.form.single_pair, sheet.overlap, sheet.service.estimate
    if not sheet.is_helical:
        return sheet.put("ZBD", spur)
    helical = np.sqrt(sheet.put("fZCa", _UNMODIFIED_FLANKS))
    if estimate is Estimate.ROUGH_FLOOR:
        return sheet.put("ZBD", both(lambda own: np.fmin(own, helical), spur))
    if estimate is Estimate.FLOOR:
        spur = both(lambda own: np.fmin(own, MOST_HELICAL_SINGLE_PAIR), spur)
    return sheet.put("ZBD", both(lambda own: choose(overlap == 1, helical, own + overlap * (helical - own)), spur))


def _film_factors(sheet: Sheet) -> Floats:
    """Return ZL Zv ZR. The weaker material sets how much they matter."""
    strength = min(sheet["sigmaHlim"])
    c = min(max(strength / 4375 + 0.6357, 0.83), 0.91)
    viscosity = sheet.put("nu40", DEFAULT_VISCOSITY_MM2_S)
    roughness = sum(sheet.put("Rz", RZ_PER_RA * sheet.service.roughness_um)) / 2
    # The roughness counts in proportion to the cube root of the flanks' curvature.
    log_smoothness = log(3 / roughness) + np.log(sheet.form.relative_radius * sheet.module_mm / 10) / 3
    return (
        sheet.put("ZL", c + 4 * (1 - c) / (1.2 + 134 / viscosity) ** 2)
        * sheet.put("Zv", c + 0.02 + 2 * (0.98 - c) / np.sqrt(0.8 + 32 / sheet["v"]))
        * sheet.put("Zrough", np.exp(log_smoothness * min(max(0.32 - 0.0002 * strength, 0.08), 0.15)))
    )


def _work_hardening(sheet: Sheet) -> Pair:
    """Return ZW, above 1 for through-hardened steel that runs against a smooth surface-hardened pinion."""

    def of_member(gear: int) -> Floats:
        pinion, form = 1 - gear, sheet.form
        hard, soft = sheet.service.materials[pinion], sheet.service.materials[gear]
        if not (hard.surface_hardened and soft.treatment == "through-hardened" and soft.hardness_hb):
            return 1.0
        rz, film = sheet["Rz"], sheet["nu40"] * sheet["v"] / 1500
        radius_mm = form.relative_radius * sheet.module_mm
        roughness = rz[pinion] * (rz[pinion] / rz[gear]) ** 0.66 * (10 / radius_mm / film) ** 0.33
        by_hardness = 1.2 - (np.clip(soft.hardness_hb, 130, 470) - 130) / 1700
        is_larger = form.diameters[1] >= form.diameters[0] if gear else form.diameters[0] > form.diameters[1]
        return choose(is_larger, np.maximum(by_hardness * (3 / np.clip(roughness, 3, 16)) ** 0.15, 1), 1.0)

    return of_member(0), of_member(1)
