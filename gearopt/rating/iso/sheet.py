"""The calculation sheet that every part of an ISO rating reads from and writes to."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from gearopt.arrays import Bools, Floats
from gearopt.rating.iso.classes import CLASSES, MaterialClass
from gearopt.rating.iso.form import IsoForm
from gearopt.rating.iso.symbols import LINES, SHARED_KEYS
from gearopt.rating.material import Strength
from gearopt.rating.service import Estimate, Service


@dataclass
class Sheet:
    """One mesh or many, and their lines so far. A value for each member is a pair, in the order of the materials."""

    form: IsoForm
    module_mm: Floats
    face_width_mm: Floats
    helix_width_mm: Floats
    """The face width, or half of it for a herringbone."""
    service: Service
    lines: dict[str, Floats] = field(default_factory=dict)
    validity: dict[str, Bools] = field(default_factory=dict)

    def __getitem__(self, symbol: str) -> Floats:
        return self.lines[symbol]

    def put(self, symbol: str, computed: Floats) -> Floats:
        """Write a line and return its value: the user's if there is one, else the computed one."""
        value = self.service.factor(SHARED_KEYS.get(symbol, symbol), computed)
        if LINES[symbol].per_member and not isinstance(value, tuple):
            value = value, value
        self.lines[symbol] = value
        return value

    def assume(self, sentence: str, holds: Bools) -> None:
        """`holds` may be a pair, of which both must hold."""
        self.validity[f"ISO 6336 {sentence}"] = np.logical_and(*holds) if isinstance(holds, tuple) else holds

    @cached_property
    def classes(self) -> tuple[MaterialClass, MaterialClass]:
        first, second = (CLASSES[material.iso_class] for material in self.service.materials if material.iso_class)
        return first, second

    @property
    def strengths(self) -> tuple[Strength, Strength]:
        first, second = (material.iso for material in self.service.materials if material.iso)
        return first, second

    @cached_property
    def unit_load(self) -> Floats:
        """Ft KA Kγ/b, in N/mm."""
        return self["Ft"] * (self["KA"] * self["Kgamma"]) / self.face_width_mm

    @cached_property
    def is_helical(self) -> bool:
        """Whether any row is."""
        return bool(np.any(self.form.helix_deg))

    @cached_property
    def overlap(self) -> Floats:
        """The overlap ratio, up to the 1 at which a mesh counts as fully helical. A rough floor takes the best."""
        if self.is_helical and self.service.estimate is Estimate.ROUGH_FLOOR:
            return np.sign(self.form.helix_deg)
        return np.minimum(self["epsbeta"], 1)
