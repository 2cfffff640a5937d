"""Worker processes. They are spawned, not forked, so they behave alike on every system."""

import gc
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path
from typing import Any, TypeVar

from lcigraph.errors import LcigraphError
from lcigraph.lift.context import Context
from lcigraph.lift.settings import Settings
from lcigraph.lift.user_terms import UserTerms
from lcigraph.lift.worker import COLLECTION_THRESHOLD, Job, Outcome, work
from lcigraph.read.documents import Document

T = TypeVar("T")

_context: Context
_job: Job[Any]


def processors() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _start_worker(settings: Settings, user_terms: UserTerms, scratch: Path, job: Job[Any]) -> None:
    global _context, _job
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the main process decides how to end
    threading.Thread(target=_end_with_parent, daemon=True).start()
    gc.set_threshold(COLLECTION_THRESHOLD)  # between batches too
    _context, _job = Context(settings, user_terms, scratch), job


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    if parent:
        parent.join()
        os._exit(1)


def _work(documents: Sequence[Document], stage: int) -> Outcome[Any]:
    return work(_context, _job, documents, stage, {})


class Pool:
    def __init__(self, workers: int, context: Context, job: Job[Any]) -> None:
        self.ahead = 8 * workers  # keeps all busy behind one slow batch, and bounds waiting results
        self.executor = ProcessPoolExecutor(
            min(workers, 61),  # the most that Windows allows
            multiprocessing.get_context("spawn"),
            _start_worker,
            (context.settings, context.user_terms, context.scratch, job),
        )

    def map(
        self, batches: Iterable[Sequence[Document]], stage: int
    ) -> Iterator[tuple[Sequence[Document], Outcome[Any]]]:
        """Each batch with its outcome, in the order given."""
        waiting: deque[tuple[Sequence[Document], Future[Outcome[Any]]]] = deque()
        try:
            for batch in batches:
                waiting.append((batch, self.executor.submit(_work, batch, stage)))
                if len(waiting) >= self.ahead:
                    done, future = waiting.popleft()
                    yield done, future.result()
            while waiting:
                done, future = waiting.popleft()
                yield done, future.result()
        except BrokenProcessPool as error:
            raise LcigraphError(
                "a worker process ended before its work was done, perhaps for lack of memory: "
                "try again with --jobs 1"
            ) from error

    def close(self) -> None:
        self.executor.shutdown(cancel_futures=True)
