"""The constraint model of a box in one scheme. The variables are teeth, so it is exact without a load."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import floor, log

from ortools.sat.python import cp_model

from gearopt.gears.limits import ROUNDING
from gearopt.request.speeds.request import SpeedsRequest
from gearopt.search.speeds import constraints
from gearopt.search.speeds.capacity import Options
from gearopt.search.speeds.pairs import Pairs
from gearopt.search.speeds.variables import LOG_SCALE, BoxVariables
from gearopt.train.speeds.box import Box
from gearopt.train.speeds.scheme import Place, Scheme


class BoxModel:
    """With `survivors`, the options left to each mesh, it knows the load; otherwise it is told the `unsound` pairs."""

    def __init__(self, scheme: Scheme, request: SpeedsRequest, meshes: Pairs | Mapping[Place, Options]) -> None:
        self.model = cp_model.CpModel()
        self.variables = box = BoxVariables(self.model, scheme, request)
        constraints.one_center_distance(box)
        constraints.limits_on_each_pair(box)
        constraints.every_speed_in_its_window(box)
        constraints.steps_within_groups(box)
        constraints.room_to_slide(box)
        constraints.shared_gears(box)
        constraints.reverse_through_an_idler(box)
        constraints.largest_reduction_last(box)
        constraints.clear_of_shafts(box)
        constraints.users_rules(box)
        if isinstance(meshes, Pairs):
            constraints.sound_meshes(box, meshes)
            constraints.no_common_factors(box)
            self._size, self._unit = cp_model.LinearExpr.sum(box.largest_sums), Fraction(1)
        else:
            constraints.strength(box, meshes)
            centers = [box.center_steps(group) for group in scheme.groups]
            self._size, self._unit = cp_model.LinearExpr.sum(centers), box.module_step_mm / 2

    def minimize_size(self, ceiling: float | None) -> None:
        if ceiling is not None:
            self.model.add(self._size <= floor(ceiling / self._unit + ROUNDING))
        self.model.minimize(self._size)

    def minimize_errors(self, like: Box) -> None:
        """Among the boxes on the centres of this one: the least worst error, and small errors elsewhere."""
        box, request = self.variables, self.variables.request
        for group in box.scheme.groups:
            self.model.add(box.largest_sums[group] == max(like.sums(group)))
            self.model.add(box.center_sums[group] == like.center_sum(group))
            self.model.add(box.modules[group] == request.modules_mm.index(like.modules_mm[group]))
        errors = []
        for speed, places in box.scheme.positions:
            errors.append(self.model.new_int_var(0, 100 * LOG_SCALE, f"error {places}"))
            miss = box.log_ratio(places) - round(LOG_SCALE * log(request.wanted[speed].ratio))
            self.model.add_abs_equality(errors[-1], miss)
        worst = self.model.new_int_var(0, 100 * LOG_SCALE, "worst error")
        self.model.add_max_equality(worst, errors)
        self.model.minimize(len(errors) * worst + sum(errors))

    def rule_out(self, failed: Box, places: Iterable[Place]) -> None:
        """Bar some meshes from being together as they are in a box that the exact check turned down."""
        box = self.variables
        same: list[cp_model.IntVar] = []
        for place in places:
            same += map(box.equals, box.teeth[place], failed.teeth[place])
            same.append(box.equals(box.center_sums[place.group], failed.center_sum(place.group)))
            same.append(
                box.equals(box.modules[place.group], box.request.modules_mm.index(failed.modules_mm[place.group]))
            )
        same += [box.is_shared[each] for each in failed.shared]
        self.model.add_bool_or([~each for each in same])
