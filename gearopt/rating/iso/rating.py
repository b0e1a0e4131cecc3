"""Rate one spur, helical or internal mesh by ISO 6336:2019, method B, with face load by method C."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gearopt.arrays import Pair
from gearopt.errors import InputError
from gearopt.gears.cylindrical import RACK_TEETH, Mesh
from gearopt.gears.forces import pitch_line_velocity_m_s, tangential_force_n
from gearopt.gears.involute import quiet
from gearopt.gears.limits import ROUNDING
from gearopt.rating.iso.bending import write_bending_safety
from gearopt.rating.iso.classes import MOST_CYCLES
from gearopt.rating.iso.load_factors import write_load_factors
from gearopt.rating.iso.pitting import write_nominal_contact_stress, write_pitting_safety
from gearopt.rating.iso.sheet import Sheet
from gearopt.rating.iso.symbols import LINES, SETTABLE, SHARED_KEYS
from gearopt.rating.result import Factor, Rating, confidence_notes, swap_where
from gearopt.rating.service import Service
from gearopt.rating.tooth_form import load_cycles

ISO_RELIABILITY = 0.99


def covers_materials(service: Service) -> bool:
    """Tell whether ISO 6336 has strengths for both materials. It has none for bronze or plastics."""
    return all(material.iso and material.iso_class for material in service.materials)


@quiet
def rate_iso(
    mesh: Mesh,
    module_mm: float,
    face_width_mm: float,
    torque_nm: float,
    speed_rpm: float,
    service: Service,
    *,
    herringbone: bool = False,
    reversed_bending: Pair = (False, False),
    contacts_per_turn: Pair = (1, 1),
    load_sharing: float = 1.0,
) -> Rating:
    """Return the rating of one mesh whose first member has this torque and speed. Pairs are in its order.

    >>> rating = rate_iso(Mesh((20, 60)), 3, 36, 100, 1450, Service(method="iso"))
    >>> round(float(rating.factor("Ft")))
    3333
    """
    if not covers_materials(service):
        names = " on ".join(dict.fromkeys(material.name for material in service.materials))
        raise InputError(f"ISO 6336 rates steel and iron only, not {names}. Use --rating agma.")
    swapped = not (service.in_mesh_order or mesh.internal) and mesh.teeth[0] > mesh.teeth[1]
    helix_width_mm = face_width_mm / 2 if herringbone else face_width_mm
    sheet = Sheet(_reversed(mesh) if swapped else mesh, module_mm, face_width_mm, helix_width_mm, service)

    diameter_mm = np.float64(mesh.pitch_diameters[0] * module_mm)
    sheet.put("Ft", tangential_force_n(abs(torque_nm), diameter_mm))
    sheet.put("v", pitch_line_velocity_m_s(diameter_mm, speed_rpm))
    sheet.put("NL", load_cycles(speed_rpm, swap_where(swapped, _turns(mesh, contacts_per_turn)), service))
    sheet.put("KA", service.overload)
    sheet.put("Kgamma", load_sharing)
    _write_mesh(sheet)
    write_nominal_contact_stress(sheet)
    write_load_factors(sheet)
    write_pitting_safety(sheet)
    write_bending_safety(sheet, swap_where(swapped, reversed_bending))
    return Rating(
        service,
        bending=tuple(sheet["SF"]),
        pitting=tuple(sheet["SH"]),
        validity=sheet.validity,
        explain=lambda: _explain(sheet),
        swapped=swapped,
        notes=(*confidence_notes(service.materials), *_notes(sheet)),
    )


def _reversed(mesh: Mesh) -> Mesh:
    tips = mesh.tip_diameters and mesh.tip_diameters[::-1]
    return replace(mesh, teeth=mesh.teeth[::-1], shift=mesh.shift[::-1], tip_diameters=tips)


def _turns(mesh: Mesh, contacts_per_turn: Pair) -> Pair:
    """Return how often a tooth is loaded in a turn of the first member; a rack's as often as its pinion's."""
    mate_turns = 1 if mesh.teeth[1] >= RACK_TEETH else 1 / abs(mesh.tooth_ratio)
    return contacts_per_turn[0], contacts_per_turn[1] * mate_turns


def _write_mesh(sheet: Sheet) -> None:
    mesh = sheet.mesh
    contact_ratio = sheet.put("epsalpha", mesh.contact_ratio)
    sheet.put("epsbeta", mesh.overlap_ratio(sheet.helix_width_mm / sheet.module_mm))
    sheet.put("sigmaHlim", [strength.contact_mpa for strength in sheet.strengths])
    sheet.assume("holds for a transverse contact ratio from 1 to 2.5", 1 <= contact_ratio <= 2.5)
    sheet.assume("holds for pressure angles from 15° to 25°", 15 <= mesh.system.pressure_angle_deg <= 25)
    sheet.assume("holds for helix angles up to 30°", abs(np.degrees(mesh.helix_rad)) <= 30 + ROUNDING)
    sheet.assume("life factors hold up to 1e10 cycles", sheet["NL"] <= MOST_CYCLES)
    sheet.assume("strengths hold for a reliability up to 0.99", sheet.service.reliability <= ISO_RELIABILITY)


def _explain(sheet: Sheet) -> Iterator[Factor]:
    for symbol, value in sheet.lines.items():
        line = LINES[symbol]
        yield Factor(line.name, symbol, tuple(value) if line.per_member else value, line.kind)


def _notes(sheet: Sheet) -> Iterator[str]:
    given = sheet.service.factors
    if "class" not in given:
        yield (
            f"ISO 6336 assumes tolerance class {sheet['class'][0]:g}, from quality {sheet.service.quality}; "
            "set another with --factor class=N"
        )
    if unused := [name for name in given if name not in {*SETTABLE, *SHARED_KEYS.values(), "cycles"}]:
        yield f"ISO 6336 has no use for {', '.join(unused)}"
