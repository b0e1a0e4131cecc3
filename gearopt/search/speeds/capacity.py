"""How slow and how fast each pair may run at each module.

At constant power a slower pair is never stronger, so an *option*, a pair with a module, carries its load up to
some ratio before it and no further. Ratios are held as their logarithms, and every limit errs towards allowing.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf
from typing import TypeAlias

import numpy as np

from gearopt.arrays import Array, Pair, stack, take
from gearopt.gears.forces import pitch_line_velocity_m_s
from gearopt.gears.limits import ROUNDING
from gearopt.rating.agma_factors import max_velocity_m_s
from gearopt.rating.cylindrical import rate
from gearopt.rating.result import Rating
from gearopt.rating.service import Estimate, Service
from gearopt.rating.tooth_form import tooth_form
from gearopt.request.speeds.request import SpeedsRequest
from gearopt.search.clock import Clock
from gearopt.search.speeds.pairs import Pairs
from gearopt.train.results.findings import FULL_LOAD
from gearopt.train.speeds.shafts import torque_carried_nm
from gearopt.train.speeds.sizing import width_span_mm
from gearopt.units import Range

_CORRECTIONS = 2
_PRECISION = 1e-3  # of a limit; whatever slips through is caught when the box is sized
_EFFORT_PER_RATING = 10

Formula: TypeAlias = Callable[[Array, Array], Array]
"""Of some rows, and the logarithm of the ratio before each."""


@dataclass(frozen=True)
class Options:
    """Columns of pairs, each with a module."""

    driver: Array
    driven: Array
    center_sum: Array
    module: Array  # an index into the request's modules
    center_mm: Array
    log_ratio: Array
    roots_mm: tuple[Array, Array]
    least_before: Array  # at a lower ratio before it, it runs too fast to be rated
    most_before: Array  # at a higher, it is overloaded


class Capacity:
    """Rates pairs at any ratio before them. `idlers` says whether the driver, and the driven gear, is an idler."""

    def __init__(self, pairs: Pairs, request: SpeedsRequest, clock: Clock, idlers: tuple[bool, bool]) -> None:
        self._pairs, self._request, self._clock, self._idlers = pairs, request, clock, idlers
        mesh = pairs.mesh(request)
        self._form, self._roots = tooth_form(mesh, request.load.service), mesh.root_diameters
        self._log_ratio = np.log(pairs.driven / pairs.driver)

    def options(self, before: Range[float], most_center_mm: float) -> Options:
        """Return those that serve somewhere in a span of ratios before them."""
        parts = [self._at_module(module, before, most_center_mm) for module in range(len(self._request.modules_mm))]
        return stack(parts, [len(part.driver) for part in parts])

    def _at_module(self, module: int, before: Range[float], most_center_mm: float) -> Options:
        module_mm = float(self._request.modules_mm[module])
        rows = np.flatnonzero(self._pairs.center_sum * module_mm / 2 <= most_center_mm + ROUNDING)
        rows = rows[np.subtract(*self._span_mm(rows, module_mm)) <= ROUNDING]
        most_before = np.minimum(self._room_for_shafts(rows, module_mm), before.high)
        rows, most_before = rows[most_before >= before.low], most_before[most_before >= before.low]
        widest_mm = np.zeros(len(self._log_ratio))
        widest_mm[rows] = self._widths_mm(rows, module_mm)[1]

        floor = replace(self._request.load.service, estimate=Estimate.FLOOR)

        def overload(some: Array, log_before: Array) -> Array:
            return np.log(self._rate(some, module_mm, widest_mm[some], log_before, floor).utilisation / FULL_LOAD)

        most_before = _most_carried(overload, rows, before.low, most_before)
        rows, most_before = rows[most_before >= before.low], most_before[most_before >= before.low]
        least_before = self._least_rated(rows, module_mm, before.low, most_before)
        serves = least_before <= most_before
        rows, pairs = rows[serves], take(self._pairs, rows[serves])
        return Options(
            driver=pairs.driver,
            driven=pairs.driven,
            center_sum=pairs.center_sum,
            module=np.full(len(rows), module),
            center_mm=pairs.center_sum * module_mm / 2,
            log_ratio=self._log_ratio[rows],
            roots_mm=(self._roots[0][rows] * module_mm, self._roots[1][rows] * module_mm),
            least_before=least_before[serves],
            most_before=most_before[serves],
        )

    def _span_mm(self, rows: Array, module_mm: float) -> Pair:
        return width_span_mm(module_mm, np.minimum(self._pairs.driver[rows], self._pairs.driven[rows]), self._request)

    def _widths_mm(self, rows: Array, module_mm: float) -> tuple[Array, Array]:
        """Return the first and last whole millimetre of the span of widths, or its end if it holds none."""
        low_mm, high_mm = self._span_mm(rows, module_mm)
        first_mm, last_mm = np.ceil(low_mm - ROUNDING), np.floor(high_mm + ROUNDING)
        holds_one = first_mm <= last_mm
        return np.where(holds_one, first_mm, high_mm), np.where(holds_one, last_mm, high_mm)

    def _room_for_shafts(self, rows: Array, module_mm: float) -> Array:
        """Return the most ratio before each pair at which its shafts, in whole millimetres, stay inside its roots."""
        load, limits = self._request.load, np.full(len(rows), inf)
        for side, own_ratio in enumerate((0.0, self._log_ratio[rows])):
            if not self._idlers[side]:
                shaft_mm = np.maximum(np.ceil(self._roots[side][rows] * module_mm) - 1, ROUNDING)
                torque_nm = torque_carried_nm(shaft_mm, load)
                limits = np.minimum(limits, np.log(torque_nm / load.input_torque_nm) - own_ratio + ROUNDING)
        return limits

    def _least_rated(self, rows: Array, module_mm: float, fastest: float, slowest: Array) -> Array:
        """Return the least ratio before each pair at which the rating's formulas hold; infinity if at none.

        ISO 6336 bars bands of speed round resonance, which are left to the exact check.
        """
        limits, load = np.full(len(rows), fastest), self._request.load
        if load.service.method == "iso":
            return limits
        service = replace(load.service, method="agma") if load.service.asks_for_iso else load.service

        def is_rated(some: Array, log_before: Array) -> Array:
            rating = self._rate(some, module_mm, self._widths_mm(some, module_mm)[0], log_before, service)
            return np.broadcast_to(rating.valid, len(some))

        too_fast = np.flatnonzero(~is_rated(rows, limits))
        is_ever_rated = is_rated(rows[too_fast], slowest[too_fast])
        limits[too_fast[~is_ever_rated]] = inf
        too_fast = too_fast[is_ever_rated]
        velocity = pitch_line_velocity_m_s(self._form.first_diameter[rows[too_fast]] * module_mm, load.input_speed_rpm)
        guess = np.log(velocity / max_velocity_m_s(load.service.quality))
        limits[too_fast] = _first_failure(is_rated, rows[too_fast], slowest[too_fast], limits[too_fast], guess)
        return limits

    def _rate(self, rows: Array, module_mm: float, width_mm: Array, log_before: Array, service: Service) -> Rating:
        self._clock.check(_EFFORT_PER_RATING * len(rows))
        load, ratio = self._request.load, np.exp(log_before)
        torque_nm, speed_rpm = load.input_torque_nm * ratio, load.input_speed_rpm / ratio
        form = take(self._form if service.asks_for_iso else replace(self._form, iso=None), rows)
        return rate(form, module_mm, width_mm, torque_nm, speed_rpm, service, reversed_bending=self._idlers)


def _most_carried(overload: Formula, rows: Array, lightest: float, heaviest: Array) -> Array:
    """Return for each row where the logarithm of its overload passes 0; minus infinity if it starts above.

    It is almost a straight line, so a secant and some corrections give a close guess.
    """
    at_lightest = overload(rows, np.full(len(rows), lightest))
    limits = np.where(at_lightest <= 0, heaviest, -inf)
    open_ = np.flatnonzero(limits > lightest)
    at_heaviest = overload(rows[open_], heaviest[open_])
    open_, at_heaviest = open_[at_heaviest > 0], at_heaviest[at_heaviest > 0]
    rows, light, heavy = rows[open_], np.full(len(open_), lightest), heaviest[open_]
    slope = (at_heaviest - at_lightest[open_]) / (heavy - light)
    guess = light - at_lightest[open_] / slope
    for _ in range(_CORRECTIONS):
        guess = np.clip(guess - overload(rows, guess) / slope, light, heavy)
    limits[open_] = _first_failure(lambda some, at: overload(some, at) <= 0, rows, light, heavy, guess)
    return limits


def _first_failure(holds: Formula, rows: Array, passed: Array, failed: Array, guess: Array) -> Array:
    """Return for each row a point just past where `holds` stops. It tries each side of a guess, and then bisects."""
    passed, failed = passed.copy(), failed.copy()
    nudge = 0.45 * _PRECISION * np.sign(failed - passed)
    trials = [guess + nudge, guess - nudge]
    while len(open_ := np.flatnonzero(np.abs(failed - passed) > _PRECISION)):
        middle = (passed + failed) / 2
        trial = trials.pop() if trials else middle
        trial = np.where(np.abs(trial - middle) < np.abs(failed - middle), trial, middle)[open_]
        still_holds = holds(rows[open_], trial)
        passed[open_[still_holds]], failed[open_[~still_holds]] = trial[still_holds], trial[~still_holds]
    return failed
