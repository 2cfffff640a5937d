"""Count what is lost by an export to a format that holds only the documentation of processes.

The writers of ISO/TS 14048 XML, the workbook and SPINE use it for their summaries.
"""

from lcigraph.export.neutral.data_sets import ExportProcess
from lcigraph.export.neutral.entries import entries_of
from lcigraph.export.neutral.summary import LOST, UNREAD, Summary
from lcigraph.export.neutral.unmapped_fields import unread_fields
from lcigraph.lift.record import Record
from lcigraph.model.values import texts_of
from lcigraph.wording import KIND_NOUNS

# Kinds of record that a process refers to, and kinds that only arrange others and are no loss.
_REFERRED_TO = ("flow", "flowproperty", "unitgroup", "source", "contact", "location")
_STRUCTURE = ("list", "folder")


def left_out(record: Record, target: str, holds_results: bool = False) -> Summary:
    """Count what the format named `target` loses of one record.

    `holds_results` says that the format has a place for EPD and LCIA results. Only a record with an
    ISO layer (`record.iso`) is written at all.
    """
    summary = Summary()
    if record.kind in _REFERRED_TO:
        summary[LOST, "data sets of flows, units and the like, but for what processes repeat"] += 1
    elif not record.iso and record.kind not in _STRUCTURE:
        summary[LOST, KIND_NOUNS[record.kind][1]] += 1
    if not record.iso:
        return summary
    if not holds_results:
        what = "EPD results and LCIA results, for which use --to olca, ilcd or xlsx"
        summary[LOST, what] += len(record.core.nodes("result"))
    if record.source and record.source.node_class.vocabulary != target:
        names = texts_of(record.core.get("name"))
        entries = entries_of(record.iso, set(record.exchanges))
        written = ExportProcess(kind=record.kind, id="", names=names, entries=entries, exchanges=[])
        summary.update((UNREAD, label) for label in unread_fields(record, written))
    return summary
