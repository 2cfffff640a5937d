"""Pass a task's messages and progress on to the user."""

import inspect
import sys
import warnings
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING

from lcigraph.errors import InputWarning
from lcigraph.wording import KIND_NOUNS, counted

if TYPE_CHECKING:
    from lcigraph.run import Run

OnProgress = Callable[[int, int], None] | None


class Reporter:
    """The reporter of the Python API, which shows no progress and issues Python warnings.

    The command line uses the subclass `cli.shared.Terminal`, which prints everything.
    """

    def say(self, message: str) -> None:
        """Tell what is being done, or has been. The Python API drops this."""

    def announce(self, message: str) -> None:
        """Print what even API users must see. It is no warning, as those can become errors."""
        print(message, file=sys.stderr)

    def note(self, message: str) -> None:
        """Tell what was left out."""
        # Point the warning at the caller's own line, outside lcigraph.
        frame, level = inspect.currentframe(), 1
        while frame and frame.f_globals.get("__name__", "").startswith(("lcigraph.", "contextlib")):
            frame, level = frame.f_back, level + 1
        warnings.warn(message, InputWarning, stacklevel=level)

    def warn(self, message: str) -> None:
        """Tell what may be wrong."""
        self.note(message)

    def fail(self, message: str) -> None:
        """Tell what could not be done, though the rest was."""
        self.note(message)

    def name_problems(self, run: "Run") -> None:
        """Tell which files a run could not read, and what it warned of."""
        for problem in (*run.problems, *run.warnings):
            self.note(str(problem))

    def progress_bar(self, doing: str) -> AbstractContextManager[OnProgress]:
        """Show a step's progress. The block gets a callback `(done, total)`, or None."""
        return nullcontext()

    def busy(self, doing: str) -> AbstractContextManager[None]:
        """Show that work of unknown length goes on, whenever no progress bar does."""
        return nullcontext()


def summary(run: "Run") -> str:
    """Say what a run read: `7 data sets (2 processes, 5 flows); 1 other file passed over`."""
    nouns = {kind: words for kind, words in KIND_NOUNS.items() if kind != "list"}
    kinds = [counted(run.counts[kind], *nouns[kind]) for kind in nouns if run.counts[kind]]
    text = counted(sum(run.counts[kind] for kind in nouns), "data set")
    text += f" ({', '.join(kinds)})" if kinds else ""
    text += f" and {counted(run.counts['list'], 'list')}" if run.counts["list"] else ""
    asides = (
        (run.plain_copies, "exact copy left out", "exact copies left out"),
        (run.passed_over, "other file passed over", "other files passed over"),
        (len(run.problems), "file could not be read", "files could not be read"),
    )
    return "; ".join([text, *(counted(*aside) for aside in asides if aside[0])])
