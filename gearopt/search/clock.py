"""The time limit, and word of how the search is going."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf
from time import monotonic


class OutOfTime(Exception):
    """Unwinds the search, which then reports what it has."""


@dataclass(frozen=True)
class Progress:
    """How far a search has come."""

    task: str
    elapsed_s: float
    objective: str
    best: float | None  # its value for the best design so far


@dataclass
class Clock:
    time_limit_s: float
    on_progress: Callable[[Progress], None] | None = None
    task: str = ""
    standing: Callable[[], tuple[str, float | None]] = lambda: ("", None)  # the objective, and its best value
    interrupted: bool = False
    effort_left: float = inf
    _start: float = field(default_factory=monotonic)

    @property
    def remaining_s(self) -> float:
        return 0.0 if self.interrupted else self.time_limit_s - (monotonic() - self._start)

    def check(self, effort: int = 0) -> None:
        """Report progress, and stop the search if its time is up. `effort` counts array elements handled."""
        self.effort_left -= effort
        if self.on_progress:
            self.on_progress(Progress(self.task, monotonic() - self._start, *self.standing()))
        if self.remaining_s <= 0 or self.effort_left < 0:
            raise OutOfTime

    def allow(self, effort: float) -> "Clock":
        """Limit a side question by effort, which unlike time gives the same answer on every run."""
        self.effort_left = effort
        return self
