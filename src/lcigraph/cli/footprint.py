"""Print one product's results in a terminal: the totals, and a tree of its hot spots.

A *hot spot* is a process of the supply chain with a large share of the result. The rows are those
of `calculate --show results` and `--show tree`, as dicts by column.
"""

import shutil
import sys
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any, TypeAlias

from rich.cells import cell_len, set_cell_size

from lcigraph.calculating.views import tree
from lcigraph.querying.results import Results
from lcigraph.querying.table import printable_text
from lcigraph.tasks.calculating import Calculation
from lcigraph.wording import counted

Row: TypeAlias = dict[str, Any]

_BAR_WIDTH = 10


def print_summary(calculation: Calculation, results: Results) -> None:
    """Print each method's total, and a short tree for the first whose result is not zero."""
    rows: list[Row] = list(results)
    first = rows[0]
    amount = f"{first['reference_amount']:.12g}" if first["reference_amount"] is not None else ""
    product = " ".join(filter(None, (amount, first["reference_unit"], first["reference_flow"])))
    heading = ", ".join(filter(None, (first["name"], first["location"])))
    _print(heading)
    size = counted(first["chain"], "process", "processes")
    _print(f"{product or 'The process as a whole'}, with a chain of {size}\n")
    width = max(cell_len(row["method"] or "") for row in rows)
    for row in rows:
        _print(f"{set_cell_size(row['method'] or '', width)}  {_total(row)}")
    for note in dict.fromkeys(row["note"] for row in rows if row["note"]):
        _print(f"\n({note})")
    method = next((index for index, row in enumerate(rows) if row["value"]), None)
    if method is not None:
        print()
        _print_tree(_short_tree(calculation, method))
        if len(rows) > 1:
            print("\n--method chooses the method of this tree.")
    print(flush=True)


def _total(row: Row) -> str:
    """Return a result with its unit, and with its Monte Carlo spread if it has one."""
    if row["value"] is None:
        return "no value"
    text = f"{row['value']:10.4g} {row['unit'] or ''}".rstrip()
    if row.get("mean") is None:
        return text
    spread = f"95 % of runs from {row['low']:.3g} to {row['high']:.3g}"
    return f"{text}  (mean {row['mean']:.4g}, median {row['median']:.4g}, {spread})"


def _short_tree(calculation: Calculation, method: int) -> list[Row]:
    chain, impacts = calculation.chain, calculation.impacts
    branches = tree.short_tree(chain, impacts, chain.demands[0], method)
    cells = tree.rows_of(chain, impacts.methods[method], branches)
    return [dict(zip(tree.COLUMNS, row, strict=True)) for row in cells]


def print_trees(results: Results) -> None:
    """Print the tree of hot spots for each method, from the rows of `--show tree`."""
    for _, rows in groupby(results, lambda row: row["method"]):
        _print_tree(list(rows))
        print(flush=True)


def _print_tree(rows: Sequence[Row]) -> None:
    rows = list(tree.with_own_parts(rows))
    _print(
        f"Hot spots of {rows[0]['method']}" + (f", in {rows[0]['unit']}" if rows[0]["unit"] else "")
    )
    room = shutil.get_terminal_size((100, 0)).columns if sys.stdout.isatty() else None
    for row, branches in zip(rows, _branches([row["level"] for row in rows]), strict=True):
        share = row["share"] or 0
        bar = ("█" if share > 0 else "░") * min(_BAR_WIDTH, round(abs(share) * _BAR_WIDTH))
        name = f"{row['name']} (loop)" if row["kind"] == tree.LOOP else row["name"]
        label = branches + printable_text(name or "")
        line = f"{row['value']:10.4g} {share:5.0%} {bar:{_BAR_WIDTH}} {label}"
        print(f"{set_cell_size(line, room - 1)}…" if room and cell_len(line) > room else line)


def _branches(levels: Sequence[int]) -> Iterable[str]:
    """Return the branch lines to draw before each row of a tree, given the depths of the rows."""
    drawn, continuing = [], set[int]()
    for level in reversed(levels):
        above = "".join("│ " if upper in continuing else "  " for upper in range(1, level))
        drawn.append(above + ("├ " if level in continuing else "└ ") if level else "")
        continuing = {upper for upper in continuing if upper < level} | {level}
    return reversed(drawn)


def _print(text: str) -> None:
    print(printable_lines(text))


def printable_lines(text: str) -> str:
    """Return the text made safe for a terminal, with its line breaks kept."""
    return "\n".join(map(printable_text, text.split("\n")))
