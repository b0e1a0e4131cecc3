"""Which two gears of a stock can make one mesh of a train."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from gearopt.arrays import Array, first_of_each
from gearopt.errors import InputError
from gearopt.gears.cylindrical import Mesh
from gearopt.gears.standards import NARROWEST_MODULES, ToothSystem
from gearopt.request.bores import bore_key
from gearopt.request.stock import MAX_PART_TEETH
from gearopt.search.candidates.base import Scope
from gearopt.search.candidates.inventory import Inventory, StockGear
from gearopt.search.candidates.pairs import hunts, meshes_well, within_stage_ratio

MOST_PAIRS = 4_000_000
# Of more pairs than this, those that others can stand in for are dropped. Fewer leave a choice of arrangements.
_MANY_PAIRS = 100_000

_Group = tuple[ToothSystem, Array, Array]


class StockPairs:
    """The pairs for one position. Its driver is an idler if `on_idler`, and its driven gear if `drives_idler`."""

    def __init__(self, scope: Scope, inventory: Inventory, on_idler: bool, drives_idler: bool) -> None:
        self.scope, self.request, self.limits = scope, scope.request, scope.limits
        self.inventory, self.on_idler, self.drives_idler = inventory, on_idler, drives_idler
        self._teeth = inventory.column("teeth", int)

    def listed(self) -> Array:
        """Return a row for each pair: the places in the inventory of its driver and its driven gear."""
        groups = self._meshing_groups()
        keeps_only_the_best = _pair_count(groups) > _MANY_PAIRS and self._pairs_stand_alone
        if keeps_only_the_best:
            best = self._best_of_like_teeth
            groups = [(system, best(ins[:, None])[:, 0], best(outs[:, None])[:, 0]) for system, ins, outs in groups]
        if _pair_count(groups) > MOST_PAIRS:
            raise InputError(
                f"the gears make over {MOST_PAIRS:,} different pairs; narrow them with --teeth or --module."
            )
        pairs = np.concatenate([np.empty((0, 2), dtype=np.intp), *(self._pairs(*group) for group in groups)])
        return self._best_of_like_teeth(pairs) if keeps_only_the_best else pairs

    @property
    def _pairs_stand_alone(self) -> bool:
        """Whether a pair can replace any other of its teeth: no gear runs out, and no rule looks further."""
        request = self.request
        counts_no_size = request.objective in ("teeth", "largest", "cost")
        limits_no_size = not (replace(request, objective="teeth").size_matters or request.inline or request.load.planes)
        shares_gears = self.on_idler or self.drives_idler or request.match_bores or np.any(self.inventory.partner >= 0)
        return counts_no_size and limits_no_size and not shares_gears and self.inventory.never_runs_out

    def _best_of_like_teeth(self, gears: Array) -> Array:
        """Of the rows of gears that have the same teeth, keep the cheapest if price counts, and then the slimmest."""
        inventory = self.inventory
        teeth = self._teeth[gears[:, 0]] * (MAX_PART_TEETH + 1) + self._teeth[gears[:, -1]]
        price = inventory.prices[gears, 0].sum(axis=1) * (self.request.objective == "cost")
        module_mm = inventory.column("module_mm")[gears[:, 0]]
        width_mm = inventory.column("face_width_mm")[gears].min(axis=1)
        bulk = module_mm**2 * np.where(np.isnan(width_mm), NARROWEST_MODULES * module_mm, width_mm)
        order = np.lexsort((bulk, price, teeth))
        return gears[order[first_of_each(teeth[order])]]

    def _meshing_groups(self) -> list[_Group]:
        """Return the gears of each pitch and pressure angle that may drive, and that may be driven."""
        groups: dict[tuple[Fraction, float], tuple[list[int], list[int]]] = {}
        for index, gear in enumerate(self.inventory.gears):
            if not self.limits.names_sizes or gear.module_mm in self.limits.sizes.modules_mm:
                drivers, driven = groups.setdefault((gear.module_mm, gear.pressure_angle_deg), ([], []))
                if self._may_drive(gear):
                    drivers.append(index)
                if self._may_be_driven(gear):
                    driven.append(index)
        return [
            (
                self.request.system.at_pressure_angle(angle),
                np.array(drivers, dtype=np.intp),
                np.array(driven, dtype=np.intp),
            )
            for (_, angle), (drivers, driven) in groups.items()
        ]

    def _may_drive(self, gear: StockGear) -> bool:
        if self.on_idler:
            return self._may_idle(gear)
        suits = gear.teeth in self.limits.driver and _has_bore(gear, self.limits.bores[0])
        return suits and gear.is_spindle == self.limits.on_spindle

    def _may_be_driven(self, gear: StockGear) -> bool:
        if self.drives_idler:
            return self._may_idle(gear)
        return gear.teeth in self.limits.driven and _has_bore(gear, self.limits.bores[1]) and not gear.is_spindle

    def _may_idle(self, gear: StockGear) -> bool:
        return gear.teeth in self.limits.idler and not gear.cluster and not gear.is_spindle

    def _pairs(self, system: ToothSystem, drivers: Array, driven: Array) -> Array:
        pairs = np.column_stack([np.repeat(drivers, len(driven)), np.tile(driven, len(drivers))])
        driver, driven = self._teeth[pairs.T]
        kept = within_stage_ratio(self.request, driver, driven) & hunts(self.request, driver, driven)
        kept &= self.scope.admits(driven, driver) & meshes_well(self.request, Mesh((driver, driven), system))
        return pairs[kept]


def _pair_count(groups: list[_Group]) -> int:
    return sum(len(drivers) * len(driven) for _, drivers, driven in groups)


def _has_bore(gear: StockGear, pinned: str) -> bool:
    return not pinned or gear.bore == bore_key(pinned)
