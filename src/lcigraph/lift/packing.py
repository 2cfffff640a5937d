"""Pickle plain data, and unpickle it safely.

A store keeps such bytes and may come from a stranger, so only lcigraph's data classes are loaded.
"""

import io
import pickle
import sys
from dataclasses import is_dataclass
from functools import cache
from typing import Any

from lcigraph.errors import InputError


def packed(data: object) -> bytes:
    """Pickle data so that equal data gives equal bytes, unless it holds sets."""
    stream = io.BytesIO()
    pickler = pickle.Pickler(stream)
    pickler.fast = True  # no back references, which depend on which strings are the same object
    pickler.dump(data)
    return stream.getvalue()


def unpacked(data: bytes) -> Any:
    """Unpickle data. Raises UnpicklingError if it names anything but one of our data classes."""
    return _Unpickler(io.BytesIO(data)).load()


class _Unpickler(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> type:
        return _data_class(module, name)


@cache
def _data_class(module: str, name: str) -> type:
    cls = getattr(sys.modules.get(module), name, None)
    is_ours = isinstance(cls, type) and cls.__module__.startswith("lcigraph.")
    if is_ours and (is_dataclass(cls) or issubclass(cls, (tuple, dict, InputError))):  # type: ignore[arg-type]
        return cls  # type: ignore[return-value]
    raise pickle.UnpicklingError(f"{module}.{name} is no plain data")
