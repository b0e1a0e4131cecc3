"""A line on the terminal that shows how a long search is going."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.status import Status

    from gearopt.search.clock import Progress

_QUIET_S = 1.0


@contextmanager
def progress_line() -> Iterator[Callable[[Progress], None] | None]:
    """Yield a function that shows progress on standard error, or None if that is not a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    with ExitStack() as stack:
        status: Status | None = None

        def show(progress: Progress) -> None:
            nonlocal status
            if progress.elapsed_s < _QUIET_S:
                return
            from gearopt.report.progress import standing_text

            if status is None:
                from gearopt.report.console import make_console

                status = stack.enter_context(make_console(stderr=True).status(""))
            status.update(f"{progress.elapsed_s:.0f} s, {progress.task}: {standing_text(progress)}. Ctrl-C stops.")

        yield show
