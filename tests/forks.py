"""Python in a process of its own, forked from one that has done the imports and read the tables.

It has its own limits, can be killed, and has another hash seed than the tests. Where the system
cannot fork, it starts anew.
"""

import multiprocessing
import os
import runpy
import subprocess
import sys
import tempfile
from functools import cache
from multiprocessing import forkserver
from pathlib import Path

import pytest

_CAN_FORK = "forkserver" in multiprocessing.get_all_start_methods()
_CONTEXT = multiprocessing.get_context("forkserver" if _CAN_FORK else "spawn")
_CONTEXT.set_forkserver_preload(["warm_up"])


@cache
def started_context():
    """The context of `multiprocessing`, with its fork server running."""
    if _CAN_FORK:
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("PYTHONPATH", str(Path(__file__).parent), prepend=os.pathsep)
            forkserver.ensure_running()
    return _CONTEXT


def start(*arguments, cwd=".", memory=None, scratch=None, streams=(os.devnull, os.devnull)):
    """The process of `python SCRIPT …` or `python -m MODULE …`.

    `scratch` is a folder for its temporary files, and `streams` are two files.
    """
    given = [*map(str, arguments)], cwd, memory, scratch, streams
    process = started_context().Process(target=_run, args=given)
    process.start()
    return process


def python(*arguments, timeout=None, **options):
    with tempfile.TemporaryDirectory() as folder:
        streams = Path(folder, "stdout"), Path(folder, "stderr")
        process = start(*arguments, streams=streams, **options)
        process.join(timeout)
        if process.is_alive():
            process.kill()
            raise subprocess.TimeoutExpired(arguments, timeout)
        printed = (stream.read_text("utf-8") for stream in streams)
        return subprocess.CompletedProcess(arguments, process.exitcode, *printed)


def lcigraph(*arguments, **options):
    return python("-m", "lcigraph", *arguments, **options)


def _run(arguments, cwd, memory, scratch, streams):
    for stream, path in zip((sys.stdout, sys.stderr), streams, strict=True):
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT), stream.fileno())
        stream.reconfigure(encoding="utf-8")
    os.chdir(cwd)
    if scratch:
        os.environ["TMPDIR"] = tempfile.tempdir = str(scratch)
    if memory and sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (memory, memory))
    if arguments[0] == "-m":
        sys.argv = arguments[1:]
        runpy.run_module(arguments[1], run_name="__main__", alter_sys=True)
    else:
        sys.argv = arguments
        runpy.run_path(arguments[0], run_name="__main__")
