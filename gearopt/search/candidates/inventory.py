"""The gears of a stock, sorted into sets of gears that can stand in for each other."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import islice, repeat

import numpy as np

from gearopt.arrays import Array
from gearopt.errors import concerning
from gearopt.rating.material import Material
from gearopt.rating.materials import find_material
from gearopt.request.bores import bore_key
from gearopt.request.options.option import MOST_STAGES
from gearopt.request.request import Request
from gearopt.request.stock import Part

# Two gears a stage, and an idler.
MOST_USES = 3 * MOST_STAGES


@dataclass(frozen=True)
class StockGear:
    """What matters to a train about a part."""

    teeth: int
    module_mm: Fraction
    pressure_angle_deg: float
    face_width_mm: float | None
    material: Material | None
    cluster: str | None
    is_spindle: bool = False
    is_twin: bool = False  # the second of a cluster's two equal gears, which is no spare for the first
    bore: str = ""  # as `bore_key` spells it; empty unless a rule asks


class Inventory:
    """`gears` are distinct; `parts` lists for each the parts that a train would take, cheapest first."""

    def __init__(self, request: Request) -> None:
        assert request.stock is not None
        self._request, self._bores_matter = request, request.bores_matter
        alike: dict[StockGear, list[Part]] = {}
        for part in request.stock.parts:
            gear = self._gear_of(part)
            if gear.cluster and gear in alike:
                gear = replace(gear, is_twin=True)
            alike.setdefault(gear, []).append(part)
        if request.spindle_gear is not None:
            # It is taken to mesh with whatever is in the inventory.
            spindle = Part(request.spindle_gear, price=0.0, name="spindle")
            for gear in list(alike):
                alike[StockGear(spindle.teeth, gear.module_mm, gear.pressure_angle_deg, None, None, None, True)] = [
                    spindle
                ]
        self.gears = list(alike)
        self.parts = [list(islice(_one_by_one(parts), MOST_USES)) for parts in alike.values()]

    def _gear_of(self, part: Part) -> StockGear:
        request = self._request
        gear = StockGear(
            part.teeth,
            part.module_mm or request.limits[0].sizes.smallest().modules_mm[0],
            part.pressure_angle_deg or request.system.pressure_angle_deg,
            part.face_width_mm,
            None,
            part.cluster,
            bore=bore_key(part.bore) if self._bores_matter else "",
        )
        # A material that is not known is no matter until it has to be rated or weighed.
        if part.material and (request.load.is_loaded or request.objective == "mass"):
            with concerning(f"the {part.teeth}-tooth gear {part.name}".rstrip()):
                return replace(gear, material=find_material(part.material, request.own_materials))
        return gear

    @property
    def never_runs_out(self) -> bool:
        """Whether every gear can be had as often as any train may need it, at one price."""
        is_stock = np.array([not gear.is_spindle for gear in self.gears])
        return bool(np.all(self.prices[is_stock, 0] == self.prices[is_stock, -1]))

    def column(self, field: str, dtype: type = float) -> Array:
        return np.array([getattr(gear, field) for gear in self.gears], dtype=dtype)

    @cached_property
    def partner(self) -> Array:
        """The other gear of each gear's cluster; -1 for a gear on its own."""
        partner = np.full(len(self.gears), -1)
        members: dict[str, list[int]] = {}
        for index, gear in enumerate(self.gears):
            if gear.cluster:
                members.setdefault(gear.cluster, []).append(index)
        for indices in members.values():
            partner[indices] = indices[::-1]
        return partner

    @cached_property
    def shaft_keys(self) -> tuple[Array, Array]:
        """For each gear as the driven one and as the driver, numbers that are equal where two can share a shaft.

        A shaft carries both gears of a cluster, or two loose gears: of one bore, if bores must match.
        """
        bores = [gear.bore if self._request.match_bores else "" for gear in self.gears]
        loose_keys = -1 - np.unique(bores, return_inverse=True)[1]
        is_loose = self.partner < 0
        return np.where(is_loose, loose_keys, self.partner), np.where(is_loose, loose_keys, np.arange(len(self.gears)))

    @cached_property
    def prices(self) -> Array:
        """The price of each gear on its first use, its second, and so on: infinite once none is left."""
        prices = np.full((len(self.gears), MOST_USES), np.inf)
        for index, parts in enumerate(self.parts):
            prices[index, : len(parts)] = [part.price or 0.0 for part in parts]
        return prices


def _one_by_one(parts: list[Part]) -> Iterator[Part]:
    for part in sorted(parts, key=lambda part: np.inf if part.price is None else part.price):
        yield from repeat(part, min(part.quantity or MOST_USES, MOST_USES))
