"""The calculation sheet that every part of an ISO rating reads from and writes to."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np

from gearopt.arrays import Array, Bools, Floats
from gearopt.gears.cylindrical import Mesh
from gearopt.rating.iso.classes import CLASSES, MaterialClass
from gearopt.rating.iso.symbols import LINES, SHARED_KEYS
from gearopt.rating.material import Material, Strength
from gearopt.rating.service import Service


@dataclass
class Sheet:
    """One mesh and its lines so far. A value for each member is an array of two, in the mesh's order."""

    mesh: Mesh
    module_mm: float
    face_width_mm: float
    helix_width_mm: float
    """The face width, or half of it for a herringbone."""
    service: Service
    lines: dict[str, Floats] = field(default_factory=dict)
    validity: dict[str, Bools] = field(default_factory=dict)

    def __getitem__(self, symbol: str) -> Floats:
        return self.lines[symbol]

    def put(self, symbol: str, computed: Floats) -> Floats:
        """Write a line and return its value: the user's if there is one, else the computed one."""
        value = np.asarray(self.service.factor(SHARED_KEYS.get(symbol, symbol), computed), dtype=float)
        self.lines[symbol] = np.broadcast_to(value, 2) if LINES[symbol].per_member else value[()]
        return self.lines[symbol]

    def assume(self, sentence: str, holds: Bools) -> None:
        self.validity[f"ISO 6336 {sentence}"] = np.all(holds)

    def each(self, formula: Callable[..., Floats], *values: Iterable[object]) -> Array:
        """Apply a formula to each member's material class and its values."""
        return np.array([formula(*member) for member in zip(self.classes, *values, strict=True)])

    @property
    def classes(self) -> list[MaterialClass]:
        return [CLASSES[material.iso_class] for material in self.service.materials if material.iso_class]

    @property
    def strengths(self) -> list[Strength]:
        return [material.iso for material in self.service.materials if material.iso]

    @property
    def materials(self) -> tuple[Material, Material]:
        return self.service.materials

    @property
    def diameters_mm(self) -> Array:
        """The reference diameters; a ring's is negative."""
        return np.multiply(self.mesh.pitch_diameters, self.module_mm)

    @property
    def unit_load(self) -> Floats:
        """Ft KA Kγ/b, in N/mm."""
        return self["Ft"] * self["KA"] * self["Kgamma"] / self.face_width_mm

    @property
    def overlap(self) -> Floats:
        """The overlap ratio, up to the 1 at which a mesh counts as fully helical."""
        return min(self["epsbeta"], 1)
