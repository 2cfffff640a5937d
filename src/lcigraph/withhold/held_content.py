"""Collect the ids, names and texts of held-back records, which other records must not repeat.

A record is *held back* if it is restricted or inherits a restriction, and so is left out of what is
published. A name is *distinctive* if it is too specific to occur by chance.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from lcigraph.withhold.deciding import INHERITED, HeldRecord, missing_lenders
from lcigraph.withhold.names import NameFinder, is_distinctive
from lcigraph.withhold.references import ReferenceTarget, target
from lcigraph.withhold.survey import RecordFacts


class HeldContent:
    """The ids, names and texts of the held-back records. It is pickled for the workers.

    `names` are the secret names: those of restricted processes, models and flows and of their
    children, less any that a published record has too. `namesakes` lists those exceptions.
    """

    def __init__(self, records: Sequence[RecordFacts], held: Mapping[str, HeldRecord]) -> None:
        # By id and by name. A restricted data set that is missing has an id and no facts.
        self.held: dict[ReferenceTarget, list[RecordFacts]] = defaultdict(list)
        self.held.update({lender: [] for lender in missing_lenders(records)})
        for facts, _, _ in held.values():
            for key in facts.ids | {target(facts.kind, name) for name in facts.names}:
                self.held[key].append(facts)
        self.ids = {key for _, key in self.held}
        going_out = [facts for facts in records if facts.iri not in held]
        self.unused_folders = _unused_folders(records, held)
        names = {
            name
            for facts, reason, _ in held.values()
            if facts.kind in ("process", "variant", "model", "flow")
            and (facts.restriction or reason == INHERITED)
            for name in facts.names
        }
        # By the IRI of a published record: those names that occur in its own names or categories.
        self.namesakes: dict[str, list[str]] = {}
        finder = NameFinder(names)
        for facts in going_out if names else ():
            if not facts.is_reference and facts.iri not in self.unused_folders:
                flows = (name for flow, name in facts.flow_names if flow not in self.held)
                own = " | ".join([*facts.names, *facts.categories, *flows])
                if shared := finder.found_in(own):
                    self.namesakes[facts.iri] = sorted(shared)
        self.names = names.difference(*self.namesakes.values())
        self.distinctive_names = NameFinder(filter(is_distinctive, self.names))


def _unused_folders(records: Sequence[RecordFacts], held: Mapping[str, HeldRecord]) -> set[str]:
    """Return the IRIs of the category records that hold only held-back data sets."""
    folders = [facts for facts in records if facts.kind == "folder"]
    above = {key: facts.folders for facts in folders for key in facts.ids}

    def holding(are_held: bool) -> set[ReferenceTarget]:
        members = (f for f in records if f.kind != "folder" and (f.iri in held) == are_held)
        reached = {folder for facts in members for folder in facts.folders}
        while more := {key for folder in reached for key in above.get(folder, ())} - reached:
            reached |= more
        return reached

    unused = holding(are_held=True) - holding(are_held=False)
    return {facts.iri for facts in folders if facts.ids & unused}
