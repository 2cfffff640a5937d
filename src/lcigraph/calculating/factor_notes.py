"""The sentences that say how factors were found, and what that assumed."""

from collections import Counter
from collections.abc import Iterator

from lcigraph.calculating.caveats import Caveat
from lcigraph.calculating.factors import BY_ID, BY_MAP
from lcigraph.match.assumptions import PROCESS_PLACE, SENTENCES
from lcigraph.rows.tables import Verdict
from lcigraph.wording import counted


def topic_of(verdict: Verdict) -> str:
    """How an applied factor was found, in the words of `queries/parts/topic.rq`."""
    otherwise = "fossil" if verdict.is_taken_as_fossil else "matched"
    return {BY_ID: "own", BY_MAP: "mapped"}.get(verdict.found_by, otherwise)


def matching_notes(topics: Counter[str], assumed: Counter[str], option: str) -> Iterator[Caveat]:
    """Both count exchanges. `option` is the one that asks for regional factors."""
    if matched := topics["matched"] + topics["fossil"]:
        yield Caveat(
            "note",
            f"found the factor for {counted(matched, 'exchange')} by substance and compartment.",
            "`lcigraph query matches` shows each match.",
        )
    if fossil := topics["fossil"]:
        yield Caveat(
            "note",
            f"took carbon dioxide and methane as fossil in {counted(fossil, 'exchange')}, "
            "where no origin is stated.",
        )
    if mapped := topics["mapped"]:
        yield Caveat("note", f"found the factor for {counted(mapped, 'exchange')} by a flow map.")
    for name in filter(assumed.__contains__, SENTENCES):
        remedy = f"{option} applies it." if name == PROCESS_PLACE else ""
        yield Caveat("note", f"in {counted(assumed[name], 'exchange')}, {SENTENCES[name]}.", remedy)
