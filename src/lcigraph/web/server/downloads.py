"""Convert one process to a file for another tool: CSV, a workbook, ILCD or openLCA.

All of it comes from the site's store, which holds only what may be published.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from lcigraph.errors import LcigraphError
from lcigraph.export.neutral.summary import LOST
from lcigraph.export.syntaxes import render
from lcigraph.export.target import open_file, open_target
from lcigraph.export.writers import writer_of
from lcigraph.lift.format import Gist, format_of
from lcigraph.lift.record import Record
from lcigraph.lift.settings import Settings
from lcigraph.model.iris import segment
from lcigraph.run import Run
from lcigraph.search.words import fold
from lcigraph.web.index.reading import IndexedRecord
from lcigraph.web.pages.exchanges import exchanges_of
from lcigraph.web.pages.process_csv import table_as_csv
from lcigraph.web.site_data import Site
from lcigraph.withhold.references import plain_id


class Download(NamedTuple):
    """A format in which a process can be downloaded."""

    label: str
    media_type: str
    writer: str = ""  # as `export --to` calls it


# By the ending that follows the address of a process.
DOWNLOADS = {
    "csv": Download("CSV", "text/csv; charset=utf-8"),
    "xlsx": Download(
        "Workbook", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "xlsx"
    ),
    "ilcd.zip": Download("ILCD", "application/zip", "ilcd"),
    "olca.zip": Download("openLCA", "application/zip", "olca"),
}
NOTES_ENDING = "downloads"  # the ending of the page that tells what each download leaves out
_LONGEST_STEM = 60


def file_name(entry: IndexedRecord, ending: str) -> str:
    """Return a file name for a record's download.

    Its stem has only letters, digits and hyphens, so that it is safe in a header and on any disk.
    """
    return f"{file_stem(entry.name) or file_stem(entry.identifier) or 'process'}.{ending}"


def process_file_name(site: Site, entry: IndexedRecord, ending: str) -> str:
    """Return `file_name`, with place, year and the start of the id if the process has namesakes."""
    facts = file_stem(f"{entry.location} {entry.year} {entry.identifier[:8]}")
    if not facts or entry.name not in _shared_process_names(site):
        return file_name(entry, ending)
    return f"{file_stem(entry.name) or 'process'}-{facts}.{ending}"


@lru_cache(maxsize=1)
def _shared_process_names(site: Site) -> set[str]:
    query = """SELECT name FROM records WHERE kind = 'process'
        GROUP BY name HAVING count(DISTINCT data_set) > 1"""
    return {name for (name,) in site.index.rows(query)}


def file_stem(text: str) -> str:
    """Return the first words of a text, in lower case and with hyphens.

    Empty if the text has no Latin letters or digits.
    """
    return "-".join(re.findall("[a-z0-9]+", fold(text)))[:_LONGEST_STEM].rstrip("-")


def download(site: Site, entry: IndexedRecord, ending: str) -> bytes:
    """Return the content of a process's download. `ending` is a key of `DOWNLOADS`."""
    if ending == "csv":
        record = site.record(entry)
        return table_as_csv(record, exchanges_of(site, record, {})).encode(errors="replace")
    return _converted(site, entry, ending)[0]


def conversion_notes(site: Site, entry: IndexedRecord, ending: str) -> Sequence[str]:
    """Return what a download changes or leaves out, in the words that `export` has for it."""
    if ending == "csv":
        return [f"{LOST}: all but the table of inputs and outputs, or of an EPD's results"]
    try:
        return _converted(site, entry, ending)[1]
    except LcigraphError as error:
        return [f"It cannot be written: {error}"]


def _converted(site: Site, entry: IndexedRecord, ending: str) -> tuple[bytes, Sequence[str]]:
    """Export a process with what it needs, and return the file and the export's notes."""
    kind = DOWNLOADS[ending]
    writer = writer_of(kind.writer)
    with TemporaryDirectory(dir=site.plan.scratch) as folder:
        source, output = Path(folder, "process.nq"), Path(folder, f"process.{ending}")
        source.write_bytes(b"".join(_statements(site, entry, kind.writer)))
        with (
            (open_target if ending.endswith(".zip") else open_file)(output) as target,
            Run([source], Settings(site.base)) as run,
        ):
            counts, refusals, notes = writer.export(run, target)
            causes = [*refusals, *(problem.cause for problem in run.problems)]
            if causes or not counts["process"]:
                raise LcigraphError("; ".join(causes) or "that format has no place for it")
        return output.read_bytes(), notes


def _statements(site: Site, process: IndexedRecord, target: str) -> Iterator[bytes]:
    """Yield the N-Quads of the process, of the records that it needs, and of what those need."""
    entries, seen = [process], {process.path}
    for entry in entries:  # grows as they are found
        record = site.record(entry)
        assert record.stated
        yield render(record.stated.encode(), "nq", site.base + segment(entry.collection))
        needed = [*_referred_to(site, record), *_unnamed_needs(site, entry, record, target)]
        for dependency in needed:
            if dependency.path not in seen:
                seen.add(dependency.path)
                entries.append(dependency)
    for path in sorted({segment(entry.collection) for entry in entries}):
        yield render(site.statements_about(path).encode(), "nq", site.base + path)


def _referred_to(site: Site, record: Record) -> Iterator[IndexedRecord]:
    """Yield the flows, units, sources and the like that a record refers to.

    Processes, models and methods with factors are left out: they would bring the whole database.
    """
    source_format = format_of(record)
    for node in record.root.walk():
        if path := site.path_of(node.text("lci:refersTo")):
            version = ((source_format and source_format.gist(node)) or Gist([])).version
            target = site.index.resolve(path, record.iris.collection, version)
            if not (target and target.is_present) or target.kind in ("process", "model"):
                continue
            if not site.index.value("SELECT 1 FROM factors WHERE record = ?", target.id):
                yield target


def _unnamed_needs(
    site: Site, entry: IndexedRecord, record: Record, target: str
) -> Iterator[IndexedRecord]:
    """Yield the records that an export needs although no reference leads to them."""
    source_format = format_of(record)
    if not source_format or entry.kind not in ("process", "parameter"):
        return
    of_a_kind = "collection = ? AND kind = ? AND is_present = 1 AND is_newest = 1"
    words = set(re.findall(r"\w+", (record.stated or "").casefold()))
    for parameter in site.index.entries(of_a_kind, entry.collection, "parameter"):
        if parameter.name.casefold() in words:  # a formula may name it
            yield parameter
    # Export to the format that it came from needs the collection's records of the kind "list",
    # which hold the format's version, the locations and the categories.
    if source_format.name == target:
        yield from site.index.entries(of_a_kind, entry.collection, "list")
    # A process may inherit an access restriction from its parent, so the export needs that too.
    if parent := plain_id(source_format.access(record).parent):
        yield from site.index.entries("identifier = ? COLLATE NOCASE AND kind = 'process'", parent)
