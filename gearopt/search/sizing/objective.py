"""What one stage adds to each measure of size. `train/results/measures.py` takes the same measures of a whole train."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

import numpy as np

from gearopt.arrays import Array, Bools, Floats
from gearopt.parts.wheels import WEB_SHARE
from gearopt.request.load import RAD_S_PER_RPM
from gearopt.search.sizing.sized import Sized
from gearopt.train.geometry.bodies import Body


@dataclass(frozen=True)
class Objective:
    """A stage's cost never falls as its module or width grows, unless `favours_bulk`."""

    stage_cost: Callable[[Sized], Floats]
    floor: Callable[[Array, Body], Floats] = lambda teeth, body: 0.0
    """A floor under the cost of a stage with these teeth and at least this body."""
    combine: np.ufunc = np.add
    favours_bulk: bool = False
    has_margin: bool = True

    def cost(self, sized: Sized) -> Array:
        """Return the stages' cost, raised by the margin where the module is a next choice."""
        cost = np.asarray(self.stage_cost(sized), dtype=float)
        if not (self.has_margin and sized.table.limits.sizes.next_choice_mm):
            return cost
        return cost * (1 + sized.table.request.module_margin * sized.table.is_next_choice[sized.module])

    def allowance(self, ceiling: float, spent: Array) -> Array:
        """Return what one stage may cost when the others cost `spent`."""
        if self.combine is np.maximum or ceiling == np.inf:
            return np.where(spent <= ceiling, ceiling, -np.inf)
        return ceiling - spent

    def affords(self, ceiling: float, teeth: Array, body: Body) -> Bools:
        return np.less_equal(self.floor(teeth, body), ceiling)


def _own_box_mm3(sized: Sized) -> Floats:
    """Only the meshes of an idler share room, so the others' own boxes add up to no more than the train's."""
    if sized.table.on_idler:
        return np.zeros(len(sized.rows))
    return reduce(np.minimum, (x * y * z for x, y, z in sized.own_boxes))


def _loss_w(sized: Sized) -> Floats:
    if sized.duty.torque_nm is None:
        return np.zeros(len(sized.rows))
    return sized.duty.torque_nm * sized.duty.speed_rpm * RAD_S_PER_RPM * (1 - sized.efficiency)


def _shortfall_mm(sized: Sized) -> Floats:
    span = sized.table.request.center_distance
    assert span is not None
    return np.maximum(float(span.high) - sized.body.center_distance_mm, 0)


OBJECTIVES = {
    "teeth": Objective(lambda sized: sized.table.total_teeth[sized.rows], lambda teeth, body: teeth.sum(axis=1)),
    "largest": Objective(
        lambda sized: sized.table.largest_teeth[sized.rows], lambda teeth, body: teeth.max(axis=1), np.maximum
    ),
    "centers": Objective(lambda sized: sized.body.center_distance_mm, lambda teeth, body: body.center_distance_mm),
    "volume": Objective(lambda sized: sized.body.volume_mm3, lambda teeth, body: body.volume_mm3),
    "mass": Objective(lambda sized: sized.body.mass_kg, lambda teeth, body: body.mass_kg),
    "envelope": Objective(_own_box_mm3, lambda teeth, body: body.volume_mm3),
    "total-mass": Objective(lambda sized: WEB_SHARE * sized.body.mass_kg, lambda teeth, body: WEB_SHARE * body.mass_kg),
    "outer-volume": Objective(_own_box_mm3, lambda teeth, body: body.volume_mm3),
    "loss": Objective(_loss_w, favours_bulk=True),
    "cost": Objective(lambda sized: sized.table.price(sized.rows)),
    # These two are not offered to users. The first is the envelope of stages that are not yet put together;
    "own_boxes": Objective(_own_box_mm3),
    # the second finds the nearest centre distance below one that cannot be met.
    "shortfall": Objective(_shortfall_mm, favours_bulk=True),
}
