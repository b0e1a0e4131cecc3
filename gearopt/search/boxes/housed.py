"""Floors under whole gearboxes, from the very rules that size their parts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, reduce
from math import inf

import numpy as np

from gearopt.arrays import Array, Floats, Groups, take
from gearopt.parts.sizes import round_lengths_mm
from gearopt.parts.wheels import WEB_SHARE
from gearopt.search.boxes.columns import Partial, ShaftFloor, StageFloor
from gearopt.search.boxes.floors import MOST_WIDENED, Floors, Refinement
from gearopt.search.boxes.least_shafts import classes_of, least_of_like_shafts, least_shaft, lightest, with_hub
from gearopt.search.boxes.order import Loads, Order
from gearopt.search.candidates.base import Duty
from gearopt.search.sizing.folding import closes_a_triangle
from gearopt.search.sizing.sized import Sized
from gearopt.train.gearbox.sizing.basis import basis_of
from gearopt.train.gearbox.sizing.carriers import CarrierTrial, largest_bore_mm, size_carriers
from gearopt.train.gearbox.sizing.casings import Slot, casings_of, lie_between_bearings, slot_of
from gearopt.train.gearbox.sizing.gearing import Force, Gearing, Member
from gearopt.train.gearbox.sizing.outline import Axle, Outline, Spacing, largest_bearing_mm
from gearopt.train.gearbox.sizing.parts import end_plates_kg
from gearopt.train.gearbox.sizing.shaft_duty import NMM_PER_NM
from gearopt.train.gearbox.sizing.shafts import Coupling, Site, shaft_duty, worm_span_mm
from gearopt.train.geometry.bodies import Body
from gearopt.train.geometry.layout import SAME_MM

_WIDEST_MM = 50_000


class HousedFloors(Floors):
    """The slow box may be a drum, whose width is its length. Each other casing adds its cost stage by stage."""

    def __init__(self, order: Order) -> None:
        super().__init__(order)
        self.basis = basis_of(self.request.load, order.reduces)
        self._material = self.basis.housing.material
        self._kinds = [table.shape for table in order.tables]
        casings = casings_of(self._kinds[::-1])
        self._slowest = {order.last - casing[-1] for casing in casings}  # the depths at which casings start
        self.box_depths = len(casings[-1])
        self._is_drum = self._kinds[0] == "coaxial"
        self._has_middle_wall = self.request.inline and self._kinds[:2] == ["offset"] * 2
        self._is_whole = self.weighs or self.cubes
        if self._is_whole and not self._is_drum:
            self.widths_mm = self.least_widths_mm = round_lengths_mm(_WIDEST_MM)
            self.knows_its_width = self._kinds[0] == "offset" and not self._has_middle_wall
        self._refines = self.knows_its_width or (self._has_middle_wall and self._is_whole)

    @cached_property
    def _slow_torques_nm(self) -> tuple[float, float]:
        """The least and the most on the slow shaft."""
        order, load = self.order, self.request.load
        at_the_slow_end_nm = load.output_torque_nm if order.reduces else load.input_torque_nm
        if at_the_slow_end_nm is not None:
            return at_the_slow_end_nm, at_the_slow_end_nm
        torque_nm = load.input_torque_nm or load.output_torque_nm or 0.0
        return torque_nm * np.exp(order.low) * order.least_efficiency, torque_nm * np.exp(order.high)

    @cached_property
    def _allows_bushes(self) -> bool:
        return bool(self.basis.allows_bushes(self._slow_torques_nm[0]))

    def gaps_mm(self) -> Array:
        least_mm, most_mm = map(self.basis.gap_mm, self._slow_torques_nm)
        if self._is_drum:
            return np.zeros(1)
        return np.arange(least_mm, (most_mm if self._refines else least_mm) + 1)

    @property
    def gap_count(self) -> float:
        return 0.0 if self._is_drum else (self.box_depths + (6 if self._has_middle_wall else 3)) / 2

    def passes_a_shaft(self, depth: int) -> bool:
        return (
            0 < depth < self.box_depths and not self._is_drum and not (self._has_middle_wall and self.box_depths == 2)
        )

    def on_shafts(self, depth: int, stage: StageFloor, body_mm: Array, bearing_mm: Array) -> StageFloor:
        if depth >= self.box_depths or self._kinds[depth] != "offset":
            return stage
        has_room = stage.fast_shaft.outer_mm <= largest_bearing_mm(stage.center_mm, bearing_mm, stage.wall_mm)
        slow_shaft = replace(stage.slow_shaft, body_mm=body_mm, outer_mm=bearing_mm)
        return replace(stage, cost=np.where(has_room, stage.cost, inf), slow_shaft=slow_shaft)

    def tries_every_face(self, depth: int) -> bool:
        """A wider face holds a hub better, and moves the loads on its shafts. Now and then that saves a size."""
        is_named = self.order.positions[depth] in self.order.problem.positions_named_by("width")
        return self._is_whole and (
            is_named or (self._is_sized_in_place(depth) and self.knows_its_width and self.box_depths <= MOST_WIDENED)
        )

    def lists_faces(self, depth: int) -> bool:
        is_refined = self.knows_its_width or (self._refines and not depth)
        return self.tries_every_face(depth) or (self._is_sized_in_place(depth) and is_refined)

    def _is_sized_in_place(self, depth: int) -> bool:
        return depth < self.box_depths and self._kinds[depth] == "offset"

    def size(self, outline: Outline, more_mm: Sequence[float] = (0, 0, 0)) -> Floats:
        if self.weighs and not self._is_drum:
            return sum(outline.masses_kg(self._material, more_mm).values())
        return super().size(outline, more_mm)

    def rough_floor(self, depth: int, sized: Sized) -> StageFloor:
        body, kind = sized.body, self._kinds[depth]
        cost, wheel_mm = (
            self.rough_cost_of(sized),
            body.output_radius_mm if self.order.reduces else body.input_radius_mm,
        )
        if kind == "coaxial":
            return self._rough_drum(depth, sized)
        center_mm = body.center_distance_mm * (kind == "offset")
        cost = (
            WEB_SHARE * body.mass_kg
            if self.weighs
            else cost + body.volume_mm3 / 2 * (self.cubes and depth >= self.box_depths)
        )
        return StageFloor(cost, center_mm=center_mm, wheel_radius_mm=wheel_mm, reach_mm=center_mm)

    def _rough_drum(self, depth: int, sized: Sized) -> StageFloor:
        """Its planets are bored out as far as they may be, for a bearing that weighs nothing and has no pin."""
        gearing = sized.table.gearing(sized.rows, sized.module_mm, sized.width_mm, Duty(0.0, 0.0))
        sizes = {
            "bore_mm": 0.0,
            "outer_mm": np.maximum(largest_bore_mm(gearing), 0),
            "width_mm": sized.width_mm,
            "mass_kg": 0.0,
        }
        bearing = replace(take(self.basis.planet_bearings, 0), **sizes)
        assert gearing.planets is not None
        wall_mm, gap_mm = self._wall_and_gap_mm(depth, 0.0)
        trial = CarrierTrial(gearing, bearing, gearing.planets.planes, wall_mm, gap_mm, self.basis)
        stage = StageFloor(self.rough_cost_of(sized), slot_mm=trial.length_mm, wheel_radius_mm=trial.drum_mm / 2)
        if self.weighs:
            plates_kg = end_plates_kg(trial.drum_mm, wall_mm, self.basis) * (depth in self._slowest)
            return replace(stage, cost=sum(trial.masses_kg().values()) + plates_kg)
        return replace(stage, cost=self._drum_mm3(stage)) if self.cubes and depth >= self.box_depths else stage

    def _drum_mm3(self, stage: StageFloor) -> Floats:
        return np.pi * stage.wheel_radius_mm**2 * stage.slot_mm

    def rough_start(self, sized: Sized) -> tuple[Floats, Outline]:
        stage, gap_mm = self.rough_floor(0, sized), self.gaps_mm()[0]
        cost, wheel = stage.cost + self._least_slow_shaft_kg * self.weighs, Axle(stage.wheel_radius_mm)
        width_mm = np.maximum(sized.width_mm, stage.slot_mm) + self.gap_count * gap_mm
        if self._is_drum:
            return cost, Outline([wheel], [], [], width_mm, 0.0, Spacing())
        box = Outline([wheel], [], [], width_mm, self._wall_and_gap_mm(0, 0.0)[0], Spacing.of(self.basis, gap_mm))
        if self._kinds[0] == "offset":
            box = replace(box, axles=[Axle(bays=self._bays(1)), wheel], centers_mm=[stage.center_mm], angles_deg=[0.0])
        return cost, replace(box, stands_on_its_head=self._kinds[self.box_depths - 1] == "worm")

    def round_a_pair(self, body: Body) -> Floats:
        """Return a floor under the gearboxes that have a parallel stage of at least this size."""
        if self._is_drum or self.box_depths <= self.order.last:
            return 0.0
        axles = [Axle(0.0, body.input_radius_mm, bays=self._bays(1)), Axle(body.output_radius_mm)]
        (wall_mm, _), gap_mm = self._wall_and_gap_mm(0, 0.0), self.gaps_mm()[0]
        width_mm = body.width_mm + self.gap_count * gap_mm + wall_mm * self._has_middle_wall
        box = Outline(axles, [body.center_distance_mm], [0.0], width_mm, wall_mm, Spacing.of(self.basis, gap_mm))
        return self.size(box) + (WEB_SHARE * body.mass_kg + self._least_slow_shaft_kg) * self.weighs

    @cached_property
    def _least_slow_shaft_kg(self) -> float:
        """With nothing on it but its torque and the load on its end."""
        torque_nm = np.array(self._slow_torques_nm[:1])
        site = Site(*self._wall_and_gap_mm(0, 0.0), self._allows_bushes)
        if not self._is_drum:
            site = replace(site, inside_mm=2 * site.gap_mm, wheel_place_mm=site.gap_mm)
        nothing = Member(torque_nm, self.order.least_slow_speed_rpm, module_mm=1e3)
        duty = shaft_duty(nothing, self._coupling(True, torque_nm), site, 0.0, False, self.basis)
        return float(least_shaft(replace(duty, is_least=True), self.basis).cost[0])

    def _wall_and_gap_mm(self, depth: int, slow_torque_nm: Floats) -> tuple[Floats, Floats]:
        """Return floors, given one under the torque on the stage's own slow shaft."""
        if depth < (1 if self._is_drum else self.box_depths):
            slow_torque_nm = self._slow_torques_nm[0]
        return self.basis.wall_mm(slow_torque_nm), self.basis.gap_mm(slow_torque_nm)

    def _gearing(self, depth: int, rows: Array, module: Array, face_mm: Array, loads: Loads) -> Gearing:
        table = self.order.tables[depth]
        module_mm, torque_nm = table.modules_mm[module], loads.least_torque_nm
        if table.loses_power and self.request.load.output_torque_nm is not None:
            torque_nm = torque_nm / table.efficiency(rows, module_mm, face_mm, loads.lightest)
        gearing = table.gearing(rows, module_mm, face_mm, Duty(loads.least_speed_rpm, torque_nm))
        return gearing if self.order.reduces else gearing.turned_round()

    def stage_floor(self, depth: int, sized: Sized, loads: Loads) -> StageFloor:
        gearing = self._gearing(depth, sized.rows, sized.module, sized.width_mm, loads)
        wall_mm, gap_mm = self._wall_and_gap_mm(depth, gearing.slow.torque_nm)
        site = Site(wall_mm, gap_mm, self._allows_bushes)
        shafts = self._slow_shaft(depth, gearing, site), self._fast_shaft(depth, gearing, site)
        stage = (self._drum if gearing.kind == "coaxial" else self._pair)(depth, gearing, site, *shafts)
        mass_kg = stage.cost + sum(shaft.cost for shaft in shafts)
        own_cost = mass_kg if self.weighs else self.cost_of(sized)
        if self._is_whole and depth >= self.box_depths:
            own_cost = own_cost + self._own_casing(depth, stage, gearing, site)
        return replace(
            stage,
            cost=np.where(np.isfinite(mass_kg), own_cost, inf),
            cost_per_mm=stage.cost_per_mm * self.weighs,
            wall_mm=wall_mm,
            slow_shaft=shafts[0],
            fast_shaft=shafts[1],
        )

    def _pair(self, depth: int, gearing: Gearing, site: Site, slow: ShaftFloor, fast: ShaftFloor) -> StageFloor:
        pinion, wheel, slot = gearing.fast, gearing.slow, slot_of(gearing)
        gears_kg = pinion.mass_kg(0.0) + wheel.mass_kg(0.0)
        stage = StageFloor(gears_kg, wheel_radius_mm=wheel.radius_mm, reach_mm=slot.reach_mm, nose_mm=slot.nose_mm)
        if gearing.kind != "offset":
            return replace(stage, slot_mm=slot.width_mm if gearing.kind == "worm" else 2 * pinion.radius_mm)
        # In line, the middle wall holds a bearing of the slow shaft on one side, and one of the fast on the other.
        beside_mm = (site.wall_mm + slow.width_mm if depth == 0 else fast.width_mm) * self._has_middle_wall
        return replace(
            stage,
            cost_per_mm=gears_kg / gearing.width_mm,
            center_mm=gearing.center_mm,
            pinion_radius_mm=pinion.radius_mm,
            room_mm=gearing.center_mm - self.basis.tip_gap_mm(site.gap_mm) + SAME_MM,
            reach_mm=gearing.center_mm + pinion.radius_mm * (depth == self.box_depths - 1),
            is_passed=bool(depth) or not self._has_middle_wall,
            beside_mm=beside_mm * (depth in (0, self.box_depths - 1)),
        )

    def _drum(self, depth: int, gearing: Gearing, site: Site, slow: ShaftFloor, fast: ShaftFloor) -> StageFloor:
        wall_mm = np.broadcast_to(site.wall_mm, len(gearing.width_mm))
        # Few bearings suit a run of like sets.
        by_size = np.lexsort(
            (gearing.fast.torque_nm / gearing.center_mm, np.floor(np.log(np.maximum(largest_bore_mm(gearing), 1)) * 8))
        )
        size = size_carriers(*take((gearing, wall_mm, site.gap_mm), by_size), site.allows_bushes, self.basis)
        size = take(size, np.argsort(by_size))
        plates_kg = end_plates_kg(size.drum_mm, wall_mm, self.basis) * (depth in self._slowest)
        necks = [slow] * (depth == 0) + [fast] * (depth == self.order.last)
        return StageFloor(
            size.mass_kg + plates_kg,
            slot_mm=size.least_length_mm,
            wheel_radius_mm=size.drum_mm / 2,
            beside_mm=sum(neck.bore_mm + 2 * (neck.width_mm + wall_mm) for neck in necks),
        )

    def _own_casing(self, depth: int, stage: StageFloor, gearing: Gearing, site: Site) -> Floats:
        """Return what a casing other than the slow one costs for the sake of a stage."""
        if gearing.kind == "coaxial":
            return self._drum_mm3(stage) * self.cubes
        if depth not in self._slowest:
            return 0.0
        width_mm = np.maximum(stage.slot_mm, gearing.width_mm) + 2 * site.gap_mm
        box = Outline(
            [Axle(stage.wheel_radius_mm)], [], [], width_mm, site.wall_mm, Spacing.of(self.basis, site.gap_mm)
        )
        if gearing.kind != "offset":
            box = replace(box, head=Slot(0.0, 0.0, stage.reach_mm), stands_on_its_head=gearing.kind == "worm")
        elif not any(angles_deg[depth] % 180 for angles_deg in self.layouts) and not closes_a_triangle(
            self.order.problem
        ):
            box = replace(
                box, axles=[Axle(stage.pinion_radius_mm), *box.axles], centers_mm=[stage.center_mm], angles_deg=[0.0]
            )
        # Its bosses may stand in the next casing's room.
        return sum(box.masses_kg(self._material).values()) if self.weighs else reduce(np.multiply, box.sides_mm)

    def _kind_at(self, depth: int) -> str | None:
        return self._kinds[depth] if 0 <= depth <= self.order.last else None

    def _coupling(self, is_slow: bool, torque_nm: Floats) -> Coupling:
        return Coupling(self.basis.overhung_load_n(torque_nm) if is_slow == self.order.reduces else 0.0)

    def _slow_shaft(self, depth: int, gearing: Gearing, site: Site) -> ShaftFloor:
        """Return the shaft at the slow end of the train, or of a box that drives another casing."""
        is_borne = lie_between_bearings(gearing.kind, self._kind_at(depth - 1))[0]
        if depth and not (is_borne and depth in self._slowest):
            return ShaftFloor()
        classes = classes_of(gearing.slow, gearing.has_thrust, site.wall_mm)
        wheel, site = lightest(gearing.slow, classes), _least(site, classes)
        far: Member | Coupling = self._coupling(True, wheel.torque_nm)
        if depth:  # some pinion of the next casing is overhung on it
            far = Member(wheel.torque_nm, wheel.speed_rpm, wheel.module_mm, steel=self.basis.strongest_steel)
        if is_borne:
            inside_mm = wheel.length_mm + 2 * site.gap_mm
            site = replace(site, inside_mm=inside_mm, wheel_place_mm=inside_mm / 2)
        duty = shaft_duty(wheel, far, site, wheel.axial_n, classes.least(gearing.has_thrust), self.basis)
        near_end, far_end = duty.ends
        if far_end and is_borne and not (self.box_depths > 1 and gearing.kind == "offset"):
            # The wheel may lie nearer to the other bearing, so its load need not add to the end's.
            far_end = replace(far_end, force=replace(far_end.force, tangential_n=0.0))
        duty = replace(duty, ends=(near_end, far_end), is_least=is_borne)
        return with_hub(take(least_shaft(duty, self.basis), classes.of_each), gearing.slow)

    def _fast_shaft(self, depth: int, gearing: Gearing, site: Site) -> ShaftFloor:
        before, is_first = self._kind_at(depth + 1), depth == self.order.last
        has_wheel, has_pinion = lie_between_bearings(before, gearing.kind)
        span_mm = worm_span_mm(gearing.slow) if gearing.kind == "worm" else 0.0
        classes = classes_of(gearing.fast, gearing.has_thrust, site.wall_mm, span_mm)
        pinion, site = lightest(gearing.fast, classes, keeps_couple=not has_pinion), _least(site, classes)
        if gearing.kind == "worm":
            site = replace(site, inside_mm=classes.least(span_mm), pinion_place_mm=classes.least(span_mm) / 2)
        elif has_pinion:
            place_mm = pinion.length_mm / 2 + site.gap_mm
            site = replace(site, inside_mm=2 * place_mm, pinion_place_mm=place_mm)
            if depth < self.box_depths and (self.knows_its_width or (self._has_middle_wall and not depth)):
                site = self._lengthened(depth, site)
        elif has_wheel:
            site = replace(site, gap_mm=self.basis.gap_mm(pinion.torque_nm))
        near = self._coupling(False, pinion.torque_nm) if is_first else None
        thrust_n = 0.0 if (before, gearing.kind) == ("offset", "offset") else pinion.axial_n
        duty = shaft_duty(near, pinion, site, thrust_n, classes.least(gearing.has_thrust), self.basis)
        if (has_wheel and not has_pinion) or (before, gearing.kind) == ("coaxial", "coaxial"):
            # It floats, or is counted with the box that bears it.
            return take(ShaftFloor(np.where(duty.ends_fit, 0.0, inf)), classes.of_each)
        return take(least_shaft(replace(duty, is_least=has_pinion), self.basis), classes.of_each)

    def _lengthened(self, depth: int, site: Site) -> Site:
        """Return a pinion's shortest shaft, given the least that the box is wide and that the other faces are."""
        half_mm, faces_mm = site.pinion_place_mm, self.least_faces_mm
        near_mm, far_mm = (
            half_mm + sum(face_mm + site.gap_mm / 2 for face_mm in others)
            for others in (faces_mm[depth + 1 : self.box_depths], faces_mm[:depth])
        )
        inside_mm = np.maximum(near_mm + far_mm + self._has_middle_wall * 1.5 * site.gap_mm, self.least_inside_mm)
        if depth == self.box_depths - 1:
            return replace(site, inside_mm=inside_mm)
        if depth:  # it is not next to a wall, so it is taken in the middle of a span that bends no more
            half_mm = 2 * np.minimum(*(mm * (1 - mm / inside_mm) for mm in (near_mm, far_mm)))
            inside_mm = 2 * half_mm
        # The next wheel covers no more than the near side.
        hidden_mm = inside_mm - site.pinion_place_mm - far_mm
        return replace(site, inside_mm=inside_mm, pinion_place_mm=half_mm, hidden_mm=hidden_mm)

    def outline(self, partial: Partial, wheel_radius_mm: Floats) -> Outline:
        stages, width_mm = partial.stages[: self.box_depths], self.least_width_mm(partial)
        wheels_mm = [*(stage.wheel_radius_mm for stage in stages), wheel_radius_mm * (len(stages) < self.box_depths)]
        if self._is_drum:
            return Outline([Axle(reduce(np.maximum, wheels_mm))], [], [], width_mm, 0.0, Spacing())
        has_head = self._kinds[len(stages) - 1] != "offset"
        offset = stages[: self.placed(partial) - has_head]
        pinions_mm = [0.0, *(stage.pinion_radius_mm for stage in offset)]
        axles = [
            Axle(wheel_mm, pinion_mm, shaft.body_mm, shaft.outer_mm, shaft.width_mm, self._bays(axle))
            for axle, (wheel_mm, pinion_mm, shaft) in enumerate(
                zip(wheels_mm, pinions_mm, partial.shafts, strict=False)
            )
        ]
        return Outline(
            axles[::-1],
            [stage.center_mm for stage in offset[::-1]],
            [0.0] * len(offset),
            width_mm,
            stages[0].wall_mm,
            Spacing.of(self.basis, partial.gap_mm),
            head=Slot(0.0, 0.0, stages[-1].reach_mm, stages[-1].nose_mm) if has_head else None,
            stands_on_its_head=self._kinds[self.box_depths - 1] == "worm",
        )

    def _bays(self, axle: int) -> tuple[int, int]:
        return (int(axle == 0), int(axle <= 1)) if self._has_middle_wall else (0, 0)

    def refinements(self, depth: int) -> Iterator[Refinement]:
        if self._is_sized_in_place(depth) and self.knows_its_width:
            yield from (self._with_the_wheels_shaft, self._with_the_pinions_shaft)
        elif self._refines and not depth:
            yield from (self._with_the_wheels_shaft, self._with_the_through_shaft)

    def _stage(self, partial: Partial, depth: int) -> tuple[Gearing, Floats]:
        """Return a stage at its lightest duty, and the middle of its gears from the near wall."""
        rows = partial.rows[depth]
        before = sum(self.order.reductions[each][partial.rows[each]] for each in range(depth))
        loads = self.order.loads(depth, rows, before, before)
        gearing = self._gearing(depth, rows, partial.modules[depth], partial.faces_mm[depth], loads)
        half_mm, gap_mm = partial.faces_mm[depth] / 2, partial.gap_mm
        if depth == self.box_depths - 1 or self._has_middle_wall:
            return gearing, gap_mm + half_mm
        behind_mm = gap_mm + sum(face_mm + gap_mm / 2 for face_mm in partial.faces_mm[:depth])
        return gearing, self.widths_mm[partial.first_width] - behind_mm - half_mm

    def _site(self, partial: Partial, shaft: int) -> Site:
        """A shaft has the room that the slower one leaves it."""
        wall_mm = partial.stages[0].wall_mm
        site = Site(wall_mm, partial.gap_mm, self._allows_bushes, self.widths_mm[partial.first_width])
        if not shaft:
            return site
        room_mm = largest_bearing_mm(partial.stages[shaft - 1].center_mm, partial.shafts[shaft - 1].outer_mm, wall_mm)
        return replace(site, largest_bearing_mm=room_mm)

    def _with_the_wheels_shaft(self, partial: Partial, ceiling: float) -> Partial:
        """All that lies on the newest stage's slow shaft is now known."""
        depth = partial.depth
        gearing, place_mm = self._stage(partial, depth)
        wheel, site = gearing.slow, replace(self._site(partial, depth), wheel_place_mm=place_mm)
        far: Member | Coupling = self._coupling(True, self._slow_torques_nm[0])
        thrust_n, has_thrust = wheel.axial_n, gearing.has_thrust
        if depth:
            slower, pinion_place_mm = self._stage(partial, depth - 1)
            site, far = replace(site, pinion_place_mm=pinion_place_mm), slower.fast
            per_nm = np.abs(wheel.axial_n / wheel.torque_nm - far.axial_n / far.torque_nm)
            thrust_n, has_thrust = per_nm * np.minimum(wheel.torque_nm, far.torque_nm), has_thrust | slower.has_thrust
        elif self._has_middle_wall:
            site = replace(site, inside_mm=2 * place_mm)
        duty = shaft_duty(wheel, far, site, thrust_n, has_thrust, self.basis)
        margin_kg, ends_mm = self._margin_kg(partial, ceiling), np.rint(duty.thickest_end_mm).astype(int)
        shaft = least_of_like_shafts(duty, self.basis, margin_kg, partial.parent, partial.first_width, ends_mm)
        shaft = with_hub(shaft, wheel)
        return self._with_shaft(partial, depth, shaft)

    def _with_the_pinions_shaft(self, partial: Partial, ceiling: float) -> Partial:
        """The newest pinion now has its place and its span. What else its shaft carries is left out."""
        depth, before = partial.depth, self._kind_at(partial.depth + 1)
        gearing, place_mm = self._stage(partial, depth)
        pinion, site = gearing.fast, replace(self._site(partial, depth + 1), pinion_place_mm=place_mm)
        if depth < self.box_depths - 1:
            widest_mm = site.inside_mm - partial.taken_mm - sum(self.least_faces_mm[depth + 2 : self.box_depths])
            site = replace(site, hidden_mm=widest_mm)
            if before == "offset":
                next_mm = place_mm - (pinion.length_mm + site.gap_mm + widest_mm) / 2
                pinion = _with_the_next_wheel(
                    pinion, partial.room_mm, next_mm / place_mm * (2 * place_mm >= site.inside_mm)
                )
        near = None if before else self._coupling(False, pinion.torque_nm)
        duty = shaft_duty(near, pinion, site, pinion.axial_n * (before != "offset"), gearing.has_thrust, self.basis)
        return self._with_shaft(partial, depth + 1, least_shaft(duty, self.basis, self._margin_kg(partial, ceiling)))

    def _with_the_through_shaft(self, partial: Partial, ceiling: float) -> Partial:
        """In line, the slow pinion's shaft runs through both bays, and is at least as long as all that is in them."""
        gearing, place_mm = self._stage(partial, 0)
        pinion = replace(
            gearing.fast, force=Force(np.hypot(gearing.fast.force.tangential_n, gearing.fast.force.radial_n))
        )
        others_mm = sum(self.least_faces_mm[1 : self.box_depths])
        inside_mm = np.maximum(self.least_width_mm(partial), partial.taken_mm + others_mm)
        site = replace(
            self._site(partial, 1),
            inside_mm=inside_mm,
            pinion_place_mm=place_mm,
            hidden_mm=inside_mm - partial.taken_mm,
        )
        duty = replace(shaft_duty(None, pinion, site, 0.0, gearing.has_thrust, self.basis), is_least=True)
        return self._with_shaft(partial, 1, least_shaft(duty, self.basis, self._margin_kg(partial, ceiling)))

    def _margin_kg(self, partial: Partial, ceiling: float) -> Floats:
        return ceiling - partial.floor if self.weighs else inf

    def _with_shaft(self, partial: Partial, index: int, shaft: ShaftFloor) -> Partial:
        old = partial.shafts[index]
        both = (
            np.maximum(getattr(old, name), getattr(shaft, name))
            for name in ("cost", "body_mm", "bore_mm", "outer_mm", "width_mm")
        )
        shaft = ShaftFloor(*both)
        more = shaft.cost - old.cost if self.weighs else np.where(np.isfinite(shaft.cost), 0.0, inf)
        return replace(
            partial, cost=partial.cost + more, shafts=(*partial.shafts[:index], shaft, *partial.shafts[index + 1 :])
        )


def _with_the_next_wheel(pinion: Member, radius_mm: Floats, share: Floats) -> Member:
    """Return a pinion that also has a share of the least load that a wheel of some radius puts on its shaft.

    A load a share of the way from the near bearing to the pinion does no less than that share of it at the pinion,
    so long as the pinion is in the far half.
    """
    force, wheel_n = pinion.force, NMM_PER_NM * pinion.torque_nm / np.maximum(radius_mm, SAME_MM)
    factor = 1 + np.maximum(share, 0) * wheel_n / force.effect(1.0)
    return replace(
        pinion, force=replace(force, tangential_n=factor * force.tangential_n, radial_n=factor * force.radial_n)
    )


def _least(site: Site, classes: Groups) -> Site:
    return replace(site, wall_mm=classes.least(site.wall_mm), gap_mm=classes.least(site.gap_mm))
