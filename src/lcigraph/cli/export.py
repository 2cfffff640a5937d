import importlib
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from lcigraph.cli import lifting as shared
from lcigraph.cli.report import Language
from lcigraph.errors import LcigraphError
from lcigraph.resources import formats_folder

WORKBOOK = "xlsx"
_OTHER_SPREADSHEETS = (".xls", ".xlsm", ".ods", ".csv")
_WRITERS = {path.parent.name: path.parent.name for path in formats_folder().glob("*/writer.py")}
_WRITERS[WORKBOOK] = f"iso14048.{WORKBOOK}"  # a second syntax of that format
To = StrEnum("To", sorted(_WRITERS))  # type: ignore[misc]


def writer_of(name: str) -> Any:
    return importlib.import_module(f"lcigraph.formats.{_WRITERS[name]}.writer")


def export(
    options: shared.Options,
    to: Annotated[To, typer.Option(case_sensitive=False, help="The format to write.")],
    output: Annotated[
        Path,
        typer.Option(
            "--output",
            "-o",
            metavar="FOLDER|FILE.zip|FILE.xlsx",
            help="An earlier export there is replaced. A folder with other files is refused.",
        ),
    ],
    inputs: shared.OptionalInputs = None,
    store: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Export a store; with --collection, only that one."),
    ] = None,
    lang: Annotated[
        Language | None,
        typer.Option(case_sensitive=False, help="For a workbook's headings, help and lists."),
    ] = None,
) -> None:
    """Write data in another format, or as an ISO/TS 14048 workbook."""
    from lcigraph.export.target import open_file, open_target

    if bool(inputs) == bool(store):
        raise LcigraphError("give either INPUT... or --store DIR")
    for source in filter(None, [*(inputs or ()), *(options.reference or ()), store]):
        if source.resolve().is_relative_to(output.resolve()):
            raise LcigraphError(f"cannot write {output}: that would replace the input {source}")
    is_workbook, ending = to.value == WORKBOOK, output.suffix.lower()
    if lang and not is_workbook:
        raise LcigraphError(f"--lang is only for --to {WORKBOOK}")
    if is_workbook and ending in _OTHER_SPREADSHEETS:
        raise LcigraphError(f"cannot write {output}: a workbook's name ends in .{WORKBOOK}")
    write = writer_of(to.value).export
    if lang:
        write = partial(write, language=lang.value)
    with (
        (open_file if is_workbook and ending == f".{WORKBOOK}" else open_target)(output) as target,
        _sources(inputs, store, options) as sources,
        shared.lifting(sources, options) as run,
    ):
        counts, refusals, notes = write(run, target)
        if not counts.total():
            nothing = f"the input holds no data set that can be written as {to.value}"
            raise LcigraphError("\n".join(refusals) or nothing)
    for message in (*notes, *refusals):
        shared.say(message)
    run.counts = counts
    shared.say(f"Wrote {output}: {shared.summary(run)}.")
    if refusals:
        raise typer.Exit(1)
    shared.finish(run)


@contextmanager
def _sources(
    inputs: list[Path] | None, store: Path | None, options: shared.Options
) -> Iterator[list[Path]]:
    """The inputs, or a store's collections as N-Quads in a scratch file."""
    if store is None:
        yield inputs or []
        return
    from tempfile import TemporaryDirectory

    from lcigraph.store.embedded import Store, dump_graph

    with TemporaryDirectory(prefix="lcigraph-") as scratch:
        dump = Path(scratch, "store.nq")
        with (
            Store(shared.upgrader(options.jobs).readable(store)) as opened,
            dump.open("wb") as stream,
        ):
            if not opened.collections:
                raise LcigraphError(f"{store} holds no collection")
            for name in [options.collection] if options.collection else opened.collections:
                dump_graph(opened.engine, opened.collection(name).graph, stream)
        yield [dump]
