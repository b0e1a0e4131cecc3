"""What the user's rules leave of one table of candidates."""

from dataclasses import dataclass

import numpy as np

from gearopt.arrays import Array, Bools
from gearopt.request.rules.intervals import Intervals
from gearopt.request.rules.syntax import Condition


@dataclass(frozen=True, eq=False)
class StageRules:
    """No train that obeys the rules takes a row, or a row in a module, that is not `allowed`."""

    position: int
    allowed: Array  # for each row and module; one column serves where no rule can tell the modules apart
    intervals: Intervals  # of every name in the rules, over all that is allowed
    on_width: Condition | None  # the clauses that name this stage's width

    def allows(self, rows: Array, module: Array) -> Bools:
        return self.allowed[rows, np.minimum(module, self.allowed.shape[1] - 1)]

    def module_range(self, rows: Array, modules: int) -> tuple[Array, Array]:
        """Return for each row its first allowed module, and the one after its last; both 0 if it has none."""
        allowed = self.allowed[rows]
        return allowed.argmax(axis=1), (modules - allowed[:, ::-1].argmax(axis=1)) * allowed.any(axis=1)
