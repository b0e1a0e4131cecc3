"""Bending and pitting of straight bevel gears by AGMA 2003, in Shigley's arrangement."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from math import inf, isclose, log10, pi, radians, sqrt

import numpy as np

from gearopt.arrays import Bools, Floats, Pair
from gearopt.gears.bevel import BevelMesh
from gearopt.gears.cylindrical import both
from gearopt.gears.forces import pitch_line_velocity_m_s, tangential_force_n
from gearopt.gears.involute import quiet
from gearopt.gears.limits import ROUNDING
from gearopt.rating import agma_factors as agma
from gearopt.rating.agma import long_life_notes, short_life_notes, speed_validity
from gearopt.rating.bevel_charts import chart_factors, is_charted
from gearopt.rating.cylindrical import PLASTIC_LIFE_CORNERS, SizedMesh
from gearopt.rating.duty import rate_duty
from gearopt.rating.efficiency import Sliding, loaded_efficiency, mesh_sliding
from gearopt.rating.geometry_factors import geometry_factors
from gearopt.rating.material import Material, Strength
from gearopt.rating.method import Method, sampled_life_curves
from gearopt.rating.result import Factor, Rating, confidence_notes, named_factors, swap_where
from gearopt.rating.service import Service
from gearopt.rating.tooth_form import ToothForm, load_cycles, tooth_form
from gearopt.units.customary import INCH_MM

_CHARTED = "bevel I and J are charted for 20° teeth at 90°, with 13 to 50 on the pinion and 100 on the gear"
# For metals that AGMA 2003 leaves out: the least share that listed ones have of their spur strengths.
_ESTIMATED_SHARES = Strength(0.35, 0.95)
_GREATEST_KL = 2.7
_OVERHUNG_KMB, _KM_PER_SQUARE_INCH = 1.25, 0.0036
_LIFE_CORNERS = (1e3, 1e4, 3e6, 1e10)  # KL and CL are straight between these


@dataclass(frozen=True)
class BevelForm:
    """The size-free columns of a bevel pair. Pairs are in the order of the service's materials."""

    swapped: Bools  # where that is not the mesh's order
    teeth: Pair
    first_teeth: Floats
    cone_distance: Floats
    max_face_width: Floats
    pitting_factor: Floats
    bending_factors: Pair
    charted: Bools  # or in no need of the charts
    virtual_pinion_teeth: Floats
    sliding: Sliding
    virtual: ToothForm | None  # the equivalent spur mesh, which rates plastic gears


@quiet
def bevel_form(mesh: BevelMesh, service: Service) -> BevelForm:
    """Return the part of the rating that is the same at every module, width and load."""
    gear_first = np.greater(*mesh.teeth)
    swapped = gear_first & (not service.in_mesh_order)
    # The charts are read at the 90° pair that has the same equivalent spur mesh.
    small, large = mesh.virtual_mesh.teeth
    slope = np.sqrt(small / np.abs(large))
    pinion = small / np.hypot(1, slope)
    pitting, bending = chart_factors(pinion, pinion / slope)
    if mesh.equal_addenda:
        pitting, bending = _for_equal_addenda(mesh, pitting, bending)
    standard = isclose(mesh.shaft_angle_rad, pi / 2) and isclose(mesh.pressure_angle_rad, radians(20))
    has_plastic = any(material.plastic for material in service.materials)
    needs_no_chart = has_plastic or {"I", "J"} <= service.factors.keys()
    on_the_charts = standard & is_charted(np.minimum(*mesh.teeth), np.maximum(*mesh.teeth))
    virtual = None
    if has_plastic:
        virtual = tooth_form(mesh.virtual_mesh, _pinion_first(service, gear_first))
    return BevelForm(
        swapped=swapped,
        teeth=swap_where(swapped, mesh.teeth),
        first_teeth=mesh.teeth[0],
        cone_distance=mesh.cone_distance,
        max_face_width=mesh.max_face_width,
        pitting_factor=pitting * pinion / np.minimum(*mesh.teeth),
        bending_factors=swap_where(gear_first & ~swapped, bending),
        charted=needs_no_chart | on_the_charts,
        virtual_pinion_teeth=small,
        sliding=mesh_sliding(mesh.virtual_mesh),
        virtual=virtual,
    )


def _for_equal_addenda(mesh: BevelMesh, pitting: Floats, bending: Pair) -> tuple[Floats, Pair]:
    """The charts are for long and short addenda. Take off what the equivalent spur mesh loses without them."""
    equal, charted = (geometry_factors(each.virtual_mesh) for each in (mesh, replace(mesh, equal_addenda=False)))
    bending = both(lambda j, own, other: j * np.fmin(own / other, 1), bending, equal.bending, charted.bending)
    return pitting * np.minimum(equal.pitting / charted.pitting, 1), bending


