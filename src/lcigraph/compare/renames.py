"""Flows that have another name in the new release, as the exchanges that use them show."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from lcigraph.compare.contents import RESULT, ComparedAmount, DataSetSummary
from lcigraph.compare.line_pairing import PairedLines, by_amount
from lcigraph.compare.reading import FlowName, Release, flow_name


class Rename(NamedTuple):
    """A flow by one line that has it in each release."""

    old: ComparedAmount
    new: ComparedAmount
    users: list[DataSetSummary]  # the data sets in which the one took the place of the other


def find_renames(
    old: Release,
    new: Release,
    data_sets: Iterable[tuple[DataSetSummary, PairedLines]],
    new_id: Callable[[str], str],
) -> dict[FlowName, Rename]:
    """By the old name, each flow that was renamed in several data sets.

    It kept its id. Or its name is gone from the release, and a name that was not there before has
    taken its place, with the same amounts.
    """
    candidates: dict[FlowName, dict[FlowName, Rename]] = defaultdict(dict)
    for entry, paired in data_sets:
        for before, after in (*paired.pairs, *by_amount(paired)):
            was, now = flow_name(before), flow_name(after)
            if was == now or before.sort == RESULT:
                continue
            is_replaced = was not in new.flow_names and now not in old.flow_names
            if is_replaced or (after.flow and new_id(before.flow) == after.flow):
                users = candidates[was].setdefault(now, Rename(before, after, [])).users
                if entry not in users[-1:]:
                    users.append(entry)
    return {
        name: rename
        for name, rivals in candidates.items()
        for rename in rivals.values()
        if 2 * len(rename.users) > max(2, sum(len(rival.users) for rival in rivals.values()))
    }
