"""Rate a mesh under a load spectrum: each row with its own load factors, and all together by Miner's rule."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, reduce
from math import inf, log

import numpy as np

from gearopt.arrays import Array, Bools, Floats, Pair, keep_freed_memory
from gearopt.errors import InputError
from gearopt.gears.cylindrical import both
from gearopt.rating.agma_factors import REVERSED_BENDING_STRENGTH
from gearopt.rating.method import Method
from gearopt.rating.miner import LifeCurve, Loads, damages, estimated_safety, miner_safety, safety_ceiling
from gearopt.rating.plastic import MIN_PITTING_SAFETY, min_bending_safety
from gearopt.rating.result import Damage, Factor, Rating, swap_where
from gearopt.rating.service import Estimate, LoadCase, Service

_RATED_AT_ONCE = 100_000  # rows times candidates
_LIFE_FACTORS = ("cycles", "YN", "ZN")
# About the slope of a gear's capacity against its cycles. It only picks which row to bound a spectrum by.
_USUAL_SLOPE = 0.08
_OF_ONE_ROW = ("Wt", "Ft", "WtG", "SF", "SH")
NO_LIFE_CURVE_NOTE = "this rating has no life curve, so it is that of the worst row of the spectrum"


def rate_spectrum(method: Method, torque_nm: Floats, speed_rpm: Floats, service: Service) -> Rating:
    """Return the rating under the service's spectrum, whose rows are relative to this load."""
    if given := [name for name in _LIFE_FACTORS if name in service.factors]:
        raise InputError(f"--duty works out the cycles and life factors of each row; drop the factor {given[0]}.")
    cases = service.spectrum
    is_rough = service.estimate is Estimate.ROUGH_FLOOR
    alone = _rate_alone(method, torque_nm, speed_rpm, service, max(cases, key=_harm if is_rough else _weight))
    if is_rough:
        return alone
    keep_freed_memory()
    rows = _RatedRows.of(method, torque_nm, speed_rpm, service, alone)
    damage = rows.worst_damage if method.life_curves else None
    if len(cases) == 1:
        return replace(alone, damage=damage)
    bending, pitting = rows.safeties()

    def explain() -> Iterator[Factor]:
        for line in alone.explain():
            yield line._replace(name=f"{line.name}, heaviest row alone") if line.symbol in _OF_ONE_ROW else line
        yield Factor("share of the root strength left by reversals", "YMrev", _reversal_factor(cases))
        yield Factor("bending safety under the spectrum", "SFall", bending)
        yield Factor("pitting safety under the spectrum", "SHall", pitting)

    return replace(
        alone,
        bending=bending,
        pitting=pitting,
        validity=rows.validity,
        explain=explain,
        other_limits=_other_limits(rows.worst_other_limits, bending, pitting, service),
        notes=alone.notes + (() if method.life_curves else (NO_LIFE_CURVE_NOTE,)),
        damage=damage,
        by_row=lambda: [_rate_alone(method, torque_nm, speed_rpm, service, case) for case in cases if _harm(case)],
    )


def _weight(case: LoadCase) -> tuple[bool, float]:
    return case.speed_factor > 0, abs(case.torque_factor)


def _harm(case: LoadCase) -> float:
    return abs(case.torque_factor) * (case.speed_factor * case.share) ** _USUAL_SLOPE


def _rate_alone(method: Method, torque_nm: Floats, speed_rpm: Floats, service: Service, case: LoadCase) -> Rating:
    own_life = replace(service, life_h=service.life_h * case.share)
    return method.steady(torque_nm * abs(case.torque_factor), speed_rpm * case.speed_factor, own_life)


@cache
def _reversal_factor(cases: tuple[LoadCase, ...]) -> float:
    """Return what is left of a root's strength: 0.7 if it is bent as hard both ways, and 1 if only one way."""
    torques = [case.torque_factor for case in cases]
    lesser, greater = sorted((max(*torques, 0), -min(*torques, 0)))
    return 1 - (1 - REVERSED_BENDING_STRENGTH) * lesser / greater


