"""Detect flows that were renamed between releases, from the exchanges and factors that use them.

A *line* is one such exchange or factor. *Rivals* are different new names for one old name.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from lcigraph.compare.contents import RESULT, ComparedAmount, DataSetSummary
from lcigraph.compare.line_pairing import PairedLines, pair_by_amount
from lcigraph.compare.reading import FlowName, Release, flow_name


class Rename(NamedTuple):
    """A renamed flow, given by one line that has it in each release."""

    old: ComparedAmount
    new: ComparedAmount
    users: list[DataSetSummary]  # the data sets in which the new name replaced the old


def find_renames(
    old: Release,
    new: Release,
    data_sets: Iterable[tuple[DataSetSummary, PairedLines]],
    new_id: Callable[[str], str],
) -> dict[FlowName, Rename]:
    """Return the flows that were renamed in several data sets, by their old name.

    Such a flow either kept its id, or its name is gone from the release and a name that was not
    there before has taken its place, with the same amounts.
    """
    candidates: dict[FlowName, dict[FlowName, Rename]] = defaultdict(dict)
    for entry, paired in data_sets:
        for before, after in (*paired.pairs, *pair_by_amount(paired)):
            was, now = flow_name(before), flow_name(after)
            if was == now or before.sort == RESULT:
                continue
            is_replaced = was not in new.flow_names and now not in old.flow_names
            if is_replaced or (after.flow and new_id(before.flow) == after.flow):
                users = candidates[was].setdefault(now, Rename(before, after, [])).users
                if entry not in users[-1:]:
                    users.append(entry)
    # A rename counts if it has at least two users, and more than all its rivals together.
    return {
        name: rename
        for name, rivals in candidates.items()
        for rename in rivals.values()
        if 2 * len(rename.users) > max(2, sum(len(rival.users) for rival in rivals.values()))
    }
