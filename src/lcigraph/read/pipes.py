"""Input through a pipe. It can be read only once, so all readers share a copy of it."""

import atexit
import os
import re
import shutil
import stat
import tempfile
from functools import cache
from pathlib import Path

from lcigraph.errors import InputError

_STANDARD_INPUT = ("-", "/dev/stdin")
_DESCRIPTOR = re.compile(r"/(?:dev|proc/self)/fd/\d+")  # what a shell gives for <(command)


def is_anonymous_pipe(path: str | os.PathLike[str]) -> bool:
    """Whether the path stands for an open stream, so that its name says nothing of the data."""
    name = os.fspath(path)
    return name in _STANDARD_INPUT or bool(_DESCRIPTOR.fullmatch(name))


def rereadable(path: str | os.PathLike[str]) -> str:
    """Return a path that any process can read many times: the path itself, or a pipe's copy."""
    name = os.fspath(path)
    try:
        status = os.stat(0 if name in _STANDARD_INPUT else name)
    except (OSError, ValueError):
        return name  # whoever opens it reports the cause
    is_stream = is_anonymous_pipe(name) or stat.S_ISFIFO(status.st_mode)
    if stat.S_ISDIR(status.st_mode) or not is_stream:
        return name
    return _copy("-" if name in _STANDARD_INPUT else name, status.st_ino)


def forget_pipes() -> None:
    """Forget the copies, since for a new task a named pipe may hold something else."""
    _copy.cache_clear()


@cache
def _copy(name: str, inode: int) -> str:
    """Copy a pipe to a temporary file, once, and return its path.

    The inode tells apart the pipes that get the same descriptor one after another.
    """
    descriptor, path = tempfile.mkstemp(prefix="lcigraph-")
    atexit.register(Path(path).unlink, missing_ok=True)
    source = 0 if name == "-" else name
    try:
        with open(descriptor, "wb") as copy, open(source, "rb", closefd=source != 0) as stream:
            shutil.copyfileobj(stream, copy)
    except OSError as error:
        cause = f"it cannot be copied to {tempfile.gettempdir()}: {error.strerror or error}"
        raise InputError(name, cause) from error
    return path
