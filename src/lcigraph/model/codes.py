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
    """A code list, which is published as a SKOS concept scheme.

    Its row's keyword gives its traits, with commas between them: `closed` or `open`; `exact` where
    letter case carries meaning (mg, Mg); `notation` for a way of writing values, such as
    coordinates, which has no terms to list.
    """

    name: str
    iri: str
    row: TableRow
    traits: frozenset[str]
    # The name of the list that defines its codes: usually `name`, unless it reuses a list.
    stem: str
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
        """Return the text without differences of case and word separators, unless `exact`."""
        if "exact" in self.traits:
            return text
        return re.sub(r"(?<=\w)[\s_-]+(?=\w)", " ", " ".join(text.casefold().split()))

    def find(self, text: str) -> Code | None:
        """Return the code that has this value or one of its other spellings, or None."""
        return self._by_spelling.get(text) or self._by_spelling.get(self.fold(text))


def camel_case(text: str) -> str:
    """Join the ASCII words of a text, each with a capital: "waste flow" gives "WasteFlow"."""
    return "".join(word[0].upper() + word[1:] for word in re.findall(r"[A-Za-z0-9]+", text))


@cache
def code_lists(vocabulary: str) -> dict[str, CodeList]:
    """Return a vocabulary's code lists by name.

    They are in `<vocabulary>.codes`, and long ones in `<vocabulary>.<subject>.codes`.
    """
    namespace = f"{HOME}{vocabulary}#"
    lists: dict[str, CodeList] = {}
    for row in rows_in(f"{vocabulary}.*codes"):
        name, traits = row["value"], frozenset(row.keyword.split(","))
        code_list = CodeList(name, f"{namespace}{name}Scheme", row, traits, row["name"] or name)
        for child in row.children:
            local_name = f"{name}_{child['name'] or camel_case(child['value'])}"
            code_list.codes.append(Code(child["value"], namespace + local_name, child))
        if len(code_list.by_iri) < len(code_list.codes):
            raise ValueError(f"{row.place}: two terms of {name} have the same name")
        lists[name] = code_list
    return {
        name: CodeList(name, own.iri, own.row, own.traits, own.stem, lists[own.stem].codes)
        for name, own in lists.items()
    }
