"""The model's data: what each stage may be."""

from dataclasses import dataclass
from math import inf

import numpy as np

from gearopt.arrays import Array, Floats


@dataclass(frozen=True)
class StageOptions:
    """Columns of the options of one position: teeth, module and face width.

    For every train that is wanted, each position must have an option with its row, whose span of ratios
    holds the ratio of the stages before, and whose cost is no more than the stage's.
    """

    rows: Array  # of the position's table
    cost: Array  # a floor, without the margin
    margin: Floats = 0.0  # what a next-choice module adds to it
    module: Array | None = None  # an index into the table's modules; None leaves the size to the sizer
    width_mm: Array | None = None  # the narrowest that carries the load
    least_log_before: Floats = -inf
    """The logarithm of the ratio before the stage, below which the option is not needed."""
    most_log_before: Floats = inf
    """Its threshold: beyond this, the option does not carry the load."""
    has_every_module: bool = True
    """False if a row comes only with its cheapest module, although the sizer may give it another."""

    def __len__(self) -> int:
        return len(self.rows)


def unsized_options(row_costs: Array, own_module: Array | None) -> StageOptions:
    """Return an option for each row with a finite cost, whatever the ratio before it."""
    rows = np.flatnonzero(np.isfinite(row_costs))
    return StageOptions(rows, row_costs[rows], module=None if own_module is None else own_module[rows])
