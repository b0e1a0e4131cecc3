"""Floors under the cost of partial trains. This is what bare gears and whole gearboxes have in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, reduce
from math import inf, prod

import numpy as np

from gearopt.arrays import Array, Floats
from gearopt.search.boxes.columns import Partial, StageFloor, Tail
from gearopt.search.boxes.order import Loads, Order
from gearopt.search.candidates.base import Duty
from gearopt.search.sizing.folding import closes_a_triangle, from_the_fast_end, layouts
from gearopt.search.sizing.sized import Sized
from gearopt.search.sizing.widths import narrowest_width, no_narrower, widest_allowed
from gearopt.train.gearbox.sizing.outline import Outline
from gearopt.train.geometry.layout import SAME_MM, fits, triangle_angles_deg

MOST_WIDENED = 2  # stages in a box whose every face is tried; with more, there are too many combinations
_BISECTIONS = 7
_USUAL_BOXES, _USUAL_WIDENING = 0.25, 1.4  # the cheapest share of the slow stages' boxes, once the rest is in them
_NARROWEST_MM, _WIDEST_MM, _WIDTH_STEP = 0.01, 1e6, 1.005

Refinement = Callable[[Partial, float], Partial]
"""Returns the same trains with a closer cost, given the ceiling."""


class Floors(ABC):
    """The next stage is looked up by its `key`: its cost, and `slope` times what it adds to the box's length.

    Where the cost is a volume and the train may fold, nothing adds up, and the key is the radius of its wheel.
    """

    box_depths: int
    """How many stages lie in the slow box."""
    knows_its_width = False
    """Whether a train is in a box of just the width that it is listed for. Otherwise that is only a floor."""

    def __init__(self, order: Order) -> None:
        self.order, self.request = order, order.problem.request
        self.weighs = self.request.objective == "total-mass"
        self.cubes = self.request.objective in ("outer-volume", "envelope")
        self.slope = self.width_slope = 0.0
        self.least_faces_mm = [0.0] * len(order.tables)  # by depth, of the options that are still wanted
        self.least_inside_mm = 0.0  # of the slow box, in any train that is still wanted
        # The inside widths that the slow box may have, and a floor under those that each stands for.
        if self.cubes:
            self.widths_mm = np.exp(np.arange(*np.log([_NARROWEST_MM, _WIDEST_MM, _WIDTH_STEP])))
        else:  # where width costs nothing, all that matters is along which side of the limit it lies
            self.widths_mm = np.unique(self.request.load.max_box_mm or (inf,))
        self.least_widths_mm = np.append(0.0, self.widths_mm[:-1] + 2 * SAME_MM)

    @abstractmethod
    def gaps_mm(self) -> Array:
        """Return the gaps between gears and walls that the slow box may have."""

    @property
    @abstractmethod
    def gap_count(self) -> float:
        """How many gaps there are across the slow box."""

    @abstractmethod
    def rough_floor(self, depth: int, sized: Sized) -> StageFloor:
        """Return a quick floor, which never falls as the stages grow."""

    @abstractmethod
    def rough_start(self, sized: Sized) -> tuple[Floats, Outline]:
        """Return the same for slow stages: their cost, and their box."""

    @abstractmethod
    def stage_floor(self, depth: int, sized: Sized, loads: Loads) -> StageFloor: ...

    @abstractmethod
    def outline(self, partial: Partial, wheel_radius_mm: Floats) -> Outline:
        """Return the slow box round the stages so far, unfolded, and round the next one's wheel."""

    def refinements(self, depth: int) -> Iterator[Refinement]:
        """Yield ever dearer ways to a closer floor, for trains that are each listed for one width."""
        return iter(())

    @abstractmethod
    def passes_a_shaft(self, depth: int) -> bool:
        """Tell whether a stage's wheel must clear the slow shaft of the stage before it."""

    def on_shafts(self, depth: int, stage: StageFloor, body_mm: Array, bearing_mm: Array) -> StageFloor:
        """Return stages after the slow one, given floors under their slow shafts' bodies and bearings."""
        return stage

    def tries_every_face(self, depth: int) -> bool:
        """Otherwise a stage has the narrowest face that carries its load."""
        return False

    @property
    def lists_widths(self) -> bool:
        """Whether a train is listed for each width of its box. A shared key leaves so few that it does not pay."""
        return self.box_depths > 1 and (self.knows_its_width or not self.order.problem.shared_keys)

    def lists_faces(self, depth: int) -> bool:
        """Tell whether a train is listed for each face that its stage may have. Otherwise its face is a floor."""
        return self.tries_every_face(depth)

    def widest_face_mm(self, depth: int, rows: Array, module: Array, face_mm: Array, loads: Loads) -> Array:
        """Return the widest face to list, given the narrowest."""
        table = self.order.tables[depth]
        spans = tuple(table.width_spans(rows, table.modules_mm[module]))
        widest_mm = np.broadcast_to(widest_allowed(spans), len(rows))
        if self.tries_every_face(depth) or not table.is_monotone or np.isinf(loads.most_torque_nm).any():
            return widest_mm
        heaviest = Sized(table, rows, module, face_mm, Duty(loads.least_speed_rpm, loads.most_torque_nm))
        return np.fmin(narrowest_width(heaviest, no_narrower(spans, face_mm), exact=False), widest_mm)

    def size(self, outline: Outline, more_mm: Sequence[float] = (0, 0, 0)) -> Floats:
        """Return what a box costs, were it so much longer, higher and wider."""
        return prod(side + more for side, more in zip(outline.outer_mm, more_mm, strict=True)) if self.cubes else 0.0

    def slopes(self, outline: Outline, *sides: int) -> Floats:
        """Return the least that a millimetre more on any of these sides adds to the cost of a box."""
        return reduce(np.minimum, (self.size(outline, np.eye(3)[side].tolist()) for side in sides)) - self.size(outline)

    def rough_cost_of(self, sized: Sized) -> Array:
        return np.zeros(len(sized.rows)) if self.order.problem.objective.favours_bulk else self.cost_of(sized)

    def cost_of(self, sized: Sized) -> Array:
        """Return a floor under the request's own objective, where that goes by stages."""
        objective = self.order.problem.objective
        if self.cubes or self.weighs or (objective.favours_bulk and self.order.problem.positions_named_by("width")):
            return np.zeros(len(sized.rows))
        cost = np.broadcast_to(objective.cost(sized), len(sized.rows))
        if not objective.favours_bulk:
            return cost
        widest_mm = widest_allowed(tuple(sized.table.width_spans(sized.rows, sized.module_mm)))
        return np.minimum(cost, objective.cost(replace(sized, width_mm=np.broadcast_to(widest_mm, len(cost)))))

    @cached_property
    def layouts(self) -> list[tuple[float, ...]]:
        """The mesh angles by depth. Those that close a triangle are known only for the slow stage."""
        problem = self.order.problem
        return [tuple(from_the_fast_end(problem, each)[::-1]) for each in layouts(problem)]

    @cached_property
    def closes_a_triangle(self) -> bool:
        """Then only the slow stage has a place in the box until the train is whole."""
        return closes_a_triangle(self.order.problem) and self.order.tables[0].shape == "offset"

    def placed(self, partial: Partial) -> int:
        """Return how many of a train's stages have a place in the slow box."""
        count = min(partial.depth + 1, self.box_depths)
        return 1 if self.closes_a_triangle and count < self.box_depths else count

    @cached_property
    def is_straight(self) -> bool:
        return not self.closes_a_triangle and not any(any(each[: self.box_depths]) for each in self.layouts)

    @cached_property
    def _rises(self) -> bool:
        """Whether the second stage may point up, but no more than straight up, and all others are level."""
        in_the_box = [angles_deg[: self.box_depths] for angles_deg in self.layouts]
        is_level = not any(angle_deg for each in in_the_box for angle_deg in (each[0], *each[2:]))
        return is_level and len(self.layouts) > 1 and all(each[1] == 0 or each[1] >= 270 for each in in_the_box)

    def lengthens(self, depth: int) -> bool:
        """Tell whether a stage is sure to add to the box's length or height."""
        if not (self.weighs or self.cubes) or not 0 < depth < self.box_depths:
            return False
        if self.closes_a_triangle:
            return depth == 1 and self.weighs
        if self.request.inline or any(table.shape == "coaxial" for table in self.order.tables[: self.box_depths]):
            return False
        return self.is_straight or self._rises

    def looks_up_by_radius(self, depth: int) -> bool:
        return self.cubes and not self.lengthens(depth) and 0 < depth < self.box_depths

    def extent_mm(self, depth: int, stage: StageFloor) -> Floats:
        """Return what a stage adds to the box's length and height together, before the room that is there anyway.

        A risen stage adds its centres to one or the other, and the next wheel then stands on top of it.
        """
        if not self.lengthens(depth):
            return 0.0
        if self.closes_a_triangle or (self._rises and self.box_depths == 2):
            return stage.wheel_radius_mm
        return stage.reach_mm + stage.wheel_radius_mm * (self._rises and depth == 2)

    def key(self, depth: int, stage: StageFloor) -> Floats:
        if self.looks_up_by_radius(depth):
            return stage.wheel_radius_mm
        return stage.cost + self.slope * self.extent_mm(depth, stage)

    def share(self, depth: int, stage: StageFloor, face_mm: Floats) -> Floats:
        """Return what a stage adds to the cost, with what it adds to each side of a usual box."""
        return (
            stage.cost
            + self.slope * self.extent_mm(depth, stage)
            + self.width_slope * self.width_mm(depth, stage, face_mm)
        )

    def choose_slopes(self, slow_boxes: Outline) -> None:
        """Any slopes give floors. Those of the boxes that will be walked give close ones."""
        if self.box_depths == 1 or not np.ndim(sizes := self.size(slow_boxes)):
            return
        usual = sizes <= np.quantile(sizes, _USUAL_BOXES)
        self.width_slope = float(np.median(self.slopes(slow_boxes, 2)[usual]))
        if self.lengthens(1):
            wider = replace(slow_boxes, width_mm=slow_boxes.width_mm * _USUAL_WIDENING)
            self.slope = float(np.median(self.slopes(wider, *self.growing_sides(1))[usual]))

    def first_budget(self, cost: Floats, box: Outline, ceiling: float) -> Array:
        """Return the greatest share of all other stages, given slow ones in a box no wider than they need."""
        budgets, limit_mm = [], self.request.load.max_box_mm
        for angles_deg in {each[: len(box.centers_mm)] for each in self.layouts}:
            turned = replace(box, angles_deg=angles_deg)
            base, rate = cost + self.size(turned), 1.0
            if self.lengthens(1):
                base, rate = self._line(1, turned, base, Tail())
            if self.width_slope:
                rate = np.minimum(rate, self.slopes(turned, 2) / self.width_slope)
            budget = self.order.problem.objective.allowance(ceiling, base) / rate
            budgets.append(budget if limit_mm is None else np.where(fits(turned.outer_mm, limit_mm), budget, -inf))
        return reduce(np.maximum, budgets)

    def width_mm(self, depth: int, stage: StageFloor, face_mm: Floats) -> Floats:
        """Return what a stage takes of the slow box's width."""
        return np.maximum(stage.slot_mm, face_mm) + stage.beside_mm if depth < self.box_depths else 0 * face_mm

    def place_of(self, width_mm: Floats) -> Array:
        """Return the first of `widths_mm` that is wide enough; past the last if none is."""
        return np.searchsorted(self.widths_mm, width_mm - 2 * SAME_MM)

    def bounded(self, partial: Partial, tail: Tail, ceiling: float, budgets: bool = True) -> Partial:
        """Return the trains with their floors, and with the budgets that a ceiling leaves to their next stage."""
        objective, depth = self.order.problem.objective, partial.depth + 1
        boxes, margin = list(self._boxes(partial, tail.wheel_radius_mm)), self._margin(partial)
        base = reduce(np.minimum, (size for size, _ in boxes)) + partial.cost
        floor = objective.combine(base, tail.cost)
        with np.errstate(invalid="ignore"):
            if self.lengthens(depth):
                lines = [self._line(depth, outline, size + partial.cost, tail) for size, outline in boxes]
                floor = np.fmax(floor, reduce(np.fmin, (base + rate * tail.key for base, rate in lines)))
                budget = reduce(np.fmax, ((ceiling / margin - base) / rate for base, rate in lines))
            elif not (self.weighs or self.cubes) or ceiling == inf:
                budget = objective.allowance(ceiling, base)
            elif self.looks_up_by_radius(depth) and budgets:
                budget = self._largest_wheel_mm(partial, tail.wheel_radius_mm, ceiling / margin - partial.cost)
            else:
                budget = ceiling / margin - base
        return replace(partial, floor=np.maximum(partial.floor, floor * margin), budget=budget)

    def _margin(self, partial: Partial) -> Floats:
        """A box has no stages to share the margin out among, so any next-choice module raises all of it."""
        tables = zip(self.order.tables, partial.modules, strict=False) if self.weighs or self.cubes else ()
        used = (table.is_next_choice[modules] for table, modules in tables if table.limits.sizes.next_choice_mm)
        return 1 + self.request.module_margin * (sum(used) > 0)

    def _boxes(self, partial: Partial, wheel_radius_mm: Floats) -> Iterator[tuple[Array, Outline]]:
        """Yield the box in each of its folds, with its cost. That is infinite where it is not clear, or too large."""
        unfolded = self.outline(partial, np.where(np.isfinite(wheel_radius_mm), wheel_radius_mm, 0.0))
        is_clear, limit_mm = (
            np.broadcast_to(unfolded.is_clear(neighbours=True), len(partial)),
            self.request.load.max_box_mm,
        )
        folds: list[Sequence[Floats]] = [
            *dict.fromkeys(each[: len(unfolded.centers_mm)][::-1] for each in self.layouts)
        ]
        if self.closes_a_triangle and len(unfolded.centers_mm) > 1:
            angles_deg, closes = triangle_angles_deg(["offset"] * 3, unfolded.centers_mm)
            folds, is_clear = [angles_deg], is_clear & closes
        for fold in folds:
            outline = replace(unfolded, angles_deg=fold)
            usable = (
                is_clear & outline.is_clear(neighbours=False) & (limit_mm is None or fits(outline.outer_mm, limit_mm))
            )
            yield np.where(usable, self.size(outline), inf), outline

    def growing_sides(self, depth: int) -> tuple[int, ...]:
        """Return the sides of the box that the stages from a depth on make longer: 0 is its length, 1 its height."""
        return (0, 1) if self._rises and depth <= 2 < self.box_depths else (0,)

    def _line(self, depth: int, outline: Outline, cost: Array, tail: Tail) -> tuple[Floats, Floats]:
        """Return a line in the tail's key under the whole cost. Each box's own slope may differ from the key's."""
        sides, (x_mm, y_mm) = self.growing_sides(depth), outline.places_mm[0]
        own, (back_mm, _), (_, up_mm) = self.slopes(outline, *sides), *outline.inside_mm
        there_anyway_mm = sum((back_mm + x_mm, up_mm - y_mm)[side] - outline.spacing.wall_mm for side in sides)
        share = np.minimum(own / self.slope, 1) if self.slope else 1.0
        beyond = np.maximum(own - self.slope, 0) * tail.extent_mm + (1 - share) * tail.cost
        return cost - own * there_anyway_mm + beyond, share

    def most_key(self, depth: int, ceiling: float) -> float:
        """Return what a stage's key may be whatever the others are."""
        return inf if self.looks_up_by_radius(depth) else ceiling

    def _largest_wheel_mm(self, partial: Partial, least_mm: Floats, ceiling: Array) -> Array:
        low_mm = np.broadcast_to(np.where(np.isfinite(least_mm), least_mm, 0.0), len(partial))
        # No wheel is larger than a circle that would alone make the box too large.
        high_mm = np.sqrt(np.maximum(ceiling, 0) / self.least_width_mm(partial)) / 2
        for _ in range(_BISECTIONS if partial.depth < self.placed(partial) else 0):
            middle_mm = (low_mm + high_mm) / 2
            is_cheap = reduce(np.minimum, (size for size, _ in self._boxes(partial, middle_mm))) <= ceiling
            low_mm, high_mm = np.where(is_cheap, middle_mm, low_mm), np.where(is_cheap, high_mm, middle_mm)
        return high_mm

    def least_width_mm(self, partial: Partial) -> Array:
        return np.maximum(self.least_widths_mm[partial.first_width], partial.taken_mm)
