"""Suggest the names that a user may have meant, for the error about a name that fits nothing."""

from collections.abc import Iterable

from lcigraph.search.index import IndexEntry, IndexText, make_index
from lcigraph.search.ranking import Search

_OFFERED = 5


def nearest_names(text: str, names: Iterable[str]) -> list[str]:
    """Return the few names that a search for the text finds first."""
    distinct = sorted(set(names))
    index = make_index(
        IndexEntry([IndexText(name, 1000, is_name=True)], [name]) for name in distinct
    )
    entries, _ = Search(index.get, text).best_first()
    return [distinct[entry] for entry in entries[:_OFFERED]] if text.strip() else []


def did_you_mean(text: str, names: Iterable[str]) -> str:
    """Return a question that offers the nearest names, with a space before it. Empty for none."""
    best, *others = nearest_names(text, names) or [""]
    further = "".join(f"\n  {name}" for name in others)
    return (f' Did you mean "{best}"?' if best else "") + (further and f" Or one of:{further}")