def _pinion_first(service: Service, gear_first: Bools) -> Service:
    """Return the service of the equivalent spur mesh, whose pinion is always first."""
    if not (service.in_mesh_order and np.all(gear_first)):
        return service
    return replace(service, materials=service.materials[::-1])


def _virtual_load(
    form: BevelForm, module_mm: Floats, face_width_mm: Floats, torque_nm: Floats, speed_rpm: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """Return the module, width, torque and speed of the equivalent spur pinion at the middle of the face."""
    enlarged = form.virtual_pinion_teeth / form.first_teeth
    mean_module_mm = module_mm - face_width_mm / (2 * form.cone_distance)
    return mean_module_mm, face_width_mm, torque_nm * enlarged, speed_rpm / enlarged


def bevel_efficiency(
    form: BevelForm, module_mm: Floats, face_width_mm: Floats, torque_nm: Floats, speed_rpm: Floats, service: Service
) -> Floats:
    """Return the efficiency under a load, as that of the equivalent spur mesh."""
    return loaded_efficiency(
        form.sliding, *_virtual_load(form, module_mm, face_width_mm, torque_nm, speed_rpm), service
    )


def strongest_width_mm(service: Service) -> float:
    """Return the face width beyond which Km grows faster than the face, so that a wider one is weaker."""
    if "Km" in service.factors or any(material.plastic for material in service.materials):
        return inf
    return INCH_MM * sqrt(service.factor("Kmb", _OVERHUNG_KMB) / _KM_PER_SQUARE_INCH)


def _strength(material: Material) -> Strength:
    if material.bevel:
        return material.bevel
    spur, share = material.agma, _ESTIMATED_SHARES
    assert spur is not None
    return Strength(share.bending_mpa * spur.bending_mpa, share.contact_mpa * spur.contact_mpa)


def _life_factors(cycles: Floats, service: Service) -> Pair:
    """Return KL and CL. Shigley's examples use the critical-service line for KL."""
    scale, slope = (1.683, 0.0323) if service.method == "shigley" else agma.LONG_BENDING_LIFE
    bending = agma.life_curve(np.log(cycles), 1e3, 3e6, 0.1192, scale, slope)
    return bending, 3.4822 * np.maximum(cycles, 1e4) ** -0.0602


def _reliability_factor(reliability: float) -> float:
    failures = log10(1 - max(reliability, 0.9))
    return max(0.5 - 0.25 * failures, 0.7 - 0.15 * failures)


@quiet
def rate_bevel(
    form: BevelForm, module_mm: Floats, face_width_mm: Floats, torque_nm: Floats, speed_rpm: Floats, service: Service
) -> Rating:
    """Return the rating of a pair whose first member has this torque and speed, under the service's duty."""
    steady = partial(_rate_steadily, form, module_mm, face_width_mm)
    teeth = (np.minimum(*form.teeth), np.maximum(*form.teeth)) if form.virtual else form.teeth
    method = Method(
        steady,
        life_curves=sampled_life_curves(steady, PLASTIC_LIFE_CORNERS if form.virtual else _LIFE_CORNERS),
        turns=both(lambda z: form.first_teeth / z, teeth),
    )
    return rate_duty(method, torque_nm, speed_rpm, service)


def _rate_steadily(
    form: BevelForm, module_mm: Floats, face_width_mm: Floats, torque_nm: Floats, speed_rpm: Floats, service: Service
) -> Rating:
    cycles = load_cycles(speed_rpm, both(lambda z: form.first_teeth / z, form.teeth), service)
    size_and_load = module_mm, face_width_mm, torque_nm, speed_rpm
    rating = (
        _rate_plastic(form, size_and_load, service)
        if form.virtual
        else _rate_metal(form, size_and_load, cycles, service)
    )
    narrow = face_width_mm <= form.max_face_width * module_mm + ROUNDING
    width_rule = "the bevel rating holds for a face of up to 10 modules and 0.3 of the cone distance"
    return replace(rating, validity={**rating.validity, width_rule: narrow})


def _rate_plastic(form: BevelForm, size_and_load: tuple[Floats, ...], service: Service) -> Rating:
    assert form.virtual is not None
    pinion, gear = np.minimum(*form.teeth), np.maximum(*form.teeth)
    gear_first = form.first_teeth > pinion
    # A real tooth comes round more often than one of the larger, equivalent gear.
    contacts = form.virtual.teeth[0] / pinion, form.virtual.teeth[1] / gear
    # The teeth are taken where the widest face has its middle, so that a wider face is never the weaker.
    module_mm, width_mm, torque_nm, speed_rpm = size_and_load
    widest_mm = np.maximum(width_mm, form.max_face_width * module_mm)
    mean_module_mm, _, torque_nm, speed_rpm = _virtual_load(form, module_mm, widest_mm, torque_nm, speed_rpm)
    service = _pinion_first(service, gear_first)
    mesh = SizedMesh(form.virtual, mean_module_mm, width_mm, contacts_per_turn=contacts)
    rating = mesh.rate_steadily(torque_nm, speed_rpm, service)
    note = "a bevel pair with a plastic gear is rated as its equivalent spur mesh"
    return replace(rating, swapped=gear_first, notes=(*rating.notes, note))


def _rate_metal(form: BevelForm, size_and_load: tuple[Floats, ...], cycles: Pair, service: Service) -> Rating:
    module_mm, width_mm, torque_nm, speed_rpm = size_and_load
    given, each = service.factor, service.member_factor
    width_in = width_mm / INCH_MM
    tangential_n = tangential_force_n(np.abs(torque_nm), form.first_teeth * module_mm)
    velocity_m_s = pitch_line_velocity_m_s(form.first_teeth * module_mm, speed_rpm)

    ko, kv = given("Ko", service.overload), given("Kv", agma.dynamic_factor(velocity_m_s, service.quality))
    km = given("Km", given("Kmb", _OVERHUNG_KMB) + _KM_PER_SQUARE_INCH * width_in**2)
    size = np.maximum(0.4867 + 0.2132 * module_mm / INCH_MM, 0.5)
    ks, cs = each("Ks", (size, size)), given("Cs", np.clip(0.125 * width_in + 0.4375, 0.5, 1))
    i, j = given("I", form.pitting_factor), each("J", form.bending_factors)
    cp, cxc = given("Cp", agma.elastic_coefficient(service.materials)), given("Cxc", 1.5)
    line_load = tangential_n * ko * kv * km / width_mm
    root_mpa = both(lambda k, form_j: line_load * k / (module_mm * form_j), ks, j)
    contact_mpa = cp * np.sqrt(line_load * cs * cxc / (np.minimum(*form.teeth) * module_mm * i))

    first, second = both(_strength, service.materials)
    st = each("St", (first.bending_mpa, second.bending_mpa))
    sc = each("Sc", (first.contact_mpa, second.contact_mpa))
    lives = both(lambda n: _life_factors(n, service), cycles)
    kl, cl = each("YN", (lives[0][0], lives[1][0])), each("ZN", (lives[0][1], lives[1][1]))
    ch = each("CH", (1.0, agma.hardness_ratio_factor(form.teeth, service)))
    kt, kr = given("KT", 1.0), given("KR", _reliability_factor(service.reliability))
    bending = both(lambda s, life, stress: s * life / (kt * kr * stress), st, kl, root_mpa)
    pitting = both(lambda s, life, h: s * life * h / (kt * sqrt(kr) * contact_mpa), sc, cl, ch)

    def explain() -> Iterator[Factor]:
        yield Factor("tangential load at the large end", "Wt", tangential_n, "force")
        yield Factor("pitch-line velocity at the large end", "V", velocity_m_s, "velocity")
        yield Factor("load cycles", "N", cycles)
        yield from named_factors(Ko=ko, Kv=kv, Ks=ks, Km=km, J=j)
        yield Factor("bending stress", "σ", root_mpa, "stress")
        yield from named_factors(St=st, YN=kl, KT=kt, KR=kr)
        yield Factor("bending safety", "SF", bending)
        yield Factor("size factor for pitting", "Cs", cs)
        yield Factor("crowning factor", "Cxc", cxc)
        yield from named_factors(Cp=cp, I=i)
        yield Factor("contact stress", "σc", contact_mpa, "stress")
        yield from named_factors(Sc=sc, ZN=cl, CH=ch)
        yield Factor("pitting safety", "SH", pitting)

    validity = speed_validity(velocity_m_s, service)
    validity[_CHARTED] = form.charted
    estimated = dict.fromkeys(material.name for material in service.materials if not material.bevel)
    notes = [f"{name}: its bevel strengths are estimated from its spur strengths" for name in estimated]
    notes += [*confidence_notes(service.materials), *long_life_notes(cycles)]
    if np.ndim(bending[0]) == 0:
        notes += short_life_notes(bending, kl, (_GREATEST_KL, _GREATEST_KL))
    return Rating(service, bending, pitting, validity, explain, swapped=form.swapped, notes=tuple(notes))
