"""The geometry factors of 20° straight bevel gears at 90°, from a digitisation of AGMA 2003's charts."""

from collections.abc import Sequence

import numpy as np

from gearopt.arrays import Array, Bools, Floats, Pair

_PINIONS = (13, 15, 20, 25, 30, 40, 50)
_GEARS = (15, 20, 25, 30, 40, 50, 60, 80, 100)
# A row for each gear, in ten-thousandths. A chart's last value is repeated where it stops.
_I = np.array([
    [568, 569, 569, 569, 569, 569, 569],
    [622, 636, 619, 619, 619, 619, 619],
    [648, 676, 682, 651, 651, 651, 651],
    [670, 701, 726, 703, 670, 670, 670],
    [694, 737, 781, 780, 756, 692, 692],
    [708, 755, 810, 829, 819, 768, 726],
    [712, 763, 828, 854, 863, 848, 819],
    [771, 827, 910, 960, 987, 989, 964],
    [813, 881, 983, 1042, 1072, 1085, 1070],
]) / 10_000  # fmt: skip

_OWN = (13, 16, 20, 25, 30, 40, 50, 60, 80, 100)
_MATES = (13, 15, 20, 25, 30, 40, 50, 60, 80, 100)
# A row for each mate, in thousandths.
_J = np.array([
    [165, 165, 165, 166, 167, 170, 172, 172, 184, 192],
    [175, 175, 175, 179, 180, 182, 182, 181, 193, 202],
    [197, 201, 200, 197, 198, 201, 202, 202, 219, 230],
    [202, 215, 221, 216, 214, 215, 217, 215, 237, 250],
    [215, 222, 230, 234, 231, 227, 226, 228, 248, 262],
    [223, 230, 240, 250, 254, 249, 246, 252, 270, 282],
    [227, 235, 245, 258, 264, 268, 270, 276, 289, 300],
    [229, 239, 249, 260, 267, 283, 294, 300, 300, 300],
    [241, 251, 264, 277, 288, 307, 321, 332, 347, 347],
    [254, 265, 278, 292, 304, 323, 339, 351, 367, 377],
]) / 1000  # fmt: skip


def _read(table: Array, rows: Sequence[int], row: Floats, columns: Sequence[int], column: Floats) -> Floats:
    """Interpolate in a table, holding its edge values beyond it."""
    y, x = (np.interp(np.nan_to_num(at), axis, range(len(axis))) for at, axis in ((row, rows), (column, columns)))
    i, j = np.minimum(y, len(rows) - 2).astype(int), np.minimum(x, len(columns) - 2).astype(int)
    upper, lower = (table[k, j] + (x - j) * (table[k, j + 1] - table[k, j]) for k in (i, i + 1))
    return upper + (y - i) * (lower - upper)


def chart_factors(pinion: Floats, gear: Floats) -> tuple[Floats, Pair]:
    """Return I and (J, J).

    >>> pitting, bending = chart_factors(20, 60)
    >>> float(pitting), [float(j) for j in bending]
    (0.0828, [0.249, 0.202])
    """
    bending = _read(_J, _MATES, gear, _OWN, pinion), _read(_J, _MATES, pinion, _OWN, gear)
    return _read(_I, _GEARS, gear, _PINIONS, pinion), bending


def is_charted(pinion: Floats, gear: Floats) -> Bools:
    return (pinion >= _PINIONS[0]) & (pinion <= _PINIONS[-1]) & (gear >= _GEARS[0]) & (gear <= _GEARS[-1])
