"""Timing whole processes, with their peak memory. It needs a POSIX system."""

import os
import re
import subprocess
import sys
import tempfile
import time
from argparse import Namespace
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from http.client import HTTPConnection
from pathlib import Path
from typing import NamedTuple, TypeVar

T = TypeVar("T")

HERE = Path(__file__).resolve().parent
LCIGRAPH = [sys.executable, "-m", "lcigraph"]


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # the peak of all its processes together


Row = tuple[str, str, Cost, Cost]  # the job, its ratio, its cost, and what it is compared with


def once(*command: object, statuses: tuple[int, ...] = (0,)) -> Cost:
    # An installed program does not compile itself at every start.
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    with tempfile.TemporaryFile() as messages:
        start = time.perf_counter()
        child = subprocess.Popen(
            list(map(str, command)), stdout=subprocess.DEVNULL, stderr=messages, env=environment
        )
        with ThreadPoolExecutor(1) as watcher:
            peak = watcher.submit(_peak_of_family, child.pid)
            _, status, usage = os.wait4(child.pid, 0)
            seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode not in statuses:
            messages.seek(0)
            sys.exit(f"{command} failed:\n{messages.read().decode(errors='replace')}")
    largest = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Cost(seconds, max(largest, peak.result()))


def _peak_of_family(parent: int) -> float:
    """Sampled, and only on Linux."""
    peak, own = 0, Path(f"/proc/{parent}")
    while own.exists():
        with suppress(OSError):
            children = " ".join(path.read_text() for path in own.glob("task/*/children")).split()
            sizes = (Path(f"/proc/{one}/statm").read_text() for one in (parent, *children))
            peak = max(peak, sum(int(size.split()[1]) for size in sizes))
        time.sleep(0.1)
    return peak * os.sysconf("SC_PAGE_SIZE") / 2**20


def ours(*arguments: object) -> Cost:
    return once(*LCIGRAPH, *arguments, statuses=(0, 1) if arguments[0] == "validate" else (0,))


def is_given(options: Namespace, *names: str) -> bool:
    """Whether these options are given. If not, it says that a benchmark is skipped."""
    missing = [f"--{name.replace('_', '-')}" for name in names if not getattr(options, name)]
    if missing:
        print(f"{names[0]}: skipped, give {' and '.join(missing)}", file=sys.stderr)
    return not missing


@contextmanager
def serving(*arguments: object) -> Iterator[HTTPConnection]:
    """Run `lcigraph serve` on a free port for the length of the block."""
    command = [*LCIGRAPH, "serve", "--port", "0", *map(str, arguments)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, encoding="utf-8") as server:
        try:
            said = ""
            while not (address := re.search(r"Serving http://127.0.0.1:(\d+)/", said)):
                said += server.stderr.readline() or sys.exit(f"serve did not start:\n{said}")
            yield HTTPConnection("127.0.0.1", int(address[1]))
        finally:
            server.terminate()


def in_turn(times: int, *runs: Callable[[], Cost]) -> list[Cost]:
    """The median of each. They take turns, so that a busy moment slows all alike."""
    rounds = [[run() for run in runs] for _ in range(times)]
    return [median(list(costs)) for costs in zip(*rounds, strict=True)]


def made(make: Callable[..., T], *arguments: object) -> T:
    """Made elsewhere, since a child's peak memory starts at that of its parent."""
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(make, *arguments).result()


def median(costs: list[Cost]) -> Cost:
    seconds = sorted(cost.seconds for cost in costs)[len(costs) // 2]
    return Cost(seconds, max(cost.megabytes for cost in costs))


def line_count(path: Path) -> int:
    with path.open("rb") as stream:
        return sum(block.count(b"\n") for block in iter(lambda: stream.read(2**20), b""))
