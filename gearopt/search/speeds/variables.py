"""The variables of the constraint model of a box: teeth, tooth sums and modules, and what follows from them."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from math import floor, gcd, log
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from gearopt.request.speeds.request import SpeedsRequest
from gearopt.search.speeds.pairs import most_teeth
from gearopt.train.geometry.layout import shaft_diameter_mm
from gearopt.train.speeds.box import MOST_SHORTFALL, Box
from gearopt.train.speeds.scheme import Place, Scheme
from gearopt.train.speeds.shafts import torque_carried_nm, ways_to

LOG_SCALE = 100_000
_STEPS_PER_MM = 10**7  # modules are rounded down to this
DRIVER, DRIVEN = 0, 1


class Gear(NamedTuple):
    place: Place
    side: int


class BoxVariables:
    def __init__(self, model: cp_model.CpModel, scheme: Scheme, request: SpeedsRequest) -> None:
        self.model, self.scheme, self.request = model, scheme, request
        self.fewest_teeth, self.most_teeth = request.teeth.low, most_teeth(request)
        self.teeth = {place: (self._gear(f"driver {place}"), self._gear(f"driven {place}")) for place in scheme.places}
        if scheme.reverse:
            into, out_of = scheme.reverse
            self.teeth[out_of] = self.teeth[into][DRIVEN], self.teeth[out_of][DRIVEN]
        self.largest_sums = [self._sum(f"largest sum {group}") for group in scheme.groups]
        is_drawn_in = request.sum_slack > MOST_SHORTFALL
        self.center_sums = (
            [self._sum(f"centre sum {group}") for group in scheme.groups] if is_drawn_in else self.largest_sums
        )
        last_module = len(request.modules_mm) - 1
        self.modules = [model.new_int_var(0, last_module, f"module {group}") for group in scheme.groups]
        shareable = scheme.shareable() if request.shared else ()
        self.is_shared = {places: model.new_bool_var(f"shared {places}") for places in shareable}
        steps = [floor(module_mm * _STEPS_PER_MM) for module_mm in request.modules_mm]
        self.module_step_mm = Fraction(gcd(*steps), _STEPS_PER_MM)
        self.steps_of_modules = [each // gcd(*steps) for each in steps]
        self.module_error_mm = max(module_mm % self.module_step_mm for module_mm in request.modules_mm)
        self.module_steps, self.center_steps = cache(self._module_steps), cache(self._center_steps)
        self.shaft_mm = cache(self._shaft_mm)
        self.product = cache(self._product)
        self._equalities: dict[tuple[int, int], cp_model.IntVar] = {}
        self.log_teeth = cache(self._log_teeth)

    def _gear(self, name: str) -> cp_model.IntVar:
        return self.model.new_int_var(self.fewest_teeth, self.most_teeth, name)

    def _sum(self, name: str) -> cp_model.IntVar:
        return self.model.new_int_var(2 * self.fewest_teeth - 1, self.request.max_sum, name)

    def sum_of(self, place: Place) -> cp_model.LinearExpr:
        return self.teeth[place][DRIVER] + self.teeth[place][DRIVEN]

    def gears(self, places: Sequence[Place], side: int) -> tuple[Gear, ...]:
        """Return the drivers or the driven gears of some meshes, but for an idler, which changes no ratio."""
        return tuple(Gear(place, side) for place in places if side in self.scheme.sides_on_shafts(place))

    def _product(self, gears: tuple[Gear, ...]) -> cp_model.IntVar:
        """Speeds that begin with the same meshes share the product of those."""
        last = self.teeth[gears[-1].place][gears[-1].side]
        if len(gears) == 1:
            return last
        low, high = (teeth ** len(gears) for teeth in (self.fewest_teeth, self.most_teeth))
        product = self.model.new_int_var(low, high, f"product {gears}")
        self.model.add_multiplication_equality(product, [self.product(gears[:-1]), last])
        return product

    def equals(self, variable: cp_model.IntVar, value: int) -> cp_model.IntVar:
        """Return a Boolean that is true exactly when a variable has a value."""
        if (variable.index, value) not in self._equalities:
            is_equal = self._equalities[variable.index, value] = self.model.new_bool_var(f"{variable} is {value}")
            self.model.add(variable == value).only_enforce_if(is_equal)
            self.model.add(variable != value).only_enforce_if(~is_equal)
        return self._equalities[variable.index, value]

    def _module_steps(self, group: int) -> cp_model.IntVar:
        steps = self.model.new_int_var(0, max(self.steps_of_modules), f"module {group} in steps")
        self.model.add_element(self.modules[group], self.steps_of_modules, steps)
        return steps

    def _center_steps(self, group: int) -> cp_model.IntVar:
        """Return a group's centre distance in halves of a module's step."""
        return self.scaled(self.center_sums[group], group, self.steps_of_modules)

    def scaled(self, teeth: cp_model.LinearExpr, group: int, sizes: Sequence[int]) -> cp_model.IntVar:
        """Return a number of teeth times the one of `sizes` that stands for a group's module."""
        length = self.model.new_int_var(0, max(sizes) * self.request.max_sum, f"{teeth} by module {group}")
        for module, size in enumerate(sizes):
            self.model.add(length == size * teeth).only_enforce_if(self.equals(self.modules[group], module))
        return length

    def _shaft_mm(self, shaft: int) -> cp_model.IntVar | int:
        """Return a diameter that carries the shaft's torque in every speed; 0 without a load."""
        load = self.request.load
        if load.input_torque_nm is None:
            return 0
        most_ratio = self.request.max_reduction**shaft
        fastest_after = self.request.max_step_up ** (self.scheme.stage_count - shaft)
        most_ratio = min(most_ratio, max(each.window.high for each in self.request.wanted) * fastest_after)
        thickest_mm = shaft_diameter_mm(load.input_torque_nm * float(most_ratio), load.shaft_stress_mpa)
        diameters_mm = np.arange(1, int(thickest_mm) + 1)
        carried = np.ceil(LOG_SCALE * np.log(torque_carried_nm(diameters_mm, load) / load.input_torque_nm)).astype(int)
        diameter = self.model.new_int_var(1, len(diameters_mm), f"shaft {shaft}")
        limit = self.model.new_int_var(carried[0], carried[-1], f"most ratio to shaft {shaft}")
        self.model.add_element(diameter - 1, carried.tolist(), limit)
        for way in ways_to(shaft, self.scheme):
            self.model.add(self.log_ratio(way) <= limit + len(way))
        return diameter

    def _log_teeth(self, gear: Gear) -> cp_model.IntVar:
        logs = [floor(LOG_SCALE * log(count)) for count in range(self.fewest_teeth, self.most_teeth + 1)]
        value = self.model.new_int_var_from_domain(cp_model.Domain.from_values(logs), f"log {gear}")
        self.model.add_element(self.teeth[gear.place][gear.side] - self.fewest_teeth, logs, value)
        return value

    def log_ratio(self, places: Sequence[Place]) -> cp_model.LinearExpr:
        """Return the scaled logarithm of the ratio across some meshes. It is off by less than 1 for each."""
        logs = (self.log_teeth(Gear(place, DRIVEN)) - self.log_teeth(Gear(place, DRIVER)) for place in places)
        return cp_model.LinearExpr.sum(list(logs))

    @property
    def decisions(self) -> list[cp_model.IntVar]:
        """The variables that make a box, in the order in which `box` reads their values."""
        return [*(gear for pair in self.teeth.values() for gear in pair), *self.modules, *self.is_shared.values()]

    def box(self, values: Sequence[int]) -> Box:
        left = map(int, values)
        teeth = {place: (next(left), next(left)) for place in self.teeth}
        modules_mm = tuple(self.request.modules_mm[next(left)] for _ in self.modules)
        shared = tuple(places for places in self.is_shared if next(left))
        return Box(self.scheme, teeth, modules_mm, self.request.common.system, shared)
