"""Processes that draw pages, each with the site open. Python draws one page at a time in each."""

import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor
from functools import cache
from typing import Any, TypeVar

from lcigraph.web.site import Plan, Site

T = TypeVar("T")

_plan: Plan


def _start(plan: Plan) -> None:
    global _plan
    _plan = plan
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the main process decides how to end
    gc.set_threshold(50_000)  # a record is many objects, and few of them are in cycles
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


@cache
def _site() -> Site:
    return Site(_plan)


def _call(task: Callable[..., T], *arguments: Any) -> T:
    return task(_site(), *arguments)


class Workers:
    def __init__(self, plan: Plan, number: int) -> None:
        self.number = min(number, 61)  # the most that Windows allows
        context = multiprocessing.get_context("spawn")
        self._executor = ProcessPoolExecutor(self.number, context, _start, (plan,))

    def submit(self, task: Callable[..., T], *arguments: Any) -> Future[T]:
        """`task(site, *arguments)` in one of them."""
        return self._executor.submit(_call, task, *arguments)

    def close(self) -> None:
        """Without waiting for work in hand, which nobody wants any more."""
        for process in list((self._executor._processes or {}).values()):
            process.kill()
        # Else the executor would wait for the rest of an answer that a kill has cut short.
        if results := self._executor._result_queue:
            results._writer.close()  # type: ignore[attr-defined]
        self._executor.shutdown(cancel_futures=True)
