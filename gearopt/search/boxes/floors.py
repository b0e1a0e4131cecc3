"""Floors under the cost of partial trains. This is what bare gears and whole gearboxes have in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from math import inf

import numpy as np

from gearopt.arrays import Array, Floats
from gearopt.search.boxes.columns import Partial, StageFloor, Tail
from gearopt.search.boxes.order import Loads, Order
from gearopt.search.sizing.folding import closes_a_triangle, from_the_fast_end, layouts
from gearopt.search.sizing.sized import Sized
from gearopt.search.sizing.widths import widest_allowed
from gearopt.train.gearbox.sizing.outline import Outline
from gearopt.train.geometry.layout import SAME_MM, fits

_BISECTIONS = 7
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
        self.slope = 0.0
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
    def rough_cost(self, depth: int, sized: Sized) -> Floats:
        """Return a quick floor under what stages add; for the slow one, under the whole. It never falls with size."""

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

    def chooses_face(self, depth: int) -> bool:
        """Tell whether every face is tried at a depth. Otherwise the sizer takes the narrowest."""
        return False

    def size(self, outline: Outline, longer_mm: float = 0.0) -> Floats:
        """Return what a box costs."""
        if not self.cubes:
            return 0.0
        length_mm, height_mm, width_mm = outline.outer_mm
        return (length_mm + longer_mm) * height_mm * width_mm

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
    def placed_depths(self) -> int:
        """How many stages have a place in the slow box before the train is whole."""
        return 1 if closes_a_triangle(self.order.problem) else self.box_depths

    @cached_property
    def is_straight(self) -> bool:
        return all(not any(angles_deg[: self.box_depths]) for angles_deg in self.layouts)

    def lengthens(self, depth: int) -> bool:
        """Tell whether a stage is sure to add to the box's length: all do if straight, and else the second's wheel."""
        if not (self.weighs or self.cubes) or not 0 < depth < self.box_depths:
            return False
        if self.request.inline or any(table.shape == "coaxial" for table in self.order.tables[: self.box_depths]):
            return False
        return self.is_straight or (depth == 1 and self.weighs and not any(each[0] for each in self.layouts))

    def looks_up_by_radius(self, depth: int) -> bool:
        return self.cubes and not self.lengthens(depth) and 0 < depth < self.box_depths

    def extent_mm(self, depth: int, reach_mm: Floats, wheel_radius_mm: Floats) -> Floats:
        return (reach_mm if self.is_straight else wheel_radius_mm) if self.lengthens(depth) else 0.0

    def key(self, depth: int, cost: Floats, reach_mm: Floats, wheel_radius_mm: Floats) -> Floats:
        if self.looks_up_by_radius(depth):
            return wheel_radius_mm
        return cost + self.slope * self.extent_mm(depth, reach_mm, wheel_radius_mm)

    def rough_key(self, depth: int, sized: Sized) -> Floats:
        body = sized.body
        wheel_mm = body.output_radius_mm if self.order.reduces else body.input_radius_mm
        return self.key(depth, self.rough_cost(depth, sized), body.center_distance_mm, wheel_mm)

    def width_mm(self, depth: int, stage: StageFloor, face_mm: Floats) -> Floats:
        """Return what a stage takes of the slow box's width."""
        return np.maximum(stage.slot_mm, face_mm) + stage.beside_mm if depth < self.box_depths else 0 * face_mm

    def place_of(self, width_mm: Floats) -> Array:
        """Return the first of `widths_mm` that is wide enough; past the last if none is."""
        return np.searchsorted(self.widths_mm, width_mm - 2 * SAME_MM)

    def bounded(self, partial: Partial, tail: Tail, ceiling: float, budgets: bool = True) -> Partial:
        """Return the trains with their floors, and with the budgets that a ceiling leaves to their next stage."""
        objective, depth = self.order.problem.objective, partial.depth + 1
        size, outline = self._least_size(partial, tail.wheel_radius_mm)
        base, margin = size + partial.cost, self._margin(partial)
        floor = objective.combine(base, tail.cost)
        with np.errstate(invalid="ignore"):
            if not (self.weighs or self.cubes) or ceiling == inf:
                budget = objective.allowance(ceiling, base)
            elif self.lengthens(depth):
                base, rate = self._line_under_the_length(outline, size, partial.cost, tail)
                floor, budget = np.fmax(floor, base + rate * tail.key), (ceiling / margin - base) / rate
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

    def _least_size(self, partial: Partial, wheel_radius_mm: Floats) -> tuple[Array, Outline]:
        """Return the cost of the smallest box that is clear, and the box in one of its folds."""
        unfolded = self.outline(partial, np.where(np.isfinite(wheel_radius_mm), wheel_radius_mm, 0.0))
        least, limit_mm, outline = np.full(len(partial), inf), self.request.load.max_box_mm, unfolded
        for angles_deg in dict.fromkeys(each[: len(unfolded.centers_mm)] for each in self.layouts):
            outline = replace(unfolded, angles_deg=angles_deg[::-1])
            usable = outline.is_clear(neighbours=False) & (limit_mm is None or fits(outline.outer_mm, limit_mm))
            least = np.minimum(least, np.where(usable, self.size(outline), inf))
        return np.where(unfolded.is_clear(neighbours=True), least, inf), outline

    def slopes(self, outline: Outline) -> Floats:
        """Return what each millimetre more of its length adds to the cost of a box."""
        return self.size(outline, longer_mm=1.0) - self.size(outline)

    def _line_under_the_length(self, outline: Outline, size: Array, cost: Array, tail: Tail) -> tuple[Floats, Floats]:
        """Return a line in the tail's key under the whole cost. Each box's own slope may differ from the key's."""
        own = self.slopes(outline)
        counted_mm = outline.inside_mm[0][0] + outline.places_mm[0][0] - outline.spacing.wall_mm
        share = np.minimum(own / self.slope, 1) if self.slope else 1.0
        beyond = np.maximum(own - self.slope, 0) * tail.extent_mm + (1 - share) * tail.cost
        return size + cost - own * counted_mm + beyond, share

    def most_key(self, depth: int, ceiling: float) -> float:
        """Return what a stage's key may be whatever the others are."""
        return inf if self.looks_up_by_radius(depth) else ceiling

    def _largest_wheel_mm(self, partial: Partial, least_mm: Floats, ceiling: Array) -> Array:
        low_mm = np.broadcast_to(np.where(np.isfinite(least_mm), least_mm, 0.0), len(partial))
        # No wheel is larger than a circle that would alone make the box too large.
        high_mm = np.sqrt(np.maximum(ceiling, 0) / self.least_width_mm(partial)) / 2
        for _ in range(_BISECTIONS if partial.depth < self.placed_depths else 0):
            middle_mm = (low_mm + high_mm) / 2
            is_cheap = self._least_size(partial, middle_mm)[0] <= ceiling
            low_mm, high_mm = np.where(is_cheap, middle_mm, low_mm), np.where(is_cheap, high_mm, middle_mm)
        return high_mm

    def least_width_mm(self, partial: Partial) -> Array:
        return np.maximum(self.least_widths_mm[partial.first_width], partial.taken_mm)
