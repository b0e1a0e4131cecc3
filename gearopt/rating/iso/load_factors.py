"""ISO 6336-1: how errors, stiffness and speed raise the load. Deviations are in µm."""

from collections.abc import Callable

import numpy as np

from gearopt.arrays import Array, Floats
from gearopt.gears.cylindrical import RACK_TEETH
from gearopt.rating.iso.classes import MaterialClass
from gearopt.rating.iso.sheet import Sheet

# An ISO 1328 class and the AGMA quality number of about the same accuracy add up to this.
CLASS_PLUS_QUALITY = 17
_RESONANCE_ENDS, _SUPERCRITICAL = 1.15, 1.5


def write_load_factors(sheet: Sheet) -> None:
    """Write Kv, KHβ, KFβ, KHα and KFα, and the steps to them."""
    _tolerances(sheet)
    _stiffness(sheet)
    _dynamic_factor(sheet)
    _face_factors(sheet)
    _transverse_factors(sheet)


def _tolerances(sheet: Sheet) -> None:
    """ISO 1328-1:2013. A rack is made as well as its pinion."""
    grade = sheet.put("class", CLASS_PLUS_QUALITY - sheet.service.quality)
    sheet.assume("tolerance classes run from 1 to 11", (grade >= 1) & (grade <= 11))
    diameter, module = np.abs(sheet.diameters_mm), sheet.module_mm
    diameter = np.where(np.array(sheet.mesh.teeth) >= RACK_TEETH, diameter.min(), diameter)
    scale = np.sqrt(2) ** (grade - 5)
    sheet.put("fpT", _as_tabled(scale * (0.001 * diameter + 0.4 * module + 5)))
    sheet.put("ffalpha", _as_tabled(scale * (0.55 * module + 5)))
    sheet.put("fHbeta", _as_tabled(scale * (0.05 * np.sqrt(diameter) + 0.35 * np.sqrt(sheet.helix_width_mm) + 4)))


def _as_tabled(tolerance: Array) -> Array:
    step = np.select([tolerance > 10, tolerance >= 5], [1, 0.5], 0.1)
    return np.floor(tolerance / step + 0.5) * step


def _stiffness(sheet: Sheet) -> None:
    mesh, system = sheet.mesh, sheet.mesh.system
    virtual_teeth = [teeth if teeth > 0 else np.inf for teeth in mesh.virtual_teeth]
    (z1, x1), (z2, x2) = sorted(zip(virtual_teeth, mesh.shift, strict=True))
    flexibility = (
        0.04723 + 0.15551 / z1 + 0.25791 / z2
        - x1 * (0.00635 + 0.11654 / z1) - x2 * (0.00193 + 0.24188 / z2)
        + 0.00529 * x1**2 + 0.00182 * x2**2
    )  # fmt: skip
    rack = (1 + 0.5 * (1.2 - system.dedendum)) * (1 - 0.02 * (20 - system.pressure_angle_deg))
    modulus = 2 / sum(1 / material.elastic_modulus_mpa for material in sheet.materials) / 206_000
    light_load = min(1, sheet.unit_load / 100) ** 0.25
    single = 0.8 / flexibility * sheet.put("CR", 1) * rack * np.cos(mesh.helix_rad) * modulus * light_load
    in_mesh = sheet.put("cgammaalpha", sheet.put("c'", single) * (0.75 * sheet["epsalpha"] + 0.25))
    sheet.put("cgammabeta", 0.85 * in_mesh)
    sheet.assume("stiffness holds for shifts that add up to between −0.5 and 2", -0.5 <= x1 + x2 <= 2)


def _run_in(
    sheet: Sheet, deviation: Floats, allowance: Callable[..., float] = MaterialClass.profile_running_in
) -> Floats:
    """Return what is left of a deviation after running in."""
    worn = sheet.each(lambda kind, strength: allowance(kind, deviation, strength, sheet["v"]), sheet["sigmaHlim"])
    return deviation - worn.mean()


def _base_pitch_deviation(sheet: Sheet) -> Floats:
    return sheet["fpT"].max() * np.cos(sheet.mesh.transverse_pressure_angle_rad)


def _resonance_ratio(sheet: Sheet) -> Floats:
    mesh = sheet.mesh
    mean = np.add(mesh.outside_diameters, mesh.root_diameters) / 2
    density = np.array([material.density_kg_m3 * 1e-9 for material in sheet.materials])
    masses = np.pi / 8 * density * (sheet.module_mm * mean**2 / mesh.base_diameters) ** 2
    reduced_mass = sheet.put("mred", 1 / np.sum(1 / masses))
    tooth_frequency_hz = 1000 * sheet["v"] / (mesh.transverse_pitch * sheet.module_mm)
    natural_frequency_hz = 1000 * np.sqrt(sheet["cgammaalpha"] / reduced_mass) / (2 * np.pi)
    return sheet.put("N", tooth_frequency_hz / natural_frequency_hz)


