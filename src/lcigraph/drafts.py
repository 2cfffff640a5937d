"""Give temporary names to output until it is whole, and clear away those of killed runs.

A run locks `.lcigraph-<id>.lock` for as long as it has `.lcigraph-<id>.part`. A lock ends with its
process, so a draft whose lock can be taken is that of a run that was killed.

A *draft* is that temporary file or folder. It is renamed to the real output at the end.
"""

import os
import re
import shutil
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from lcigraph.locks import exclusive_lock

_DRAFT_OR_LOCK = re.compile(r"\.lcigraph-[0-9a-f]{12}\.(part|lock)")
# Earlier releases took no lock, and some network drives give none. No run lasts this long.
_SECONDS_WITHOUT_LOCK = 24 * 3600


@contextmanager
def draft_in(folder: Path) -> Iterator[Path]:
    """Yield a free name for a file or folder, which is removed after the block if still there.

    The drafts that killed runs have left in the folder are removed first.
    """
    _remove_abandoned(folder)
    draft, lock = _new_name(folder), None
    lock_file = draft.with_suffix(".lock")
    try:
        with suppress(OSError):
            lock = exclusive_lock(lock_file)
        if lock is None:  # the drive has no locks, or another run took the new file for a leftover
            draft = _new_name(folder)
        yield draft
    finally:
        _remove(draft)
        if lock:
            lock.release()
        _remove(lock_file)


def _new_name(folder: Path) -> Path:
    return folder / f".lcigraph-{uuid.uuid4().hex[:12]}.part"


def _remove_abandoned(folder: Path) -> None:
    names: list[str] = []
    with suppress(OSError):
        names = os.listdir(folder)
    for name in filter(_DRAFT_OR_LOCK.fullmatch, names):
        draft, lock_file = (Path(folder, name).with_suffix(end) for end in (".part", ".lock"))
        with suppress(OSError):  # it may be another user's, or gone by now
            if not lock_file.exists():
                if time.time() - draft.stat().st_mtime > _SECONDS_WITHOUT_LOCK:
                    _remove(draft)
            elif lock := exclusive_lock(lock_file):
                _remove(draft)
                lock.release()  # Windows removes no file that is open
                if not draft.exists():
                    _remove(lock_file)


def _remove(path: Path) -> None:
    with suppress(OSError):
        if path.is_dir():
            shutil.rmtree(path, ignore_errors=True)
        else:
            path.unlink()
