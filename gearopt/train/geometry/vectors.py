"""Three-dimensional vectors as plain tuples, whose parts may be numbers or columns of numbers."""

from typing import TypeAlias

from gearopt.arrays import Floats
from gearopt.gears.limits import ROUNDING

Vector: TypeAlias = tuple[Floats, Floats, Floats]


def add(*vectors: Vector) -> Vector:
    x = y = z = 0.0
    for vector in vectors:
        x, y, z = x + vector[0], y + vector[1], z + vector[2]
    return x, y, z


def subtract(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


def scale(vector: Vector, factor: Floats) -> Vector:
    return vector[0] * factor, vector[1] * factor, vector[2] * factor


def dot(a: Vector, b: Vector) -> Floats:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def length(vector: Vector) -> Floats:
    return dot(vector, vector) ** 0.5


def across(vector: Vector, axis: Vector) -> Vector:
    """Return the part of a vector that is square to a unit vector."""
    return subtract(vector, scale(axis, dot(vector, axis)))


def are_parallel(a: Vector, b: Vector) -> bool:
    """Tell whether two unit vectors lie along one line, either way."""
    return bool(abs(dot(a, b)) >= 1 - ROUNDING)