def _dynamic_factor(sheet: Sheet) -> None:
    speed, load = _resonance_ratio(sheet), sheet.unit_load
    per_deflection = sheet["c'"] / load
    pitch = sheet.put("Bp", per_deflection * _run_in(sheet, _base_pitch_deviation(sheet)))
    profile = sheet.put("Bf", per_deflection * _run_in(sheet, sheet["ffalpha"].max()))
    # Unrelieved tips wear a little relief of their own.
    relief_um = sheet.put("Ca", np.mean((sheet["sigmaHlim"] / 97 - 18.45) ** 2 / 18 + 1.5))
    relief = sheet.put("Bk", abs(1 - per_deflection * relief_um) if sheet["class"].max() <= 5 else 1)
    c1, c2, c3, c4, c5, c6, c7 = dynamic_constants(sheet["epsalpha"] + sheet["epsbeta"])
    resonance_starts = 0.5 + 0.35 * np.sqrt(min(1, load / 100))
    if speed <= resonance_starts:
        factor = 1 + speed * (c1 * pitch + c2 * profile + c3 * relief)
    else:
        in_resonance, beyond = 1 + c1 * pitch + c2 * profile + c4 * relief, c5 * pitch + c6 * profile + c7
        factor = np.interp(speed, (_RESONANCE_ENDS, _SUPERCRITICAL), (in_resonance, beyond))
    sheet.put("Kv", factor)
    sheet.assume("asks that the mesh runs clear of its resonance", not resonance_starts < speed <= _RESONANCE_ENDS)


def dynamic_constants(total_contact_ratio: float) -> tuple[float, ...]:
    """Return Cv1 to Cv7."""
    e = total_contact_ratio
    c7 = 0.875 + 0.125 * np.sin(np.pi * (np.clip(e, 1.5, 2.5) - 2))
    if e <= 2:
        return 0.32, 0.34, 0.23, 0.90, 0.47, 0.47, c7
    return (0.32, 0.57 / (e - 0.3), 0.096 / (e - 1.56), (0.57 - 0.05 * e) / (e - 1.44), 0.47, 0.12 / (e - 1.74), c7)


def _face_factors(sheet: Sheet) -> None:
    """Method C, for a pinion midway between its bearings."""
    mesh, load, slope = sheet.mesh, sheet.unit_load * sheet["Kv"], sheet["fHbeta"]
    deflection = sheet.put("fsh", 0.023 * load * (sheet.face_width_mm / np.abs(sheet.diameters_mm).min()) ** 2)
    manufacture = sheet.put("fma", np.hypot(*slope))
    combined = 1.33 * sheet.put("B1", 1) * deflection + sheet.put("B2", 1) * manufacture
    initial = sheet.put("Fbetax", max(combined, 0.005 * load, 0.5 * slope.max()))
    effective = sheet.put("Fbetay", _run_in(sheet, initial, MaterialClass.helix_running_in))
    tilt = effective * sheet["cgammabeta"] / (2 * load)
    contact = sheet.put("KHbeta", 1 + tilt if tilt < 1 else 2 * np.sqrt(tilt))
    depth_mm = sheet.module_mm * np.subtract(mesh.outside_diameters, mesh.root_diameters).max() / 2
    slenderness = max(3, sheet.helix_width_mm / depth_mm)
    sheet.put("KFbeta", contact ** (slenderness**2 / (1 + slenderness + slenderness**2)))


def _transverse_factors(sheet: Sheet) -> None:
    transverse, total = sheet["epsalpha"], sheet["epsalpha"] + sheet["epsbeta"]
    deviation = _run_in(sheet, max(_base_pitch_deviation(sheet), sheet["ffalpha"].max()))
    if sheet.put("optimum", 0):
        deviation /= 2
    uneven = 0.4 * sheet["cgammaalpha"] * deviation / (sheet.unit_load * sheet["Kv"] * sheet["KHbeta"])
    factor = total / 2 * (0.9 + uneven) if total <= 2 else 0.9 + uneven * np.sqrt(2 * (total - 1) / total)
    # At worst one pair of teeth carries everything.
    sheet.put("KHalpha", max(min(factor, total / (transverse * sheet["Zeps"] ** 2)), 1))
    sheet.put("KFalpha", max(min(factor, total / (0.25 * transverse + 0.75)), 1))
