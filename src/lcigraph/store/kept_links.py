"""Keeping a user's choices of supplier, the rows of links files, as JSON in a store.

A *links file* is the table of `calculate --show links`, in which a user has changed suppliers. Each
row is a `Choice`. They are not in the store's `ledger` folder, since that holds only what can be
made again from the statements. A *state* is one `data-N` folder of the store.
"""

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from lcigraph.calculating.chain.all_links import AllLinks
from lcigraph.calculating.chain.links_file import Choice
from lcigraph.errors import LcigraphError
from lcigraph.rows.database import Rows
from lcigraph.store.manifest import LINKS


class SiftedChoices(NamedTuple):
    """What becomes of the rows of links files that are given to a store."""

    kept: list[Choice]
    unedited: int  # how many only repeat what lcigraph chose, and so are not kept
    unused: list[Choice]  # kept, though they match no input in the store at present


def sift_choices(given: Sequence[Choice], rows: Rows) -> SiftedChoices:
    """Decide which rows of links files a store keeps. Raises InputError for a wrong supplier.

    A row that only repeats lcigraph's automatic choice is left out. Otherwise it would pin that
    supplier, even after a better one is loaded.
    """
    linked = AllLinks(rows, given)
    unused = linked.choices.unused(linked.activities)
    followed, idle = {link.choice for link in linked.links}, set(unused)
    kept = [
        choice._replace(is_own=choice.is_own or choice in followed, is_kept=True)
        for choice in given
        if choice.is_own or choice in followed or choice in idle
    ]
    return SiftedChoices(kept, len(given) - len(kept), unused)


def write_kept(data: Path, choices: Sequence[Choice]) -> None:
    """Write the choices into the folder of a state that nobody reads yet."""
    with (data / LINKS).open("w", encoding="ascii") as stream:
        json.dump([choice._asdict() for choice in choices], stream, indent=1)
        stream.flush()
        os.fsync(stream.fileno())


def read_kept(data: Path, count: int) -> list[Choice]:
    """Read the choices in a state's folder. `count` is how many its manifest says there are."""
    try:
        return [Choice(**row) for row in json.loads((data / LINKS).read_bytes())] if count else []
    except (OSError, ValueError, TypeError) as error:
        raise LcigraphError(
            f"the links that the store keeps in {data / LINKS} are lost or damaged. "
            f"Give them again: lcigraph load --links FILE --store {data.parent}"
        ) from error
