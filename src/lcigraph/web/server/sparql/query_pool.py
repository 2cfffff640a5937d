"""Run queries within limits. Oxigraph cannot be interrupted, but a process can be killed."""

import asyncio
import itertools
import signal
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import pyoxigraph as ox

from lcigraph.web.server.sparql.messages import (
    ADVICE,
    Limits,
    PageQuestion,
    Refusal,
    SparqlRequest,
    WrittenAnswer,
    megabytes,
)
from lcigraph.web.server.sparql.worker import answer, opened_within
from lcigraph.workers import Abandoned, OutOfTime, Pool, WorkerEnded

_NOT_RUNNING = "The endpoint is not running."


class QueryPool:
    """The worker processes that run queries, and the bounded queue in front of them."""

    def __init__(self, directory: Path, limits: Limits) -> None:
        self._directory, self._limits = directory, limits
        self._slots = threading.Semaphore(limits.workers + limits.waiting)
        self._numbers = itertools.count()
        self._pool: Pool[ox.Store] | None = None

    def start(self) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="lcigraph-", ignore_cleanup_errors=True)
        prepare = partial(opened_within, self._directory, self._limits)
        self._pool = Pool(self._limits.workers, prepare)

    def stop(self) -> None:
        pool, self._pool = self._pool, None
        if pool:
            pool.close()
            self._scratch.cleanup()

    @contextmanager
    def result_file(self) -> Iterator[Path]:
        """Give a scratch path for a query's results, and delete the file afterwards.

        Results are sent only once they are whole, and wait on disk until then.
        """
        if self._pool is None:
            raise Refusal(503, _NOT_RUNNING)
        path = Path(self._scratch.name, str(next(self._numbers)))
        try:
            yield path
        finally:
            with suppress(OSError):
                path.unlink()

    async def run(
        self, question: SparqlRequest | PageQuestion, target: Path, abandoned: threading.Event
    ) -> WrittenAnswer:
        """Have a worker write the answer to `target`. Raise `Refusal` if a limit stops it."""
        pool, limits = self._pool, self._limits
        if pool is None:
            raise Refusal(503, _NOT_RUNNING)
        if not self._slots.acquire(blocking=False):
            raise Refusal(429, "Too many queries are waiting. Try again in a moment.")
        try:
            task = pool.submit(
                answer, question, target, limits, seconds=limits.seconds, abandoned=abandoned
            )
            return await asyncio.wrap_future(task)
        except OutOfTime:
            cause = f"The query was stopped at the time limit of {limits.seconds:g} s."
            raise Refusal(503, f"{cause} {ADVICE}") from None
        except Abandoned:
            if abandoned.is_set():
                raise Refusal(408, "The query was stopped, because its client had gone.") from None
            raise Refusal(503, _NOT_RUNNING) from None
        except WorkerEnded as ended:
            if ended.exit_code != -signal.SIGABRT:  # what Rust does when it gets no memory
                cause = "The query engine broke down on this query. Is it very deeply nested?"
                raise Refusal(500, cause) from None
            limit = megabytes(limits.memory_bytes)
            cause = f"The query was stopped at the memory limit of {limit}."
            raise Refusal(503, f"{cause} {ADVICE}") from None
        finally:
            self._slots.release()
