"""What the rows of a query leave out or assume, in a few sentences."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

from lcigraph.calculating.factor_notes import matching_notes
from lcigraph.calculating.factors import REASONS
from lcigraph.model.spelling import shortest
from lcigraph.wording import counted

Rows: TypeAlias = list[dict[str, Any]]


def notes_of(name: str, rows: Rows, is_empty: bool, ask: Callable[[str], Rows]) -> list[str]:
    """`rows` are those of the query of that name in `queries/notes/`, and `ask` runs another."""
    return list(_of_comparison(rows) if name == "compare" else _of_impacts(rows, is_empty, ask))


def _of_impacts(rows: Rows, is_empty: bool, ask: Callable[[str], Rows]) -> Iterator[str]:
    counts, assumed = Counter[str](), Counter[str]()
    for row in (row for row in rows if row["topic"]):
        counts[row["topic"]] += row["exchanges"]
        for name in (row["assumptions"] or "").split(", "):
            assumed[name] += row["exchanges"]
    gaps = sorted(((counts[key], REASONS[key]) for key in counts.keys() & REASONS), reverse=True)
    if gaps:
        total = sum(count for count, _ in gaps)
        yield (
            f"warning: left out {counted(total, 'exchange')} that may count. "
            "`lcigraph query uncharacterised` lists them."
            + "".join(f"\n{count:9,}  {why}" for count, why in gaps)
        )
    yield from map(str, matching_notes(counts, assumed, "`-p regional=true`"))
    yield from _of_formulas(**ask("formulas")[0])
    (method,) = ask("method")
    if method["unknown"]:
        yield (
            f"note: the flow is not there for {method['unknown']:,} of the method's "
            f"{counted(method['factors'], 'factor')}, so only its id can find such a factor. "
            "Results for other databases may be too low. Add the flows with `--reference`."
        )
    if is_empty and method["factors"] and not gaps:
        yield from _why_nothing_counts(**ask("emissions")[0])


def _of_formulas(amounts: int, factors: int) -> Iterator[str]:
    for count, noun in (amounts, "amount"), (factors, "factor"):
        if count:
            yield (
                f"warning: used the stored number for {counted(count, noun)} whose formula gives "
                "another. openLCA and `lcigraph calculate` use the formula."
            )


def _why_nothing_counts(processes: int, exchanges: int) -> Iterator[str]:
    they = "The process has" if processes == 1 else f"The {processes:,} processes have"
    if exchanges:
        yield f"{they} {counted(exchanges, 'elementary exchange')}, but none has a factor."
    elif processes:
        yield f"{they} no emissions or resources of {'its' if processes == 1 else 'their'} own."


def _of_comparison(rows: Rows) -> Iterator[str]:
    for row in rows:
        one = _per(row["reference_amount"], row["reference_unit"], row["reference_flow"])
        two = _per(row["two_amount"], row["two_unit"], row["other_reference_flow"])
        if not row["scale"]:
            yield (
                f"warning: the first is per {one}, and the second per {two}. "
                "These do not convert, so no difference is given."
            )
        elif row["scale"] != 1:
            yield f"note: scaled the second from {two} to the first's {one}."


def _per(amount: float | None, unit: str | None, name: str | None) -> str:
    size = "an unstated amount" if amount is None else f"{shortest(amount)} {unit or 'in no unit'}"
    return f"{size} of {name}" if name else size
