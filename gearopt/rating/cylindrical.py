"""Rate a spur, helical or herringbone mesh: metal members by AGMA 2001, plastic ones by VDI 2736."""

from collections.abc import Iterator

import numpy as np

from gearopt.arrays import Floats, Pair
from gearopt.gears.cylindrical import both
from gearopt.gears.forces import pitch_line_velocity_m_s, tangential_force_n
from gearopt.gears.involute import quiet
from gearopt.rating.agma import rate_metal
from gearopt.rating.plastic import rate_plastic
from gearopt.rating.result import Factor, Rating, confidence_notes, swap_where
from gearopt.rating.service import Service
from gearopt.rating.tooth_form import MeshLoad, ToothForm, load_cycles


@quiet
def rate(
    form: ToothForm,
    module_mm: Floats,
    face_width_mm: Floats,
    torque_nm: Floats,
    speed_rpm: Floats,
    service: Service,
    *,
    herringbone: bool = False,
    reversed_bending: Pair = (False, False),
    contacts_per_turn: Pair = (1, 1),
    load_sharing: Floats = 1.0,
) -> Rating:
    """Return the rating of a mesh whose first member has this torque and speed.

    Pairs are in the mesh's order. `form` must come from `tooth_form` with the same service.

    >>> from gearopt.gears.cylindrical import Mesh
    >>> from gearopt.rating.tooth_form import tooth_form
    >>> rating = rate(tooth_form(Mesh((20, 60)), Service()), 3, 36, 100, 1450, Service())
    >>> {name: round(float(use), 2) for name, use in rating.limits.items()}
    {'bending': 0.57, 'pitting': 0.84}
    """
    diameter_mm = form.first_diameter * module_mm
    contacts = swap_where(form.swapped, contacts_per_turn)
    turns = both(lambda count, teeth: count * form.first_teeth / teeth, contacts, form.teeth)
    load = MeshLoad(
        module_mm=module_mm,
        face_width_mm=face_width_mm,
        overlap_ratio=form.overlap_ratio(module_mm, face_width_mm, herringbone),
        tangential_n=tangential_force_n(np.abs(torque_nm), diameter_mm),
        velocity_m_s=pitch_line_velocity_m_s(diameter_mm, speed_rpm),
        cycles=load_cycles(speed_rpm, turns, service),
        reversed_bending=swap_where(form.swapped, reversed_bending),
        load_sharing=load_sharing,
    )
    methods = [rate_plastic if material.plastic else rate_metal for material in service.materials]
    ratings = {method: method(form, load, service) for method in dict.fromkeys(methods)}
    first, second = (ratings[method] for method in methods)

    def explain() -> Iterator[Factor]:
        yield Factor("tangential load", "Wt", load.tangential_n, "force")
        yield Factor("pitch-line velocity", "V", load.velocity_m_s, "velocity")
        yield Factor("load cycles", "N", load.cycles)
        if np.any(load.load_sharing != 1):
            yield Factor("load sharing factor", "Kgamma", load.load_sharing)
        for rating in ratings.values():
            yield from rating.explain()
        yield Factor("gear loss factor", "HV", form.sliding.loss_factor)

    continuous = {"the rating holds for a contact ratio of at least 1": form.contact_ratio >= 1}
    return Rating(
        service,
        bending=(first.bending[0], second.bending[1]),
        pitting=(first.pitting[0], second.pitting[1]),
        validity={**continuous, **first.validity, **second.validity},
        explain=explain,
        other_limits={**first.other_limits, **second.other_limits},
        swapped=form.swapped,
        notes=(*confidence_notes(service.materials), *dict.fromkeys(first.notes + second.notes)),
    )
