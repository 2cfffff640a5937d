"""Export processes as ISO/TS 14048 XML, one file for each."""

from collections import Counter
from collections.abc import Iterable

from lcigraph.errors import InputError
from lcigraph.export.left_out import left_out
from lcigraph.export.neutral.summary import Summary
from lcigraph.export.restrictions import state_restriction
from lcigraph.export.target import Exported, OutputTarget
from lcigraph.export.xml import DECLARATION, write_xml
from lcigraph.export.xml_extras import Remarks
from lcigraph.formats.iso14048.identity import ATTRIBUTES, unstated_identity
from lcigraph.lift.context import Context
from lcigraph.lift.enrich.core import stated_access
from lcigraph.lift.record import Record
from lcigraph.model.access import restriction
from lcigraph.model.namespaces import LCI
from lcigraph.run import Run
from lcigraph.withhold.inheritance import with_inherited_restrictions

_File = tuple[str, str, bytes]  # its record's kind, the stem of its name, and its content


def export(run: Run, target: OutputTarget) -> Exported:
    """Write the run's processes to the target, and report what was refused or left out."""
    counts: Counter[str] = Counter()
    refusals: list[str] = []
    summary = Summary()
    for files, refused, lost in with_inherited_restrictions(run, _files):
        summary.update(lost)
        refusals += refused
        for kind, stem, content in files:
            target.add("", stem, ".xml", content)
            counts[kind] += 1
    return Exported(counts, refusals, summary.lines())


def _files(records: Iterable[Record], context: Context) -> tuple[list[_File], list[str], Summary]:
    """Return a group of records as files, with refusals and losses. It runs in a worker."""
    files, refusals, lost = [], [], Summary()
    for record in records:
        lost.update(left_out(record, "iso14048"))
        if record.iso:
            stem = "_".join(filter(None, (record.identifier, record.version)))
            try:
                files.append((record.kind, stem, _xml(record).encode()))
            except InputError as refusal:
                refusals.append(str(refusal))
    return files, refusals, lost


def _xml(record: Record) -> str:
    assert record.iso
    # Write into 3.10 why the record is restricted. A restricted record that was read from ISO/TS
    # 14048 needs no such text: the fields that restrict it are written back, even unknown ones.
    if record.source or not restriction(stated_access(record)):
        state_restriction(record)
    unstated = zip(ATTRIBUTES.values(), unstated_identity(record), strict=True)
    attributes = {tag: text for tag, text in unstated if text is not None}
    remarks = Remarks(None if record.source else record)
    tag = record.iso.node_class.tag
    return DECLARATION + write_xml(record.iso, tag, {LCI: "lci"}, remarks, attributes)
