import os
import signal
import sys
import threading
import time
from contextlib import closing
from operator import add

import pytest

from lcigraph.errors import LcigraphError
from lcigraph.workers import Abandoned, OutOfTime, Pool, WorkerEnded

_DIES_IN_ITS_NEXT_ANSWER = """
import os, signal
from multiprocessing.connection import Connection

def half(self, answer):
    os.write(self.fileno(), (2**20).to_bytes(4, "big") + b"the start of an answer")
    os.kill(os.getpid(), signal.SIGKILL)

Connection.send = half
"""


class Script:
    """Unpickles as a task that runs a text, since a worker cannot import this module."""

    def __reduce__(self):
        return eval, ("lambda prepared, text: exec(text, {})",)


def test_results_come_in_the_order_given():
    with closing(Pool(2, int)) as pool:
        assert list(pool.map(add, range(100))) == list(range(100))


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
def test_a_worker_killed_in_mid_answer_costs_only_its_own_task():
    with closing(Pool(1, int)) as pool:
        pool.submit(Script(), _DIES_IN_ITS_NEXT_ANSWER).result(60)
        doomed, next_one = pool.submit(add, 6), pool.submit(add, 7)
        with pytest.raises(WorkerEnded) as ended:
            doomed.result(60)
        assert ended.value.exit_code == -signal.SIGKILL
        assert next_one.result(60) == 7


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
def test_an_idle_worker_that_was_killed_costs_no_task():
    with closing(Pool(1, os.getpid)) as pool:
        first = pool.submit(add, 0).result(60)
        os.kill(first, signal.SIGKILL)
        os.waitid(os.P_PID, first, os.WEXITED | os.WNOWAIT)
        assert pool.submit(add, 0).result(60) != first


def test_a_task_is_stopped_at_its_limit_or_when_nobody_waits():
    endless, gone = "import time; time.sleep(600)", threading.Event()
    with closing(Pool(1, int)) as pool:
        with pytest.raises(OutOfTime):
            pool.submit(Script(), endless, seconds=0.1).result(60)
        unwanted = pool.submit(Script(), endless, abandoned=gone)
        time.sleep(0.1)
        gone.set()
        with pytest.raises(Abandoned):
            unwanted.result(60)
        assert pool.submit(add, 1).result(60) == 1


def test_a_task_s_error_reaches_the_caller():
    with closing(Pool(1, int)) as pool, pytest.raises(LcigraphError, match="no luck"):
        pool.submit(Script(), "from lcigraph import LcigraphError as E; raise E('no luck')").result(
            60
        )
