"""Timing whole processes, with their peak memory. It needs a POSIX system."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

LCIGRAPH = [sys.executable, "-m", "lcigraph"]


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # of the largest process


def once(*command: object, statuses: tuple[int, ...] = (0,)) -> Cost:
    # An installed program does not compile itself at every start.
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    with tempfile.TemporaryFile() as messages:
        start = time.perf_counter()
        child = subprocess.Popen(
            list(map(str, command)), stdout=subprocess.DEVNULL, stderr=messages, env=environment
        )
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode not in statuses:
            messages.seek(0)
            sys.exit(f"{command} failed:\n{messages.read().decode(errors='replace')}")
    return Cost(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


def median(costs: list[Cost]) -> Cost:
    seconds = sorted(cost.seconds for cost in costs)[len(costs) // 2]
    return Cost(seconds, max(cost.megabytes for cost in costs))


def line_count(path: Path) -> int:
    with path.open("rb") as stream:
        return sum(block.count(b"\n") for block in iter(lambda: stream.read(2**20), b""))
