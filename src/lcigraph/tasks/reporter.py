"""How a task speaks to whoever set it."""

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
    """A program's: silent but for Python's warnings. The command line has its own."""

    def say(self, message: str) -> None:
        """What is being done, or has been."""

    def announce(self, message: str) -> None:
        """What a program must show too, but not as a warning, which it may turn into an error."""
        print(message, file=sys.stderr)

    def note(self, message: str) -> None:
        """What was left out."""
        frame, level = inspect.currentframe(), 1
        while frame and frame.f_globals.get("__name__", "").startswith(("lcigraph.", "contextlib")):
            frame, level = frame.f_back, level + 1
        warnings.warn(message, InputWarning, stacklevel=level)

    def warn(self, message: str) -> None:
        """What may be wrong."""
        self.note(message)

    def fail(self, message: str) -> None:
        """What could not be done, though the rest was."""
        self.note(message)

    def name_problems(self, run: "Run") -> None:
        for problem in (*run.problems, *run.warnings):
            self.note(str(problem))

    def progress_bar(self, doing: str) -> AbstractContextManager[OnProgress]:
        """Show how far a step has come, through the function that the block gets."""
        return nullcontext()

    def busy(self, doing: str) -> AbstractContextManager[None]:
        """Show that work of unknown length goes on, whenever no progress bar does."""
        return nullcontext()


def summary(run: "Run") -> str:
    """What was read, as in `7 data sets (2 processes, 5 flows); 1 other file passed over`."""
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
