"""Bending and pitting of metal spur and helical gears by AGMA 2001, in Shigley's arrangement."""

from collections.abc import Iterator
from math import inf

import numpy as np

from gearopt.arrays import Bools, Floats, Pair, choose
from gearopt.gears.cylindrical import both
from gearopt.gears.limits import ROUNDING
from gearopt.rating import agma_factors as agma
from gearopt.rating.material import Strength
from gearopt.rating.result import Factor, Rating, named_factors
from gearopt.rating.service import QUALITY_RANGE, Service
from gearopt.rating.tooth_form import MeshLoad, ToothForm, advised_tip_thickness

_NOT_RATED = Strength(inf, inf)
# Teeth should survive this many times their load once. Only a life factor above the second can keep them from it.
_WANTED_RESERVE, _SHORT_LIFE_FACTOR = 2.0, 1.05
_LARGE_MODULE_MM = 5


def rate_metal(form: ToothForm, load: MeshLoad, service: Service) -> Rating:
    """Return the rating of the metal members of a mesh."""
    given, each = service.factor, service.member_factor
    module, width, pinion_mm = load.module_mm, load.face_width_mm, form.pinion_diameter * load.module_mm

    ko = given("Ko", service.overload)
    kv = given("Kv", agma.dynamic_factor(load.velocity_m_s, service.quality))
    cpf = given("Cpf", agma.proportion_factor(width, pinion_mm))
    cma = given("Cma", agma.alignment_factor(width, service.enclosure))
    cmc, cpm, ce = given("Cmc", 1.0), given("Cpm", 1.0), given("Ce", 1.0)
    km = given("Km", 1 + cpf * (cmc * cpm) + cma * (cmc * ce))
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
    reversal = both(lambda flag: choose(flag, agma.REVERSED_BENDING_STRENGTH, 1.0), load.reversed_bending)
    bending = both(lambda s, r, life, stress: s * r / (kt * kr) * life / stress, st, reversal, yn, root_mpa)
    pitting = both(lambda s, h, life, stress: s * h / (kt * kr) * life / stress, sc, ch, zn, contact_mpa)

    def explain() -> Iterator[Factor]:
        yield from named_factors(Ko=ko, Kv=kv, Ks=ks)
        if "Km" not in service.factors:
            yield from named_factors(Cmc=cmc, Cpf=cpf, Cpm=cpm, Cma=cma, Ce=ce)
        yield from named_factors(Km=km, KB=kb, J=j)
        yield Factor("bending stress", "σ", root_mpa, "stress")
        yield Factor("share of the strength left by reversed bending", "Krev", reversal)
        yield from named_factors(St=st, YN=yn, KT=kt, KR=kr)
        yield Factor("bending safety", "SF", bending)
        yield from named_factors(Cp=cp, Cf=cf, I=i)
        yield Factor("contact stress", "σc", contact_mpa, "stress")
        yield from named_factors(Sc=sc, ZN=zn, CH=ch)
        yield Factor("pitting safety", "SH", pitting)

    validity = _validity(form, load, pinion_mm, service)
    notes = long_life_notes(load.cycles)
    if np.ndim(bending[0]) == 0:  # these notes quote figures, so arrays of candidates have none
        most_yn = both(lambda material: agma.life_factors(1, material)[0], service.materials)
        notes += short_life_notes(bending, yn, most_yn) + _size_notes(module, service)
    return Rating(service, bending, pitting, validity, explain, notes=notes)


def long_life_notes(cycles: Pair) -> tuple[str, ...]:
    if any(np.any(count > agma.MOST_CHARTED_CYCLES) for count in cycles):
        return ("AGMA's life curves end at 1e10 cycles; they are continued downwards beyond that",)
    return ()


def short_life_notes(bending: Pair, life_factors: Pair, greatest_factors: Pair) -> tuple[str, ...]:
    """Warn of a single mesh whose short life has spent its reserve against one overload."""
    members = zip(bending, life_factors, greatest_factors, strict=True)
    reserve, life_factor = min((safety * max(most / own, 1), own) for safety, own, most in members)
    if not (reserve < _WANTED_RESERVE and life_factor > _SHORT_LIFE_FACTOR):
        return ()
    return (
        f"the short life earns a life factor of {life_factor:.2g}, so {reserve:.2g} times the load would break "
        "a tooth at once; give the worst load with --peak-torque",
    )


def _size_notes(module_mm: Floats, service: Service) -> tuple[str, ...]:
    """Warn of a single mesh with teeth so large that size tells on their strength."""
    if module_mm <= _LARGE_MODULE_MM or service.method == "shigley" or "Ks" in service.factors:
        return ()
    # ISO's YX of surface-hardened steel.
    lost_percent = min(module_mm - _LARGE_MODULE_MM, 20)
    return (
        f"the size factor Ks is taken as 1, though teeth above module {_LARGE_MODULE_MM} are weaker: ISO 6336 takes "
        f"{lost_percent:.2g} % off the bending strength of hardened ones of this size; "
        "check with --rating iso, or give Ks with --factor",
    )


def _size_factors(form: ToothForm, load: MeshLoad, service: Service) -> Pair:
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
        validity["Km holds for a face of up to two pinion diameters and 40 in"] = (
            load.face_width_mm <= widest + ROUNDING
        )
    if "J" not in service.factors:
        validity["J holds for undercut no deeper than a 12-tooth 20° pinion's"] = form.undercut_is_rated
    if service.method == "shigley" and "I" not in service.factors:
        conventional = (load.overlap_ratio <= 1) | (load.overlap_ratio >= 2)
        validity["Shigley's helical I holds for an overlap ratio of 2 or more"] = conventional
    validity[f"surface-hardened tips must be at least {advised_tip_thickness(service):g} modules thick"] = (
        form.tips_bear_hardening
    )
    return validity
