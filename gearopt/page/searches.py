"""The searches under way, each in a worker process, and the answers of the last few."""

import logging
import secrets
from dataclasses import dataclass, field
from threading import Lock, Thread
from time import monotonic

from gearopt.api.worker import Worker, WorkerLost
from gearopt.page.answers import Answer, answer
from gearopt.page.forms import NO_FIELD, Faults, Form
from gearopt.search.clock import Progress

MOST_AT_ONCE = 2
MOST_KEPT = 20
# A browser asks after a search at least once a minute, even from a tab in the background.
_SECONDS_UNWATCHED = 300
_LONGEST_CAUSE = 200
_OUT_OF_MEMORY = "The search ended without an answer, perhaps for want of memory. Narrow the request."


class Busy(Exception):
    """As many searches are under way as are allowed."""


@dataclass
class Search:
    """When it is over, it has a `result` or `faults`."""

    form: Form
    worker: Worker
    key: str = field(default_factory=lambda: secrets.token_urlsafe(12))
    started: float = field(default_factory=monotonic)
    last_watched: float = field(default_factory=monotonic)
    progress: Progress | None = None
    is_stopping: bool = False
    is_abandoned: bool = False
    is_over: bool = False
    result: Answer | None = None
    faults: dict[str, str] = field(default_factory=dict)

    def run(self) -> None:
        try:
            self.result = self.worker.call(answer, self.form, on_progress=self._note)
        except Faults as faults:
            self.faults = faults.messages
        except (WorkerLost, MemoryError):
            self.faults = {NO_FIELD: "The search was abandoned." if self.is_abandoned else _OUT_OF_MEMORY}
        except Exception as error:
            logging.getLogger(__name__).exception("A search failed.")
            self.faults = {NO_FIELD: own_fault(error)}

    def _note(self, progress: Progress) -> None:
        self.progress = progress
        if self.is_stopping or monotonic() - self.last_watched > _SECONDS_UNWATCHED:
            raise KeyboardInterrupt


class Searches:
    """Workers are kept between searches, since starting one takes longer than most of them."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._searches: dict[str, Search] = {}
        self._idle: list[Worker] = []

    def warm_up(self) -> None:
        with self._lock:
            self._idle.append(Worker())

    def start(self, form: Form) -> Search:
        with self._lock:
            over = [key for key, search in self._searches.items() if search.is_over]
            if len(self._searches) - len(over) >= MOST_AT_ONCE:
                raise Busy
            for key in sorted(over, key=self._worth_keeping)[:-MOST_KEPT]:
                del self._searches[key]
            search = Search(form, self._take_worker())
            self._searches[search.key] = search
        Thread(target=self._run, args=(search,), daemon=True).start()
        return search

    def find(self, key: str) -> Search | None:
        if search := self._searches.get(key):
            search.last_watched = monotonic()
        return search

    def abandon(self, search: Search) -> None:
        """End a search at once, without its best."""
        with self._lock:
            if not search.is_over:
                search.is_abandoned = True
                search.worker.close()

    def close(self) -> None:
        for search in list(self._searches.values()):
            self.abandon(search)
        with self._lock:
            while self._idle:
                self._idle.pop().close()

    def _worth_keeping(self, key: str) -> tuple[bool, float]:
        search = self._searches[key]
        return search.result is not None, search.last_watched

    def _take_worker(self) -> Worker:
        while self._idle:
            worker = self._idle.pop()
            if worker.is_alive:
                return worker
            worker.close()
        return Worker()

    def _run(self, search: Search) -> None:
        search.run()
        with self._lock:
            self._idle.append(search.worker)
            search.is_over = True


def own_fault(error: BaseException) -> str:
    cause = " ".join(f"{type(error).__name__}: {error}".split())[:_LONGEST_CAUSE].rstrip(":.")
    return f"gearopt met a fault of its own ({cause}). The details are in the terminal where it was started."
