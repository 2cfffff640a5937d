"""The processes that run queries. Oxigraph cannot be interrupted, but a process can be killed."""

import itertools
import multiprocessing
import queue
import signal
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

from lcigraph.web.sparql.messages import ADVICE, Limits, Question, Refusal, megabytes
from lcigraph.web.sparql.worker import answer_questions

_GLANCE_SECONDS = 0.05
_START_SECONDS = 120


class _Worker:
    def __init__(self, directory: Path, limits: Limits) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        arguments = far_end, directory, limits
        self.process = context.Process(target=answer_questions, args=arguments, daemon=True)
        self.process.start()
        far_end.close()
        self.is_ready = False

    def kill(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


class QueryPool:
    """Each worker has a thread here that waits for it, so that the server never does."""

    def __init__(self, directory: Path, limits: Limits) -> None:
        self._settings = directory, limits
        self._limits = limits
        self._places = threading.Semaphore(limits.workers + limits.waiting)
        self._idle: queue.SimpleQueue[_Worker] = queue.SimpleQueue()
        self._numbers = itertools.count()
        self._is_running = False

    def start(self) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="lcigraph-", ignore_cleanup_errors=True)
        self._threads = ThreadPoolExecutor(self._limits.workers, "sparql")
        for _ in range(self._limits.workers):
            self._idle.put(_Worker(*self._settings))
        self._is_running = True

    def stop(self) -> None:
        if not self._is_running:
            return
        self._is_running = False
        self._threads.shutdown()
        while not self._idle.empty():
            self._idle.get().kill()
        self._scratch.cleanup()

    @contextmanager
    def result_file(self) -> Iterator[Path]:
        """Results are sent only once they are whole, and wait on disk until then."""
        self._check_running()
        path = Path(self._scratch.name, str(next(self._numbers)))
        try:
            yield path
        finally:
            with suppress(OSError):
                path.unlink()

    def submit(self, question: Question, target: Path, abandoned: threading.Event) -> Future[str]:
        """The future gives the media type of what is now in `target`, or raises a Refusal."""
        if not self._places.acquire(blocking=False):
            raise Refusal(429, "Too many queries are waiting. Try again in a moment.")
        future = self._threads.submit(self._run, question, target, abandoned)
        future.add_done_callback(lambda _: self._places.release())
        return future

    def _run(self, question: Question, target: Path, abandoned: threading.Event) -> str:
        self._check_wanted(abandoned)
        worker = self._idle.get()
        try:
            if not worker.process.is_alive():
                worker = self._replaced(worker)
            reply = self._ask(worker, question, target, abandoned)
        except Refusal:
            worker = self._replaced(worker)
            raise
        finally:
            self._idle.put(worker)
        if isinstance(reply, Refusal):
            raise reply
        return reply

    def _replaced(self, worker: _Worker) -> _Worker:
        worker.kill()
        return _Worker(*self._settings) if self._is_running else worker

    def _ask(
        self, worker: _Worker, question: Question, target: Path, abandoned: threading.Event
    ) -> str | Refusal:
        """The worker's reply. A Refusal is raised, not returned, if the worker has to go."""
        seconds = self._limits.seconds
        try:
            if not worker.is_ready:
                if not self._has_spoken(worker, _START_SECONDS, abandoned):
                    raise Refusal(503, "The query engine did not start in time.")
                if failure := worker.pipe.recv():
                    raise failure
                worker.is_ready = True
            worker.pipe.send((question, target))
            if not self._has_spoken(worker, seconds, abandoned):
                cause = f"The query was stopped at the time limit of {seconds:g} s."
                raise Refusal(503, f"{cause} {ADVICE}")
            reply: str | Refusal = worker.pipe.recv()
        except (EOFError, OSError) as error:
            raise self._cause_of_death(worker) from error
        return reply

    def _has_spoken(self, worker: _Worker, seconds: float, abandoned: threading.Event) -> bool:
        deadline = time.monotonic() + seconds
        while not worker.pipe.poll(_GLANCE_SECONDS):
            self._check_wanted(abandoned)
            if time.monotonic() > deadline:
                return False
        return True

    def _check_wanted(self, abandoned: threading.Event) -> None:
        self._check_running()
        if abandoned.is_set():
            raise Refusal(408, "The query was stopped, because its client had gone.")

    def _check_running(self) -> None:
        if not self._is_running:
            raise Refusal(503, "The endpoint is not running.")

    def _cause_of_death(self, worker: _Worker) -> Refusal:
        worker.process.join(5)
        if worker.process.exitcode == -signal.SIGABRT:  # what Rust does when it gets no memory
            limit = megabytes(self._limits.memory_bytes)
            return Refusal(503, f"The query was stopped at the memory limit of {limit}. {ADVICE}")
        return Refusal(500, "The query engine broke down on this query. Is it very deeply nested?")
