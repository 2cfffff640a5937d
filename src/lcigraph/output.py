"""Write output files so that they appear whole or not at all, and never replace an input."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from lcigraph.drafts import draft_in
from lcigraph.errors import LcigraphError


def refuse_to_overwrite_inputs(target: Path, inputs: Iterable[Path]) -> None:
    """Raise LcigraphError if writing the target would replace one of the inputs."""
    for path in inputs:
        if path.resolve().is_relative_to(target.resolve()):
            raise LcigraphError(f"cannot write {target}: that would replace the input {path}")


@contextmanager
def whole_file(target: Path) -> Iterator[BinaryIO]:
    """Write beside the target and rename at the end, so a failure leaves an earlier file whole."""
    if target.is_dir():
        raise LcigraphError(f"cannot write {target}: it is a folder")
    try:
        if target.exists() and not target.is_file():  # a device or a pipe must not be replaced
            with target.open("wb") as stream:
                yield stream
            return
        real = target.resolve()
        real.parent.mkdir(parents=True, exist_ok=True)
        with draft_in(real.parent) as draft:
            with draft.open("wb") as stream:
                yield stream
            draft.replace(real)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise LcigraphError(f"cannot write {target}: {error.strerror or error}") from error
