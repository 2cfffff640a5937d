"""Code lists: the nomenclatures of ISO/TS 14048 and the enumerations of the source formats."""

import re
from dataclasses import dataclass, field
from functools import cache, cached_property

from lcigraph.model.namespaces import HOME
from lcigraph.model.table_text import TableRow, rows_in


@dataclass(frozen=True, slots=True)
class Code:
    """One term of a list. `value` is how files write it, and its `skos:notation`."""

    value: str
    iri: str
    row: TableRow

    @property
    def label(self) -> str:
        return self.row["label"] or self.value

    @property
    def spellings(self) -> list[str]:
        return [text.strip() for text in self.row["spellings"].split(";") if text.strip()]


@dataclass(eq=False)
class CodeList:
    """A SKOS scheme. Its row's keyword gives its traits, with commas between them.

    `closed` or `open`; `exact` where letter case carries meaning (mg, Mg); `notation` for a way
    of writing values, such as coordinates, which has no terms to list.
    """

    name: str
    iri: str
    row: TableRow
    traits: frozenset[str]
    stem: str  # the name of the list that owns the terms, where two lists share them
    codes: list[Code] = field(default_factory=list)

    @property
    def is_closed(self) -> bool:
        return "closed" in self.traits

    @cached_property
    def is_numeric(self) -> bool:
        return bool(self.codes) and all(code.value.lstrip("-").isdigit() for code in self.codes)

    @cached_property
    def by_iri(self) -> dict[str, Code]:
        return {code.iri: code for code in self.codes}

    @cached_property
    def _by_spelling(self) -> dict[str, Code]:
        loose = {self.fold(t): code for code in self.codes for t in (*code.spellings, code.value)}
        return loose | {code.value: code for code in self.codes}

    def fold(self, text: str) -> str:
        """What is left of a term when spelling that carries no meaning is taken away."""
        if "exact" in self.traits:
            return text
        return re.sub(r"(?<=\w)[\s_-]+(?=\w)", " ", " ".join(text.casefold().split()))

    def find(self, text: str) -> Code | None:
        return self._by_spelling.get(text) or self._by_spelling.get(self.fold(text))


def camel_case(text: str) -> str:
    return "".join(word[0].upper() + word[1:] for word in re.findall(r"[A-Za-z0-9]+", text))


@cache
def code_lists(vocabulary: str) -> dict[str, CodeList]:
    """The lists of `<vocabulary>.codes`. Long ones are in `<vocabulary>.<subject>.codes`."""
    namespace = f"{HOME}{vocabulary}#"
    lists: dict[str, CodeList] = {}
    for row in rows_in(f"{vocabulary}.*codes"):
        name, traits = row["value"], frozenset(row.keyword.split(","))
        found = CodeList(name, f"{namespace}{name}Scheme", row, traits, row["name"] or name)
        for child in row.children:
            local_name = f"{name}_{child['name'] or camel_case(child['value'])}"
            found.codes.append(Code(child["value"], namespace + local_name, child))
        if len(found.by_iri) < len(found.codes):
            raise ValueError(f"{row.place}: two terms of {name} have the same name")
        lists[name] = found
    return {
        name: CodeList(name, own.iri, own.row, own.traits, own.stem, lists[own.stem].codes)
        for name, own in lists.items()
    }
