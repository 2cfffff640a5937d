"""Worker processes. They are spawned, not forked, so they behave alike on every system.

Each has a pipe of its own. ProcessPoolExecutor shares one, and waits for ever if a worker is
killed while it writes to that.
"""

import gc
import multiprocessing
import os
import pickle
import signal
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from typing import Any

from lcigraph.errors import LcigraphError
from lcigraph.lift.context import Context
from lcigraph.lift.settings import Settings
from lcigraph.lift.user_terms import UserTerms
from lcigraph.lift.worker import COLLECTION_THRESHOLD, Job, Outcome, work
from lcigraph.read.documents import Document


def processors() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _serve(
    pipe: Any, settings: Settings, user_terms: UserTerms, scratch: Path, job: Job[Any]
) -> None:
    """A worker's life. It ends with its pipe, and so with the main process."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the main process decides how to end
    gc.set_threshold(COLLECTION_THRESHOLD)  # between batches too
    context = None
    with suppress(EOFError, OSError):
        while True:
            documents, stage = pipe.recv()
            try:
                context = context or Context(settings, user_terms, scratch)
                answer: object = work(context, job, documents, stage, {})
            except Exception as error:
                answer = error
            pipe.send(answer)


class Pool:
    def __init__(self, workers: int, context: Context, job: Job[Any]) -> None:
        self.ahead = 8 * workers  # keeps all busy behind one slow batch, and bounds waiting results
        self.messengers = ThreadPoolExecutor(workers)
        self.idle: SimpleQueue[Any] = SimpleQueue()
        self.processes = []
        spawn = multiprocessing.get_context("spawn")
        for _ in range(workers):
            ours, theirs = spawn.Pipe()
            given = theirs, context.settings, context.user_terms, context.scratch, job
            self.processes.append(spawn.Process(target=_serve, args=given, daemon=True))
            self.processes[-1].start()
            theirs.close()
            self.idle.put(ours)

    def map(
        self, batches: Iterable[Sequence[Document]], stage: int
    ) -> Iterator[tuple[Sequence[Document], Outcome[Any]]]:
        """Each batch with its outcome, in the order given."""
        waiting: deque[tuple[Sequence[Document], Future[bytes]]] = deque()
        for batch in batches:
            waiting.append((batch, self.messengers.submit(self._ask, pickle.dumps((batch, stage)))))
            if len(waiting) >= self.ahead:
                yield _answered(*waiting.popleft())
        while waiting:
            yield _answered(*waiting.popleft())

    def _ask(self, question: bytes) -> bytes:
        pipe = self.idle.get()
        try:
            pipe.send_bytes(question)
            return pipe.recv_bytes()  # type: ignore[no-any-return]
        except (EOFError, OSError) as error:
            raise LcigraphError(
                "a worker process ended before its work was done, perhaps for lack of memory: "
                "try again with --jobs 1"
            ) from error
        finally:
            self.idle.put(pipe)

    def close(self) -> None:
        for process in self.processes:
            process.kill()  # all that it writes is scratch
        self.messengers.shutdown(cancel_futures=True)
        for process in self.processes:
            process.join()
            self.idle.get().close()


def _answered(
    batch: Sequence[Document], future: Future[bytes]
) -> tuple[Sequence[Document], Outcome[Any]]:
    answer = pickle.loads(future.result())
    if isinstance(answer, Exception):
        raise answer
    return batch, answer
