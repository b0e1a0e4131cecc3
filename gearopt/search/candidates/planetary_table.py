"""The planetary sets that a stage may have: teeth, planets, held member and shifts that assemble."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from math import ceil, inf, radians

import numpy as np

from gearopt.arrays import Array, Bools, take
from gearopt.gears.cylindrical import Mesh
from gearopt.gears.limits import min_pinion_teeth, sound_when_shifted
from gearopt.gears.planetary import PlanetarySet
from gearopt.gears.planetary_shift import CENTER_STEPS, SPLITS, shift_soundly
from gearopt.gears.standards import ToothSystem
from gearopt.request.stage_limits import StageLimits
from gearopt.search.candidates.base import Scope
from gearopt.search.candidates.pairs import hunts, meshes_well
from gearopt.search.candidates.planetary_teeth import ToothCounts, suns_and_planets, total_that_leaves

Members = tuple[str, str, str]
"""The input, the output and the held member."""
ListTeeth = Callable[[Array, Array, StageLimits, Sequence[int], int], ToothCounts]
"""Completes suns and planets into sets, given limits, the rings' offsets and the most sets wanted."""

MOST_RING_OFFSET = 3
MOST_UNSHIFTED_SETS, MOST_SHIFTED_SETS = 150_000, 40_000
# So many tooth counts are listed for each set that is wanted, as most cannot be spaced evenly.
_LISTED_PER_SET = 8
# Suns and planets, times the offsets of two rings. It bounds the memory that wide tooth limits take.
_MOST_TRIALS = 1_500_000
# Under load a shifted set is also tried this many modules further apart: a higher pressure angle is stronger.
_FURTHER = 0.5
_FITTED_AT_ONCE = 8192  # between looks at the clock


@dataclass(frozen=True)
class Sets:
    """Columns of sets."""

    teeth: Array
    planets: Array
    arrangement: Array  # an index into the table's members
    shift: Array  # shaped like `teeth`
    helix_deg: Array

    def gears(self, system: ToothSystem) -> PlanetarySet:
        sun, planet, ring, *more = np.ascontiguousarray(self.teeth.T)
        shift = tuple(np.ascontiguousarray(self.shift.T)) if self.shift.any() else None
        planet2, ring2 = (*more, None, None)[:2]
        helix_rad = np.radians(self.helix_deg) if self.helix_deg.any() else 0.0
        return PlanetarySet(sun, planet, ring, self.planets, system, planet2, ring2, shift, helix_rad=helix_rad)

    @staticmethod
    def unshifted(teeth: Array, planets: int = 1, arrangement: int = 0, helix_deg: float = 0.0) -> "Sets":
        count = len(teeth)
        return Sets(
            teeth,
            np.full(count, planets),
            np.full(count, arrangement),
            np.zeros(teeth.shape),
            np.full(count, helix_deg),
        )

    @staticmethod
    def joined(parts: Sequence["Sets"]) -> "Sets":
        return Sets(
            *(np.concatenate(columns) for columns in zip(*(vars(part).values() for part in parts), strict=True))
        )


