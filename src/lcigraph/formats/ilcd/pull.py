"""Pull a soda4LCA node, or one of its data stocks, into an ILCD folder.

This runs the steps and words the outcome. The parts are in `node/`.

A *node* is a soda4LCA server, and a *stock* a named collection of its data sets. `offer` finds
which data sets are to be pulled, and `closure` fetches them with all that they refer to. A *gap* is
something still missing at the end. `words` is a search text for process names, or empty.
"""

from collections import Counter
from contextlib import closing
from pathlib import Path

import pyoxigraph as ox

from lcigraph.errors import LcigraphError
from lcigraph.formats.ilcd.node.fetching import Closure, MissingItem
from lcigraph.formats.ilcd.node.folder import SET_ASIDE, Folder, open_folder
from lcigraph.formats.ilcd.node.progress import Progress
from lcigraph.formats.ilcd.node.service import SodaNode, Stock
from lcigraph.formats.ilcd.node.stock_contents import StockContents
from lcigraph.querying.results import Results
from lcigraph.remote.downloads import Downloads, Unavailable
from lcigraph.remote.http import TOKEN
from lcigraph.tasks.pulling import GAP_COLUMNS, STOCK_COLUMNS, Pulled
from lcigraph.tasks.reporter import Reporter
from lcigraph.wording import KIND_NOUNS, counted

_LONGEST_CELL = 500


def list_stocks(url: str, timeout: float, reporter: Reporter) -> Results:
    """Return a table of the data stocks that a node shows."""
    with closing(Downloads(timeout, reporter.say)) as downloads:
        stocks = SodaNode(url, downloads).stocks
    rows = [tuple(None if cell == "" else ox.Literal(cell) for cell in stock) for stock in stocks]
    return Results(STOCK_COLUMNS, rows)


def pull(
    url: str, path: Path, stock_name: str, words: str, timeout: float, reporter: Reporter
) -> Pulled:
    """Fetch what the folder lacks of a node or a stock, with all that it refers to."""
    progress = Progress(reporter)
    with closing(Downloads(timeout, reporter.say)) as downloads:
        node = SodaNode(url, downloads)
        stock = _chosen_stock(node, stock_name)
        with open_folder(path) as folder:
            with progress.counting(f"Reading {path}") as on_progress:
                folder.scan(on_progress)
            offer = StockContents(node, folder, words, reporter, progress)
            closure = Closure(node, folder, offer.data_sets, progress)
            try:
                if stock:
                    offer.add_stock(stock)
                else:
                    offer.add_whole_node()
            except Unavailable as error:
                closure.stop = error
            closure.complete()
            gaps = [
                MissingItem("list", kind, "", whose, cause)
                for kind, whose, cause in offer.incomplete_lists
            ]
            gaps += sorted(closure.gaps(), key=lambda gap: bool(gap.instead))
            if closure.stop and not gaps:
                gaps.append(MissingItem("list", "", "", "the node", str(closure.stop)))
            if not closure.reached:
                raise LcigraphError(downloads.printable(_why_nothing(closure, gaps, words)))
            superseded = 0 if closure.stop else folder.set_aside_superseded(closure.reached)
    for note in (*folder.notes, *_changed_files(closure)):
        reporter.warn(downloads.printable(note))
    cells = ([downloads.printable(cell)[:_LONGEST_CELL] for cell in gap] for gap in gaps)
    rows = [tuple(ox.Literal(cell) if cell else None for cell in row) for row in cells]
    summary = _summary(folder, closure, superseded)
    is_complete = all(gap.is_dangling_reference for gap in gaps)
    return Pulled(Results(GAP_COLUMNS, rows), summary, _shortfall(closure, gaps), is_complete)


def _chosen_stock(node: SodaNode, name: str) -> Stock | None:
    chosen = {node.stock_named(given) for given in (name, node.stock_in_address) if given}
    if len(chosen) > 1:
        raise LcigraphError("the address names another stock than --stock does. Leave out one")
    return chosen.pop() if chosen else None


def _why_nothing(closure: Closure, gaps: list[MissingItem], words: str) -> str:
    if closure.stop:
        return f"the pull stopped, as {closure.stop}. Run it again later"
    if gaps:
        first = " ".join(filter(None, gaps[0][:2]))[:100]
        return f"nothing could be fetched. The first of {len(gaps):,}, {first}: {gaps[0].cause}"
    if words:
        return f"the node finds no process by the name {words!r}"
    return f"the node shows no data sets there. Some are shown only with a valid {TOKEN}"


def _changed_files(closure: Closure) -> list[str]:
    """Return a warning about files that the user added or edited, and that were kept."""
    names = sorted(held.name for held in closure.reached.values() if not held.is_ours)
    if not names:
        return []
    return [
        f"kept {counted(len(names), 'file')} that no pull wrote in that form, in the place of the "
        f"node's: {', '.join(names[:5])}{', …' if names[5:] else ''}. Move a file away to fetch it"
    ]


def _summary(folder: Folder, closure: Closure, superseded: int) -> str:
    counts = Counter(data_set.kind for data_set in closure.reached)
    kinds = (counted(counts[kind], *nouns) for kind, nouns in KIND_NOUNS.items() if counts[kind])
    new = len(closure.reached.keys() & folder.added)
    text = (
        f"{folder.path} has {counted(counts.total(), 'data set')} of the node ({', '.join(kinds)})"
    )
    text += f". New: {counted(new, 'data set')}"
    if folder.added_files:
        text += f" and {counted(folder.added_files, 'digital file')}"
    if superseded:
        text += f". Moved {counted(superseded, 'superseded version')} to {folder.path / SET_ASIDE}"
    return text + "."


def _gap_type(gap: MissingItem) -> str:
    if gap.kind in ("list", "file"):
        return gap.kind
    return "version" if gap.instead else "data set"


def _shortfall(closure: Closure, gaps: list[MissingItem]) -> str:
    """Say what is still missing, and whether another run may help. Empty if nothing is."""
    if not gaps:
        return ""
    counts = Counter(map(_gap_type, gaps))
    wordings = {
        "data set": counted(counts["data set"], "data set"),
        "version": f"{counted(counts['version'], 'version')} for which another stands in",
        "file": counted(counts["file"], "digital file"),
        "list": f"perhaps a part of {counted(counts['list'], 'list')}",
    }
    parts = [words for what, words in wordings.items() if counts[what]]
    text = f"Missing: {'; '.join(parts)}."
    if closure.stop:
        return f"{text} The pull stopped, as {closure.stop}. Run it again later, and it goes on."
    if closure.transient_failures or counts["list"]:
        return f"{text} Another run may fetch more."
    if all(gap.is_dangling_reference for gap in gaps):
        return f"{text} The data refers to these, but the node itself lacks them."
    return text
