"""One product's results in a terminal: the totals, and a tree of its hot spots with bars."""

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

_BAR = 10


def print_summary(calculation: Calculation, results: Results) -> None:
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
    for row in [row for row in rows if row["value"]][:1]:
        print()
        _print_tree(_short_tree(calculation, rows.index(row)))
        if len(rows) > 1:
            print("\n--method chooses the method of this tree.")
    print(flush=True)


def _total(row: Row) -> str:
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
        bar = ("█" if share > 0 else "░") * min(_BAR, round(abs(share) * _BAR))
        name = f"{row['name']} (loop)" if row["kind"] == tree.LOOP else row["name"]
        line = (
            f"{row['value']:10.4g} {share:5.0%} {bar:{_BAR}} {branches}{printable_text(name or '')}"
        )
        print(f"{set_cell_size(line, room - 1)}…" if room and cell_len(line) > room else line)


def _branches(levels: Sequence[int]) -> Iterable[str]:
    """The lines that are drawn before each name."""
    drawn, continuing = [], set[int]()
    for level in reversed(levels):
        above = "".join("│ " if upper in continuing else "  " for upper in range(1, level))
        drawn.append(above + ("├ " if level in continuing else "└ ") if level else "")
        continuing = {upper for upper in continuing if upper < level} | {level}
    return reversed(drawn)


def _print(text: str) -> None:
    print(printable_lines(text))


def printable_lines(text: str) -> str:
    return "\n".join(map(printable_text, text.split("\n")))