class SetTable:
    """Unshifted sets come first, and within each kind the lesser helix and then fewer planets."""

    def __init__(self, scope: Scope, arrangements: Sequence[Members], list_teeth: ListTeeth) -> None:
        self._scope, self._arrangements, self._list_teeth = scope, arrangements, list_teeth
        self._request, self._system = scope.request, scope.request.system
        self.grid: list[str] = []
        self.complete_up_to = inf  # in teeth of a whole set
        self._angles_deg = scope.limits.set_helix_angles_deg
        if any(self._angles_deg):
            self.grid.append(f"planetary helix angles of {', '.join(f'{angle:g}°' for angle in self._angles_deg)}")
        parts = [self._unshifted(angle) for angle in self._angles_deg]
        if self._request.profile_shift:
            parts += self._shifted()
        self.sets = Sets.joined(parts)

    def _unshifted(self, helix_deg: float) -> Sets:
        limits = self._scope.limits
        sun, planet = suns_and_planets(limits)
        clear = meshes_well(self._request, Mesh((sun, planet), self._system, helix_rad=radians(helix_deg)))
        sets = self._spaced(sun[clear], planet[clear], limits, [0], helix_deg)
        return take(sets, self._runs_well(sets.gears(self._system)))

    def _shifted(self) -> Iterator[Sets]:
        # The shift that frees a smaller gear from undercut leaves its teeth pointed.
        fewest = min(ceil(min_pinion_teeth(np.inf, self._system) / 2), 9)
        self.grid.append(
            f"shifted planetary gears of {fewest} teeth or more, rings within {MOST_RING_OFFSET} teeth of "
            f"the unshifted count, the first sound of {len(CENTER_STEPS)} centre distances and the best of "
            f"{SPLITS} splits of the shift"
        )
        spans = {name: getattr(self._scope.limits, name) for name in ("sun", "planet", "planet2")}
        limits = replace(
            self._scope.limits, **{name: replace(span, low=max(span.low, fewest)) for name, span in spans.items()}
        )
        pairs, offsets = suns_and_planets(limits), range(-MOST_RING_OFFSET, MOST_RING_OFFSET + 1)
        sets = Sets.joined([self._spaced(*pairs, limits, offsets, angle) for angle in self._angles_deg])
        if not self._request.load.is_loaded:
            plain = sets.gears(self._system)
            sets = take(sets, ~(plain.concentric_unshifted & self._runs_well(plain)))
        yield (sound := self._fitted(sets, None))
        if self._request.load.is_loaded:
            self.grid.append(f"those planetary sets again, {_FURTHER:g} modules further apart")
            yield self._fitted(sound, sound.gears(self._system).center_distance + _FURTHER)

    def _spaced(self, sun: Array, planet: Array, limits: StageLimits, offsets: Sequence[int], helix_deg: float) -> Sets:
        """Return the sets that meet the rules on whole numbers, or if they are too many, the smallest."""
        most = (MOST_SHIFTED_SETS if any(offsets) else MOST_UNSHIFTED_SETS) // len(self._angles_deg)
        cuts = []
        if len(sun) > (most_pairs := _MOST_TRIALS // len(offsets) ** 2):
            largest = total_that_leaves(np.bincount(sun + planet), most_pairs)
            sun, planet = take((sun, planet), sun + planet <= largest)
            cuts.append(2 * largest)  # a ring has at least as many teeth again
        listed = self._list_teeth(sun, planet, limits, offsets, most * _LISTED_PER_SET)
        sets = Sets.joined(list(self._arranged(listed.teeth, helix_deg)))
        if len(totals := sets.teeth.sum(axis=1)) > most:
            cuts.append(most_total := total_that_leaves(np.bincount(totals), most))
            sets = take(sets, totals <= most_total)
        self.complete_up_to = min(self.complete_up_to, *cuts, listed.most_total or inf)
        return sets

    def _arranged(self, teeth: Array, helix_deg: float) -> Iterator[Sets]:
        gears, planets = Sets.unshifted(teeth).gears(self._system), self._scope.limits.planets
        hunting = reduce(np.logical_and, (hunts(self._request, *pair) for pair in gears.mesh_teeth))
        for index, members in enumerate(self._arrangements):
            numerator, denominator = map(np.abs, gears.speed_ratio(*members))
            moves = (numerator > 0) & (denominator > 0)
            left = teeth[moves & hunting & self._scope.admits(numerator, np.maximum(denominator, 1))]
            for count in range(planets.low, planets.high + 1):
                self._scope.check_time()
                sets = Sets.unshifted(left, count, index, helix_deg)
                spaced = sets.gears(self._system).spaces_evenly
                yield take(sets, spaced)
                if not self._request.load.is_loaded:  # more planets would only add bulk
                    left = left[~spaced]

    def _runs_well(self, gears: PlanetarySet) -> Bools:
        self._scope.check_time()
        meshing = (meshes_well(self._request, mesh) for mesh in gears.meshes)
        return reduce(np.logical_and, meshing, gears.planets_clear)

    def _fitted(self, sets: Sets, center: Array | None) -> Sets:
        """Return those of the sets that have sound shifts, with them."""
        starts = range(0, max(len(sets.teeth), 1), _FITTED_AT_ONCE)
        blocks = (take((sets, center), slice(start, start + _FITTED_AT_ONCE)) for start in starts)
        return Sets.joined([self._fitted_block(*block) for block in blocks])

    def _fitted_block(self, sets: Sets, center: Array | None) -> Sets:
        self._scope.check_time()
        shared, min_tip = self._request.shared_ring, self._request.load.service.min_tip_thickness
        fitted = shift_soundly(sets.gears(self._system), center, shared, min_tip)
        sets = replace(sets, shift=np.column_stack(fitted.shifts))
        gears = sets.gears(self._system)
        sound = gears.shares_center & self._runs_well(gears) & sets.shift.any(axis=1)
        for mesh in gears.meshes:
            sound &= sound_when_shifted(mesh, min_tip) | ~mesh.shifted
        if shared:  # a ring that serves several stages cannot be trimmed to suit one
            sound &= gears.meshes[1].outside_diameters[1] == gears.meshes[1].full_tip_diameters[1]
        return take(sets, sound)
