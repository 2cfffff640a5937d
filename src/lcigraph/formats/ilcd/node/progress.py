"""Show the progress of a pull: a bar on a terminal, and else a line now and then."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from lcigraph.tasks.reporter import Reporter

_FIRST_LINE_AFTER, _BETWEEN_LINES = 2, 10  # seconds


class Progress:
    """Reports progress. One serves all steps of a pull, so many short steps show progress too."""

    def __init__(self, reporter: Reporter) -> None:
        self._reporter, self._next_line = reporter, time.monotonic() + _FIRST_LINE_AFTER

    def tell(self, state: str) -> None:
        """Say how far a step is, unless that was said a moment ago."""
        if time.monotonic() >= self._next_line:
            self._reporter.say(state)
            self._next_line = time.monotonic() + _BETWEEN_LINES

    @contextmanager
    def counting(self, label: str) -> Iterator[Callable[[int, int], None]]:
        """Yield a callback for a step whose total is known. Call it with done and total."""
        with self._reporter.progress_bar(label) as bar:
            yield bar or (lambda done, total: self.tell(f"{label}: {done:,} of {total:,}"))
