"""Power lost to tooth friction. Bearings, seals and churning are extra."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gearopt.arrays import Floats
from gearopt.gears.cylindrical import Mesh
from gearopt.gears.involute import quiet
from gearopt.gears.planetary import PlanetarySet
from gearopt.rating.material import Material
from gearopt.rating.service import Service

NOMINAL_FRICTION = 0.05
# Schlenk's fit has no bounds of its own; these are a full oil film and boundary lubrication.
OILED_FRICTION_RANGE = (0.01, 0.15)
_DRY_FRICTION = {("pom", "pom"): 0.28, ("pom", "pa66"): 0.18, ("pa66", "pom"): 0.18}


@dataclass(frozen=True)
class Sliding:
    """What friction takes from the teeth of a mesh alone."""

    loss_factor: Floats
    """Ohlendorf's HV: the share of the power that is lost, per unit coefficient of friction."""
    film_load: Floats
    """Schlenk's Fbt/(b vΣ ρ) for a module and width of 1 mm, at 1 N·m and 1 rpm."""


@quiet
def mesh_sliding(mesh: Mesh) -> Sliding:
    """Return the size-free part of a mesh's friction.

    Ohlendorf's HV is exact while the pitch point is in single contact, and too high otherwise.
    """
    first, second = mesh.addendum_contact_ratios
    slip = 1 - mesh.contact_ratio + first**2 + second**2
    spread = (1 + 1 / mesh.tooth_ratio) / np.cos(mesh.base_helix_rad)
    curvature = mesh.working_diameters[0] * np.sin(mesh.working_pressure_angle_rad) / 2
    rolling_m_s = 4 * np.pi * curvature / 60_000
    film_load = 2000 * np.cos(mesh.base_helix_rad) * (1 + 1 / mesh.tooth_ratio) / mesh.base_diameters[0]
    return Sliding(np.pi * spread * slip / mesh.teeth[0], film_load / (rolling_m_s * curvature))


def dry_friction(materials: tuple[Material, Material]) -> float | None:
    """Return the friction of a pair with a plastic gear, which is taken to run dry; None for two metals."""
    first, second = materials
    if first.plastic and second.plastic:
        return _DRY_FRICTION.get((str(first.polymer), str(second.polymer)), 0.4)
    return 0.2 if first.plastic or second.plastic else None


def nominal_friction(service: Service | None = None) -> float:
    """Return the coefficient of friction to assume when the load is not known."""
    if service is None:
        return NOMINAL_FRICTION
    return service.factor("mu", dry_friction(service.materials) or NOMINAL_FRICTION)


@quiet
def mesh_friction(
    sliding: Sliding, module_mm: Floats, face_width_mm: Floats, torque_nm: Floats, speed_rpm: Floats, service: Service
) -> Floats:
    """Return the coefficient of friction under a load on the first member: Schlenk's, for mineral oil."""
    if "mu" in service.factors or dry_friction(service.materials):
        return nominal_friction(service)
    load = sliding.film_load * np.abs(torque_nm) / (face_width_mm * np.abs(speed_rpm) * (1.0 * module_mm) ** 3)
    friction = 0.048 * service.oil_viscosity_mpas**-0.05 * service.roughness_um**0.25 * load**0.2
    return np.fmin(np.maximum(friction, OILED_FRICTION_RANGE[0]), OILED_FRICTION_RANGE[1])


def mesh_efficiency(mesh: Mesh | Sliding, friction: Floats = NOMINAL_FRICTION) -> Floats:
    """Return the efficiency of a mesh on fixed axes.

    >>> round(float(mesh_efficiency(Mesh((20, 60)))), 4)
    0.9923
    """
    sliding = mesh_sliding(mesh) if isinstance(mesh, Mesh) else mesh
    return np.maximum(1 - friction * sliding.loss_factor, 0)


def loaded_efficiency(
    sliding: Sliding, module_mm: Floats, face_width_mm: Floats, torque_nm: Floats, speed_rpm: Floats, service: Service
) -> Floats:
    """Return the efficiency of a mesh under a load on its first member."""
    return mesh_efficiency(sliding, mesh_friction(sliding, module_mm, face_width_mm, torque_nm, speed_rpm, service))


@quiet
def planetary_efficiency(
    gears: PlanetarySet, driving: str, driven: str, held: str, mesh_efficiencies: Sequence[Floats] | None = None
) -> Floats:
    """Return a set's efficiency, circulating power included; 0 if it cannot be driven this way.

    Seen from the carrier, each central gear passes power into or out of the planets, and friction acts like
    a small change of its speed. The torques then follow as they do without friction. `mesh_efficiencies` are
    in the order of `gears.meshes`; by default they are those at the nominal friction.

    >>> gears = PlanetarySet(18, 27, 72)
    >>> round(float(planetary_efficiency(gears, "sun", "carrier", "ring", (0.98, 0.99))), 4)
    0.9762
    """
    if mesh_efficiencies is None:
        mesh_efficiencies = [mesh_efficiency(mesh) for mesh in gears.meshes]
    turns = {member: 1.0 * value for member, value in gears.turns_on_carrier.items()}
    torques = gears.torque_shares
    input_power = np.sign(torques[driving] * (turns[driving] - turns[held]))
    effective = dict(turns)
    for member, efficiency in zip(gears.mesh_members, mesh_efficiencies, strict=True):
        gives_power = input_power * torques[member] * turns[member] > 0
        effective[member] = turns[member] * np.where(gives_power, efficiency, np.divide(1, efficiency))
    torque_ratio = (effective[driving] - effective[held]) / (effective[driven] - effective[held])
    return np.maximum(torque_ratio * (turns[driven] - turns[held]) / (turns[driving] - turns[held]), 0)
