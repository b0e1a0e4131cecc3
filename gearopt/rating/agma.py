"""Bending and pitting of metal spur and helical gears by AGMA 2001, in Shigley's arrangement."""

from collections.abc import Iterator
from math import inf

import numpy as np

from gearopt.arrays import Bools, Floats
from gearopt.gears.cylindrical import both
from gearopt.rating import agma_factors as agma
from gearopt.rating.material import Strength
from gearopt.rating.result import Factor, Rating
from gearopt.rating.service import FACTOR_NAMES, QUALITY_RANGE, Service
from gearopt.rating.tooth_form import MeshLoad, ToothForm

_NOT_RATED = Strength(inf, inf)
LONG_LIFE_NOTE = "AGMA's life curves end at 1e10 cycles; they are continued downwards beyond that"


def rate_metal(form: ToothForm, load: MeshLoad, service: Service) -> Rating:
    """Return the rating of the metal members of a mesh."""
    given, each = service.factor, service.member_factor
    module, width, pinion_mm = load.module_mm, load.face_width_mm, form.pinion_diameter * load.module_mm

    ko = given("Ko", service.overload)
    kv = given("Kv", agma.dynamic_factor(load.velocity_m_s, service.quality))
    cpf = given("Cpf", agma.proportion_factor(width, pinion_mm))
    cma = given("Cma", agma.alignment_factor(width, service.enclosure))
    km = given("Km", 1 + cpf * (given("Cmc", 1) * given("Cpm", 1)) + cma * (given("Cmc", 1) * given("Ce", 1)))
    ks, kb = each("Ks", _size_factors(form, load, service)), each("KB", (1.0, 1.0))
    i, j = form.factors.at(load.overlap_ratio)
    i, j = given("I", i), each("J", j)
    cp, cf = given("Cp", agma.elastic_coefficient(service.materials)), given("Cf", 1.0)

    line_load = load.tangential_n * kv * km * (ko * load.load_sharing) / width
    root_load = line_load / (module * form.transverse_module)
    root_mpa = both(lambda size, rim, form_j: root_load * (size * rim) / form_j, ks, kb, j)
    pressure = np.sqrt(line_load / (pinion_mm * i))
    contact_mpa = both(lambda size: pressure * (cp * np.sqrt(size * cf)), ks)

    strengths = [material.agma or _NOT_RATED for material in service.materials]
    st = each("St", (strengths[0].bending_mpa, strengths[1].bending_mpa))
    sc = each("Sc", (strengths[0].contact_mpa, strengths[1].contact_mpa))
    lives = both(agma.life_factors, load.cycles, service.materials)
    yn, zn = each("YN", (lives[0][0], lives[1][0])), each("ZN", (lives[0][1], lives[1][1]))
    ch = each("CH", (1.0, agma.hardness_ratio_factor(form.teeth, service)))
    kt, kr = given("KT", 1.0), given("KR", agma.reliability_factor(service.reliability))
    reversal = both(
        lambda flag: np.where(flag, agma.REVERSED_BENDING_STRENGTH, 1.0)[()], load.reversed_bending
    )
    bending = both(lambda s, r, life, stress: s * r / (kt * kr) * life / stress, st, reversal, yn, root_mpa)
    pitting = both(lambda s, h, life, stress: s * h / (kt * kr) * life / stress, sc, ch, zn, contact_mpa)

    def explain() -> Iterator[Factor]:
        yield Factor("overload factor", "Ko", ko)
        yield Factor("dynamic factor", "Kv", kv)
        yield Factor("size factor", "Ks", ks)
        if "Km" not in service.factors:
            yield Factor("pinion proportion factor", "Cpf", cpf)
            yield Factor("mesh alignment factor", "Cma", cma)
            yield from (Factor(FACTOR_NAMES[name], name, given(name, 1.0)) for name in ("Cmc", "Cpm", "Ce"))
        yield Factor("load distribution factor", "Km", km)
        yield Factor("rim thickness factor", "KB", kb)
        yield Factor("bending geometry factor", "J", j)
        yield Factor("bending stress", "σ", root_mpa, "stress")
        yield Factor("bending strength", "St", st, "stress")
        yield Factor("reversed bending factor", "Krev", reversal)
        yield Factor("bending life factor", "YN", yn)
        yield Factor("temperature factor", "KT", kt)
        yield Factor("reliability factor", "KR", kr)
        yield Factor("bending safety", "SF", bending)
        yield Factor("elastic coefficient, √MPa", "Cp", cp)
        yield Factor("surface condition factor", "Cf", cf)
        yield Factor("pitting geometry factor", "I", i)
        yield Factor("contact stress", "σc", contact_mpa, "stress")
        yield Factor("contact strength", "Sc", sc, "stress")
        yield Factor("pitting life factor", "ZN", zn)
        yield Factor("hardness ratio factor", "CH", ch)
        yield Factor("pitting safety", "SH", pitting)

    long_life = any(np.any(cycles > agma.MOST_CHARTED_CYCLES) for cycles in load.cycles)
    validity = _validity(form, load, pinion_mm, service)
    return Rating(service, bending, pitting, validity, explain, notes=(LONG_LIFE_NOTE,) * long_life)


def _size_factors(form: ToothForm, load: MeshLoad, service: Service) -> tuple[Floats, Floats]:
    if service.method != "shigley":
        return 1.0, 1.0
    return both(lambda teeth: agma.shigley_size_factor(teeth, load.module_mm, load.face_width_mm), form.teeth)


def speed_validity(velocity_m_s: Floats, service: Service) -> dict[str, Bools]:
    """Return the range of the dynamic factor, unless the user gave one."""
    if "Kv" in service.factors:
        return {}
    fastest, (coarsest, finest) = agma.max_velocity_m_s(service.quality), QUALITY_RANGE
    return {
        f"Kv holds for quality {coarsest} to {finest}": np.bool_(coarsest <= service.quality <= finest),
        f"Kv holds up to {fastest:.1f} m/s at quality {service.quality}": velocity_m_s <= fastest,
    }


def _validity(form: ToothForm, load: MeshLoad, pinion_mm: Floats, service: Service) -> dict[str, Bools]:
    validity = speed_validity(load.velocity_m_s, service)
    if "Km" not in service.factors:
        widest = np.minimum(2 * pinion_mm, agma.MAX_FACE_WIDTH_MM)
        validity["Km holds for a face of up to two pinion diameters and 40 in"] = load.face_width_mm <= widest
    if "J" not in service.factors:
        validity["J holds for undercut no deeper than a 12-tooth 20° pinion's"] = form.undercut_is_charted
    if service.method == "shigley" and "I" not in service.factors:
        conventional = (load.overlap_ratio <= 1) | (load.overlap_ratio >= 2)
        validity["Shigley's helical I holds for an overlap ratio of 2 or more"] = conventional
    validity["surface-hardened tips must be at least 0.4 modules thick"] = form.tips_bear_hardening
    return validity
