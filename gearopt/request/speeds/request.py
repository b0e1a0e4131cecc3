"""The whole request for a gearbox of several speeds."""

from dataclasses import dataclass
from fractions import Fraction

from gearopt.request.load import Load
from gearopt.request.request import Request
from gearopt.request.rules.syntax import Rule
from gearopt.request.speeds.notation import GivenGroups, Structure
from gearopt.request.speeds.wanted import Tolerance, Wanted
from gearopt.units import Range

RULE_QUANTITIES = ("driver", "driven", "module", "center")


@dataclass(frozen=True)
class SpeedsRequest:
    """Fields are named after their options, so that a rule has one name everywhere."""

    wanted: tuple[Wanted, ...]  # from the slowest, then any reverse
    tolerance: Tolerance
    common: Request  # what `solve` would ask of any mesh: tooth system, meshing rules and load
    modules_mm: tuple[Fraction, ...]  # in the order named
    layout: str
    structure: Structure | None
    shared: int
    direct: int | None  # an index into `wanted`
    has_reverse: bool
    fixed_before: int
    fixed_after: int
    teeth: Range[int]
    max_sum: int
    sum_slack: int
    max_reduction: Fraction
    max_step_up: Fraction
    cluster_gap: int
    max_face_modules: float | None
    shaft_clearance: float | None  # None: a shaft may stop short of a gear
    rules: tuple[Rule, ...]
    check: GivenGroups | None

    @property
    def load(self) -> Load:
        return self.common.load

    @property
    def forward(self) -> tuple[Wanted, ...]:
        return self.wanted[:-1] if self.has_reverse else self.wanted

    @property
    def in_rpm(self) -> bool:
        """Whether output speeds were asked for, rather than ratios."""
        return self.wanted[0].input_rpm is not None

    @property
    def pair_ratios(self) -> Range[Fraction]:
        return Range(1 / self.max_step_up, self.max_reduction)

    @property
    def order_matters(self) -> bool:
        """Whether the order of the groups can change the size. It never changes a ratio."""
        return bool(self.load.is_loaded or self.shared or self.rules or self.shaft_clearance is not None)

    @property
    def wants_largest_reduction_last(self) -> bool:
        """Without a load to penalise it, a shared gear or some rule could draw the largest reduction forward."""
        return self.layout == "sliding" and self.order_matters and not self.load.is_loaded and self.structure is None

    @property
    def objective(self) -> str:
        return "centers" if self.load.is_loaded else "tooth_sum"