def _required_safeties(service: Service, member: int) -> tuple[float, float]:
    material = service.materials[member]
    if not material.plastic:
        return service.bending_safety, service.pitting_safety
    return max(service.bending_safety, min_bending_safety(material)), max(service.pitting_safety, MIN_PITTING_SAFETY)


def _other_limits(worst: Mapping[str, Floats], bending: Pair, pitting: Pair, service: Service) -> dict[str, Floats]:
    """Heat is that of the worst row. The limits of plastic teeth follow from their safeties."""
    if "plastic_root" not in worst:
        return dict(worst)
    plastic = [member for member in (0, 1) if service.materials[member].plastic]
    roots = (min_bending_safety(service.materials[member]) / bending[member] for member in plastic)
    flanks = ((MIN_PITTING_SAFETY / pitting[member]) ** 2 for member in plastic)
    return {**worst, "plastic_root": reduce(np.maximum, roots), "plastic_flank": reduce(np.maximum, flanks)}


@dataclass(frozen=True)
class _Block:
    """Rows that load the same flanks, rated together. Pairs are in the order of the service's materials."""

    rows: Array  # their places in the spectrum
    is_forward: bool
    rating: Rating
    roots: Sequence[Loads]
    flanks: Sequence[Loads]


@dataclass(frozen=True)
class _RatedRows:
    blocks: list[_Block]
    service: Service
    two_mates: Pair
    swapped: Bools
    candidate_axes: int

    @classmethod
    def of(cls, method: Method, torque_nm: Floats, speed_rpm: Floats, service: Service, alone: Rating) -> "_RatedRows":
        shape = np.shape(alone.utilisation)
        table = np.array(service.spectrum).T.reshape(3, -1, *[1] * len(shape))
        torques, speeds, shares = table
        two_mates = swap_where(alone.swapped, method.two_mates)
        log_turns = both(lambda turns: np.log(turns * np.abs(speed_rpm)), method.turns)
        reversal = both(lambda twice: np.where(twice, 0.0, log(_reversal_factor(service.spectrum))), two_mates)

        def block(rows: Array, is_forward: bool) -> _Block:
            load = np.abs(torque_nm) * np.abs(torques[rows]), speed_rpm * speeds[rows]
            if method.life_curves is None:
                return _Block(rows, is_forward, method.steady(*load, service), (), ())
            rating, curves = method.life_curves(*load, service)
            log_minutes = np.log(60 * service.life_h * shares[rows] * speeds[rows])
            log_cycles = both(lambda turns: log_minutes + turns, log_turns)
            roots = curves.bending
            if np.any(reversal[0]) or np.any(reversal[1]):
                roots = both(lambda curve, left: replace(curve, level=curve.level + left), roots, reversal)
            return _Block(
                rows, is_forward, rating, both(_loads, roots, log_cycles), both(_loads, curves.pitting, log_cycles)
            )

        most_rows = max(_RATED_AT_ONCE // max(int(np.prod(shape)), 1), 1)
        blocks = []
        for is_forward, same_way in ((True, np.flatnonzero(torques > 0)), (False, np.flatnonzero(torques < 0))):
            blocks += [block(same_way[at : at + most_rows], is_forward) for at in range(0, len(same_way), most_rows)]
        return cls(blocks, service, two_mates, alone.swapped, len(shape))

    def _over_rows(self, combine: np.ufunc, values: Sequence[Floats]) -> Floats:
        by_block = (combine.reduce(each) if np.ndim(each) > self.candidate_axes else each for each in values)
        return reduce(combine, by_block)

    @property
    def validity(self) -> dict[str, Bools]:
        found = [block.rating.validity for block in self.blocks]
        return {rule: self._over_rows(np.logical_and, [each[rule] for each in found]) for rule in found[0]}

    @property
    def worst_other_limits(self) -> dict[str, Floats]:
        found = [block.rating.other_limits for block in self.blocks]
        return {name: self._over_rows(np.maximum, [each[name] for each in found]) for name in found[0]}

    def _parts(self, limit: str, member: int) -> list[list[tuple[Array, Loads]]]:
        """Return the rows that wear a member's root, or each of its flanks; nothing if that is not rated."""
        loads = [(each.rows, (each.roots if limit == "bending" else each.flanks)[member]) for each in self.blocks]
        if np.ndim(level := loads[0][1].curve.level) == 0 or np.all(level == inf):
            return []
        # The flanks of a gear with two mates trade mates when the torque turns round.
        if limit == "bending" or np.any(self.two_mates[member]):
            return [loads]
        ways = [block.is_forward for block in self.blocks]
        return [[each for each, way in zip(loads, ways, strict=True) if way == flank] for flank in set(ways)]

    def safeties(self) -> tuple[Pair, Pair]:
        """Return each member's safety in bending, and in pitting."""
        if not self.blocks[0].roots:
            ratings = [block.rating for block in self.blocks]
            return (
                both(lambda member: self._over_rows(np.minimum, [each.bending[member] for each in ratings]), (0, 1)),
                both(lambda member: self._over_rows(np.minimum, [each.pitting[member] for each in ratings]), (0, 1)),
            )
        return both(self._safety, ("bending",) * 2, (0, 1)), both(self._safety, ("pitting",) * 2, (0, 1))

    def _required(self, limit: str, member: int) -> Floats:
        return np.log(_required_safeties(self.service, member)[limit == "pitting"])

    def _safety(self, limit: str, member: int) -> Floats:
        service, parts = self.service, [[loads for _, loads in part] for part in self._parts(limit, member)]
        if service.estimate is Estimate.EXACT:
            found = [miner_safety(part) for part in parts]
        elif service.estimate is Estimate.FLOOR and service.asks_for_iso:
            found = [safety_ceiling(part, self._required(limit, member)) for part in parts]
        elif member and not service.asks_for_iso and self._first_is_weaker(limit):
            return inf
        else:
            found = [estimated_safety(part, self._required(limit, member)) for part in parts]
        return np.exp(reduce(np.minimum, found, inf))

    def _first_is_weaker(self, limit: str) -> bool:
        """Tell whether the second member cannot govern: it is of the same material, no more stressed, and no busier."""
        pairs = (block.roots if limit == "bending" else block.flanks for block in self.blocks)
        alike = self.service.materials[0] == self.service.materials[1] and not np.any(self.two_mates[1])
        return (
            alike
            and not self.service.materials[0].plastic
            and all(
                np.all(first.curve.level <= second.curve.level) and np.all(first.log_cycles >= second.log_cycles)
                for first, second in pairs
            )
        )

    def worst_damage(self) -> Damage:
        """Return that of the root or flank of a single mesh which wears out first."""
        found = [
            self._damage(limit, member, part)
            for limit in ("bending", "pitting")
            for member in (0, 1)
            for part in self._parts(limit, member)
        ]
        return max(found, key=lambda damage: damage.severity)

    def _damage(self, limit: str, member: int, part: list[tuple[Array, Loads]]) -> Damage:
        (rows, loads), required = zip(*part, strict=True), self._required(limit, member)
        by_row = np.zeros(len(self.service.spectrum))
        by_row[np.concatenate(rows)] = np.concatenate(damages(loads, required))
        static = min(float(np.min(curve.safety(-inf))) for curve, _ in loads)
        return Damage(limit, 1 - member if self.swapped else member, tuple(by_row.tolist()), bool(static < required))


def _loads(curve: LifeCurve, log_cycles: Floats) -> Loads:
    return Loads(curve, np.minimum(log_cycles, log(curve.cycles[-1])) if curve.levels_off else log_cycles)
