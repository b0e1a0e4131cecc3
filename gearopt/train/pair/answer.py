"""The answer to a question about a pair: what was inferred, and the figures that go with it."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from fractions import Fraction
from typing import Any

from gearopt.gears.cylindrical import Mesh
from gearopt.gears.forces import cylindrical_force
from gearopt.gears.limits import clears_interference, is_undercut
from gearopt.gears.standards import MIN_CONTACT_RATIO
from gearopt.request.pair import MEMBERS, PairQuestion
from gearopt.train.pair.fits import Fit
from gearopt.train.pair.quantities import KINDS, TEETH, json_key
from gearopt.train.pair.relations import Values


@dataclass(frozen=True)
class PairAnswer:
    """All that is known of a pair. `answer["center_distance"]` is one of its `values`."""

    question: PairQuestion
    values: Mapping[str, float]
    """By option name, in mm, rpm, m/s, W, N·m, N and degrees. What does not follow is absent."""
    ratio: Fraction | None
    notes: tuple[str, ...]
    """What was rounded, and which given values changed as a result."""
    warnings: tuple[str, ...]
    """Why these gears would not run well."""
    hints: tuple[str, ...]
    """What to add for the parts of the answer that are missing."""
    fits: tuple[Fit, ...] = ()
    """What a measured gear could be, if no standard one has its outside diameter."""

    def __getitem__(self, name: str) -> float:
        return self.values[name]

    @property
    def output_rotation(self) -> str:
        opposite = {"cw": "ccw", "ccw": "cw"}[self.question.rotation]
        return self.question.rotation if self.question.internal else opposite

    def to_json(self) -> dict[str, Any]:
        """Return the values with their units in their keys, and the ratio as a fraction."""
        document: dict[str, Any] = {"format": 1} | {json_key(name): self[name] for name in self.values}
        if self.ratio is not None:
            document["ratio"] = f"{self.ratio.numerator}/{self.ratio.denominator}"
        return (
            document
            | {
                "internal": self.question.internal,
                "rotation": self.question.rotation,
                "output_rotation": self.output_rotation,
                "given": [json_key(name) for name in self.question.given],
                "notes": list(self.notes),
                "warnings": list(self.warnings),
                "hints": list(self.hints),
            }
            | ({"fits": [asdict(fit) for fit in self.fits]} if self.fits else {})
        )


def answer_from(question: PairQuestion, inferred: Values, notes: tuple[str, ...], hints: tuple[str, ...]) -> PairAnswer:
    """Add tooth proportions, contact and forces to the inferred values."""
    values = {name: int(value) if name in TEETH else float(value) for name, value in inferred.items()}
    # Where a count is unknown, any will do: the figures that depend on it are left out.
    driver, driven = (values.get(name, 100) for name in TEETH)
    teeth = driver, -driven if question.internal else driven
    mesh = Mesh(teeth, question.system, helix_rad=math.radians(question.helix_deg))
    values |= _tooth_figures(mesh, values) | _force_figures(mesh, values)
    meshed = all(name in values for name in TEETH)
    if meshed:
        values |= _contact_figures(mesh, values)
    if not question.helix_deg:
        values = {name: values[name] for name in values if not name.startswith(("transverse", "axial", "helix"))}
    return PairAnswer(
        question,
        {name: values[name] for name in KINDS if math.isfinite(values.get(name, math.nan))},
        inferred["ratio"].limit_denominator(10**9) if "ratio" in inferred else None,
        notes,
        tuple(_warnings(mesh, values, meshed)),
        hints,
    )


def _tooth_figures(mesh: Mesh, values: Mapping[str, float]) -> dict[str, float]:
    system, transverse_angle = mesh.system, mesh.transverse_pressure_angle_rad
    figures = {
        "pressure_angle": system.pressure_angle_deg,
        "helix_angle": math.degrees(mesh.helix_rad),
        "transverse_pressure_angle": math.degrees(transverse_angle),
    }
    for member in MEMBERS:
        if f"{member}_diameter" in values:
            figures[f"{member}_base_diameter"] = values[f"{member}_diameter"] * math.cos(transverse_angle)
    in_modules = {
        "transverse_pitch": mesh.transverse_pitch,
        "axial_pitch": mesh.axial_pitch,
        "base_pitch": mesh.normal_base_pitch,
        "addendum": system.addendum,
        "dedendum": system.dedendum,
        "whole_depth": system.addendum + system.dedendum,
        "tooth_thickness": mesh.tooth_thicknesses[0],
    }
    if "module" in values:
        figures |= {name: float(length * values["module"]) for name, length in in_modules.items()}
    return figures


def _force_figures(mesh: Mesh, values: Mapping[str, float]) -> dict[str, float]:
    if "tangential_force" not in values:
        return {}
    # The components keep their proportions at any size and torque.
    force = cylindrical_force(Mesh((1, 1), mesh.system, helix_rad=mesh.helix_rad), 1, 1)
    scale = values["tangential_force"] / force.tangential_n
    parts = {"radial_force": force.radial_n, "axial_force": force.axial_n, "total_force": force.total_n}
    return {name: float(part * scale) for name, part in parts.items()}


def _contact_figures(mesh: Mesh, values: Mapping[str, float]) -> dict[str, float]:
    path = {"path_of_contact": float(mesh.path_of_contact * values["module"])} if "module" in values else {}
    return {"contact_ratio": float(mesh.contact_ratio)} | path


def _warnings(mesh: Mesh, values: Mapping[str, float], meshed: bool) -> Iterator[str]:
    if meshed and not clears_interference(mesh):
        yield "These gears interfere: the pinion needs more teeth, or a profile shift."
    elif values.get("contact_ratio", math.inf) < MIN_CONTACT_RATIO:
        yield f"The contact ratio is below {MIN_CONTACT_RATIO}, so the pair will run roughly."
    for member, undercut in zip(MEMBERS, is_undercut(mesh), strict=True):
        if undercut:
            yield f"A rack cutter or hob undercuts the {member} gear's {values[f'{member}_teeth']} teeth."
