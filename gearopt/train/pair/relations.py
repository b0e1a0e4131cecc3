"""How the quantities of a pair depend on each other, and what follows from some of them.

Every length is linear in the module and the two pitch diameters, and every tooth count, pitch and ratio is a
quotient of two such terms. So each known value is one linear equation, and exact elimination finds all that
the values fix, whichever they are. Speeds and loads hang on the geometry by products of two factors.
"""

import math
from collections.abc import Mapping
from fractions import Fraction

from gearopt.request.pair import PairQuestion
from gearopt.units import MM_PER_INCH

Values = dict[str, Fraction]
Term = tuple[Fraction, ...]
"""Coefficients of the normal module, the driver's pitch diameter, the driven gear's, and 1."""

_PI = Fraction(math.pi)
# Each is (product, constant, factor, factor), in mm, rpm, m/s, N·m, N and W.
_PRODUCTS = (
    ("input_speed", Fraction(1), "ratio", "output_speed"),
    ("output_torque", Fraction(1), "ratio", "torque"),
    ("pitch_line_velocity", _PI / 60_000, "driver_diameter", "input_speed"),
    ("pitch_line_velocity", _PI / 60_000, "driven_diameter", "output_speed"),
    ("power", _PI / 30, "torque", "input_speed"),
    ("power", _PI / 30, "output_torque", "output_speed"),
    ("power", Fraction(1), "tangential_force", "pitch_line_velocity"),
    ("torque", Fraction(1, 2000), "tangential_force", "driver_diameter"),
    ("output_torque", Fraction(1, 2000), "tangential_force", "driven_diameter"),
)


class ImpossibleError(Exception):
    """No pair has these values: one of its quantities would be zero or negative."""


def _term(
    module: Fraction | int = 0, driver: Fraction | int = 0, driven: Fraction | int = 0, one: Fraction | int = 0
) -> Term:
    return tuple(map(Fraction, (module, driver, driven, one)))


def _dot(first: Term, second: Term) -> Fraction:
    return sum((a * b for a, b in zip(first, second, strict=True) if a and b), Fraction(0))


def _less(first: Term, times: Fraction, second: Term) -> Term:
    return tuple(a - times * b for a, b in zip(first, second, strict=True))


class Relations:
    """The equations of one kind of pair: its tooth system and helix, external or internal."""

    def __init__(self, question: PairQuestion) -> None:
        transverse = _term(module=1 / Fraction(math.cos(math.radians(question.helix_deg))))
        tip, root = (2 * Fraction(str(depth)) for depth in (question.system.addendum, question.system.dedendum))
        side = -1 if question.internal else 1
        one, inch = _term(one=1), _term(one=MM_PER_INCH)
        self._quotients: dict[str, tuple[Term, Term]] = {
            "driver_teeth": (_term(driver=1), transverse),
            "driven_teeth": (_term(driven=1), transverse),
            "ratio": (_term(driven=1), _term(driver=1)),
            "module": (_term(module=1), one),
            "diametral_pitch": (inch, _term(module=1)),
            "circular_pitch": (_term(module=_PI), one),
            "transverse_module": (transverse, one),
            "transverse_diametral_pitch": (inch, transverse),
            "driver_diameter": (_term(driver=1), one),
            "driven_diameter": (_term(driven=1), one),
            "driver_outside_diameter": (_term(module=tip, driver=1), one),
            "driven_outside_diameter": (_term(module=side * tip, driven=1), one),
            "driver_root_diameter": (_term(module=-root, driver=1), one),
            "driven_root_diameter": (_term(module=-side * root, driven=1), one),
            "center_distance": (_term(driver=side, driven=1), _term(one=2)),
        }

    def follow(self, facts: Mapping[str, Fraction]) -> Values:
        """Return all that the facts fix. A fact that those before it fix already is passed over."""
        known: Values = {}
        # A basis of the geometries that are still possible.
        free = [_term(module=1), _term(driver=1), _term(driven=1), _term(one=1)]
        for name, value in facts.items():
            found = {} if name in known else {name: value}
            while found:
                name, value = found.popitem()
                if value <= 0:
                    raise ImpossibleError
                known[name] = value
                if name in self._quotients:
                    above, below = self._quotients[name]
                    free = _restricted(free, _less(above, value, below))
                found = self._from_geometry(free, known) or _from_products(known)
        return known

    def _from_geometry(self, free: list[Term], known: Values) -> Values:
        """Return one more quantity that is the same in every possible geometry, if there is one."""
        for name, (above, below) in self._quotients.items():
            if name in known:
                continue
            parts = [(_dot(above, direction), _dot(below, direction)) for direction in free]
            value = next((top / bottom for top, bottom in parts if bottom), None)
            if value is None:
                raise ImpossibleError
            if all(top == value * bottom for top, bottom in parts):
                return {name: value}
        return {}


def _restricted(free: list[Term], equation: Term) -> list[Term]:
    """Return a basis of those geometries that also make the equation zero."""
    pivot = next((direction for direction in free if _dot(equation, direction)), None)
    if pivot is None:
        return free
    scale = _dot(equation, pivot)
    return [_less(other, _dot(equation, other) / scale, pivot) for other in free if other is not pivot]


def _from_products(known: Values) -> Values:
    for product, constant, first, second in _PRODUCTS:
        missing = [name for name in (product, first, second) if name not in known]
        if missing == [product]:
            return {product: constant * known[first] * known[second]}
        if len(missing) == 1:
            return {missing[0]: known[product] / (constant * known[second if missing == [first] else first])}
    return {}
