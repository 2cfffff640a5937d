"""Generate `docs/crosswalks/`: what each format's mappings put into the entries of ISO/TS 14048.

An *entry* is a numbered item of Annex A, the standard's list of fields. A *set* is an entry that
groups others, such as 1.2, an input or output. A *step* is a mapping rule with its source fields
resolved; for a set, `step.below` has the steps that fill its members. Each step gives one row of a
page.
"""

import textwrap
from collections import defaultdict
from collections.abc import Iterator, Sequence

from lcigraph.lift.format import Format, formats
from lcigraph.lift.mapping import Mapping
from lcigraph.lift.mapping.rules import Each
from lcigraph.lift.mapping.steps import FieldPath, Step, all_steps
from lcigraph.model.annex import routes
from lcigraph.model.fields import Field
from lcigraph.model.vocabulary import vocabulary

_LEGEND = (
    "A source is named as files name it, from the data set down, or within a set from what the set "
    "is made of. `/` starts at the data set. Texts that meet in one "
    "field are joined. What no row names stays in the source layer."
)


def files() -> dict[str, str]:
    """Return a page for each format that has mappings, by its path."""
    return {
        f"docs/crosswalks/{name}.md": "\n".join(_page(source_format))
        for name, source_format in sorted(formats().items())
        if source_format.mappings
    }


def _page(source_format: Format) -> Iterator[str]:
    yield "<!-- Generated from the format's mappings by `make generate`. -->"
    yield f"# From {vocabulary(source_format.name).title} to ISO/TS 14048\n"
    yield textwrap.fill(_LEGEND, 100) + "\n"
    # Classes of the format that share their rules share one section of the page.
    alike: dict[int, list[Mapping]] = defaultdict(list)
    for mapping in source_format.mappings:
        alike[id(mapping.rules)].append(mapping)
    for mappings in alike.values():
        titles = (m.source_class.row["label"] or m.source_class.name for m in mappings)
        yield f"## {'; '.join(titles)}\n"
        yield "| number | ISO/TS 14048 | source | note |\n| --- | --- | --- | --- |"
        yield from _rows(mappings[0].steps)
        if unfilled := list(_unfilled(mappings[0].steps)):
            yield "\n### What it cannot fill\n\n| number | ISO/TS 14048 |\n| --- | --- |"
            yield from (f"| {entry.number} | {_name(entry.number)} |" for entry in unfilled)
        yield ""


def _rows(steps: Sequence[Step]) -> Iterator[str]:
    """Yield the table's rows in the order of Annex A, with the rules of a set right after it."""
    order = {target: place for place, target in enumerate(routes())}
    for step in sorted(steps, key=lambda step: order[step.rule.target]):
        rule = step.rule
        sources = ", ".join(dict.fromkeys(map(_source, step.sources)))
        name = _name(rule.target)
        if isinstance(rule, Each):
            has_parts = any(source.fields for source in step.sources)
            name, sources = f"**{name}**", f"one for each {sources}" if has_parts else sources
        cells = (rule.target.split()[0], name, sources, rule.note)
        yield "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"
        shown: list[list[str]] = []
        for below in step.below:
            if (rows := list(_rows(below))) not in shown:
                shown.append(rows)
                yield from rows


def _name(target: str) -> str:
    """Return an entry's label, with that of its set where several entries have the same."""
    *above, entry = routes()[target]
    if not entry.label:
        return f"`{entry.key}`"
    namesakes = sum(route[-1].label == entry.label for route in routes().values())
    return f"{above[-1].label} › {entry.label}" if above and namesakes > 1 else entry.label


def _source(source: FieldPath) -> str:
    if not source.fields:
        return "the data set" if source.from_root else "itself"
    start = "/" if source.from_root else ""
    return f"`{start}{'/'.join(map(_file_name, source.fields))}`"


def _file_name(entry: Field) -> str:
    """Return a field's name as files have it.

    An attribute comes with its element, and so does an element whose name is not its term's.
    """
    if entry.name == "-":  # it has no name in files
        return entry.key
    is_plain = entry.name.casefold().replace("_", "") == entry.key.rpartition(":")[2].casefold()
    return entry.name if is_plain else "/".join(entry.path.split("/")[-2:])


def _unfilled(steps: Sequence[Step]) -> Iterator[Field]:
    """Yield the data fields that no rule fills, by themselves or as parts of a set."""
    filled = {routes()[step.rule.target][-1] for step in all_steps(steps) if not step.below}
    for route in routes().values():
        if route[-1].number and route[-1].part is None and filled.isdisjoint(route):
            yield route[-1]
