"""Lock files between processes.

SQLite does the locking, since its locks work alike on every system and end when their holder does.
"""

import sqlite3
from pathlib import Path


class Lock:
    """A lock that is held until it is released or garbage-collected."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def release(self) -> None:
        self._connection.close()

    def __del__(self) -> None:
        self.release()


def shared_lock(path: Path) -> Lock | None:
    """Take a shared lock, which needs no right to write.

    Return None if the file is gone, or an exclusive lock on it lasts for five seconds.
    """
    return _take(path, "ro", "BEGIN; SELECT * FROM sqlite_master", 5)


def exclusive_lock(path: Path) -> Lock | None:
    """Take an exclusive lock, creating the file if need be. None if anybody holds a lock on it."""
    if not path.exists():  # closing a file would end this process's other locks on it
        path.touch()
    return _take(path, "rw", "PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE", 0)


def _take(path: Path, mode: str, statements: str, seconds: float) -> Lock | None:
    address = f"{path.resolve().as_uri().replace('file://', 'file:', 1)}?mode={mode}"
    if address.startswith("file:") and not address.startswith("file:/"):  # a network share
        address = address.replace("file:", "file:////", 1)
    try:
        connection = sqlite3.connect(
            address, seconds, isolation_level=None, check_same_thread=False, uri=True
        )
    except sqlite3.OperationalError as error:
        if path.exists():
            raise OSError(0, str(error), str(path)) from error
        return None
    try:
        for statement in statements.split(";"):
            connection.execute(statement).fetchall()
    except sqlite3.Error as error:
        connection.close()
        if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
            return None
        raise OSError(0, str(error), str(path)) from error
    return Lock(connection)
