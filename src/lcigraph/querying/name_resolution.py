"""Resolve the `process` and `method` parameters of a query to records in the data.

A user gives a name, an id or an IRI. A *data set* may have several *records*: one for each version,
in each collection (database). Records of the same version are *rivals*. A query that compares two
processes has the second as its parameter `other`.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from lcigraph.model.versions import version_key
from lcigraph.querying.library import Query
from lcigraph.querying.parameters import TYPES, QueryParameter
from lcigraph.querying.results import Results, as_text
from lcigraph.querying.sparql import QueryError

Ask: TypeAlias = Callable[[str], Results]

_CLASSES = {"process": "iso:DataDocumentation", "method": "lci:Method"}
_SHOWN = 10
_LOOK_UP = """SELECT ?record ?data_set ?version ?collection ?name (MIN(?made_name) AS ?product)
WHERE {{
  {{ ?record dcterms:identifier|dcterms:isVersionOf {term} }} UNION {{ BIND ({term} AS ?record) }}
  ?record a ?kind ; dcterms:isVersionOf ?data_set ; lci:collection ?collection .
  FILTER (?kind = {kind})
  OPTIONAL {{ ?record lci:version ?version }}
  OPTIONAL {{ ?record lci:name ?name }}
  OPTIONAL {{ ?record lci:exchange ?made . ?made lci:isReference true ; lci:name ?made_name }}
}} GROUP BY ?record ?data_set ?version ?collection ?name
"""
_NAMED = """SELECT DISTINCT ?record ?text WHERE {{
  ?record a {kind} . ?record rdfs:label ?text
  FILTER (CONTAINS(LCASE(STR(?text)), {part}))
}}
"""


class SeveralDataSets(QueryError):
    """A name or an id means more than one data set. `data_sets` has their IRIs."""

    def __init__(self, message: str, parameter: str = "", data_sets: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.parameter, self.data_sets = parameter, data_sets


class _Candidate(NamedTuple):
    record: str
    data_set: str
    version: str
    collection: str
    name: str
    product: str

    @property
    def line(self) -> str:
        words = f"{self.name} ({self.product})" if self.product else self.name
        return f"{self.record}  {' '.join(words.split())}".rstrip()


class ResolvedNames:
    """The records that a query's parameters name, with warnings where that is in doubt.

    SPARQL cannot say that it had to choose, so the records are looked up before the query runs.
    With `offers_nearest`, a name that fits nothing gets suggestions. That reads all names, so it is
    for callers that have no search index.
    """

    def __init__(
        self, query: Query, values: Mapping[str, object] | None, offers_nearest: bool = True
    ) -> None:
        self._offers_nearest = offers_nearest
        given = {name: value for name, value in (values or {}).items() if value is not None}
        self._values = {
            p.name: str(given.get(p.name, p.default or "")).strip() for p in query.parameters
        }
        self._parameters = [p for p in query.parameters if p.type in _CLASSES and self._value(p)]
        self._given = [p for p in query.parameters if p.name in given and p.type != "boolean"]
        self.warnings: list[str] = []
        self.found: set[str] = set()  # the names of the parameters that mean a record
        self.missing: dict[str, str] = {}  # those that mean none, each with words that say so
        self.rival_warnings: list[str] = []  # those of `warnings` that are about a record in use
        self.by_name: dict[str, str] = {}  # the IRIs of those that were given by their name
        self.data_sets: dict[str, str] = {}  # the IRI of the one that each parameter means
        self.names: dict[str, str] = {}  # and its name
        self._hints: dict[str, str] = {}  # for those that fit no name

    @property
    def look_ups(self) -> str:
        """The SPARQL that `check` will ask, for callers that load only the statements needed."""
        if not self._parameters:
            return ""
        return "".join(map(self._look_up, self._parameters)) + _NAMED

    def check(self, ask: Ask) -> None:
        """Look up the record that each parameter names.

        Raises QueryError if a name or id means several data sets. Lesser doubts go to `warnings`.
        """
        for parameter in self._parameters:
            candidates = _candidates(ask, self._look_up(parameter))
            candidates = candidates or self._find_by_name(parameter, ask)
            if not self._values[parameter.name] and not self._narrowed(parameter, candidates)[0]:
                # `other` was left out, and the value of `process` fits no record of the other
                # version or collection. So try all records of the data set that `process` meant.
                candidates = self._of_data_set(self.data_sets.get("process", ""), ask)
            self.warnings += self._warnings_for(parameter, candidates)

    def _of_data_set(self, data_set: str, ask: Ask) -> list[_Candidate]:
        look_up = _LOOK_UP.format(term=f"<{data_set}>", kind=_CLASSES["process"])
        return _candidates(ask, look_up) if data_set else []

    def _find_by_name(self, parameter: QueryParameter, ask: Ask) -> list[_Candidate]:
        """Return the records with this whole name, in any language and letter case."""
        name, kind = self._value(parameter).lower(), _CLASSES[parameter.type]
        rows = ask(_NAMED.format(kind=kind, part=TYPES["text"][0](name))).rows
        labels = sorted((as_text(text), as_text(record)) for record, text in rows)
        records = dict.fromkeys(record for text, record in labels if text.lower() == name)
        look_ups = (_LOOK_UP.format(term=f"<{record}>", kind=kind) for record in records)
        candidates = [candidate for text in look_ups for candidate in _candidates(ask, text)]
        if candidates:
            self.by_name[parameter.name] = ""
        elif holding := list(dict.fromkeys(text for text, _ in labels))[:_SHOWN]:
            self._hints[parameter.name] = f". These names hold it: {'; '.join(holding)}"
        elif self._offers_nearest:
            self._hints[parameter.name] = _nearest(name, kind, ask)
        return candidates

    def suspects(self) -> list[QueryParameter]:
        """Return the parameters that were given and might be why a query finds nothing."""
        return [p for p in self._given if p.name not in self.found | self.missing.keys()]

    def _value(self, parameter: QueryParameter) -> str:
        """Return a parameter's value.

        Without `other`, a comparison takes `process` for both of its sides.
        """
        stand_in = self._values.get("process", "") if parameter.name == "other" else ""
        return self._values[parameter.name] or stand_in

    def _look_up(self, parameter: QueryParameter) -> str:
        term = parameter.term(self._value(parameter))
        return _LOOK_UP.format(term=term, kind=_CLASSES[parameter.type])

    def _narrowed(
        self, parameter: QueryParameter, candidates: list[_Candidate]
    ) -> tuple[list[_Candidate], str]:
        """Keep the candidates of the version and collection asked for, and say which those are."""
        prefix, where = "" if parameter.name == "process" else f"{parameter.name}_", ""
        for key in "version", "collection":
            if wanted := self._values.get(prefix + key):
                candidates = [
                    candidate for candidate in candidates if getattr(candidate, key) == wanted
                ]
                where += f" with the {key} {wanted}"
        return candidates, where

    def _warnings_for(
        self, parameter: QueryParameter, candidates: list[_Candidate]
    ) -> Iterator[str]:
        """Note what a parameter resolved to, and yield a warning if it is missing or in doubt."""
        name, value = parameter.name, self._value(parameter)
        is_given = bool(self._values[name])
        candidates, where = self._narrowed(parameter, candidates)
        if not candidates:
            self.by_name.pop(name, None)
            if is_given or "process" in self.found:
                self.missing[name] = f"there is no {parameter.type} {value}{where}"
                hint = "" if where else self._hints.get(name, "")
                yield f"{self.missing[name]} in the data that is asked{hint}"
            return
        self.found.add(name)
        if (
            len(data_sets := list(dict.fromkeys(candidate.data_set for candidate in candidates)))
            > 1
        ):
            given_as = "name" if name in self.by_name else "id"
            raise SeveralDataSets(
                f"the {given_as} {value} means {len(data_sets)} different data sets. "
                f"Give one of these as {name}:{_listed(candidates)}",
                name,
                data_sets,
            )
        self.data_sets[name], self.names[name] = candidates[0].data_set, candidates[0].name
        if name in self.by_name or not is_given:
            self.by_name[name] = candidates[0].data_set
        if len(rivals := self._rivals(parameter, candidates)) > 1:
            self.rival_warnings.append(
                f"the {parameter.type} {value} has {len(rivals)} records of one version, and only "
                f"one is used. If they differ, give one of these as {name}:{_listed(rivals)}"
            )
            yield self.rival_warnings[-1]

    def _rivals(self, parameter: QueryParameter, candidates: list[_Candidate]) -> list[_Candidate]:
        """Return the records among which the query picks for no better reason than the IRI."""
        other = self._values.get("other") if parameter.type == "process" else None
        is_filter = parameter.default is not None and other is None
        # Nothing is picked if the parameter only filters rows, or if a process is compared with
        # itself, where the query takes its first record and its last.
        if is_filter or other == "":
            return []
        pick = min if other and parameter.name == "process" else max
        version = pick(version_key(candidate.version) for candidate in candidates)
        rivals = [
            candidate for candidate in candidates if version_key(candidate.version) == version
        ]
        home = self._values.get("collection") if parameter.type == "method" else None
        return [candidate for candidate in rivals if candidate.collection == home] or rivals


def _candidates(ask: Ask, look_up: str) -> list[_Candidate]:
    return sorted(_Candidate(*map(as_text, row)) for row in ask(look_up).rows)


def _nearest(name: str, kind: str, ask: Ask) -> str:
    """Return a sentence to follow another, which offers the nearest names of a class, or ""."""
    from lcigraph.search.nearest import did_you_mean

    labels = (as_text(text) for _, text in ask(_NAMED.format(kind=kind, part='""')).rows)
    question = did_you_mean(name, labels)
    return question and f".{question}"


def _listed(candidates: list[_Candidate]) -> str:
    lines = [candidate.line for candidate in candidates[:_SHOWN]]
    if candidates[_SHOWN:]:
        lines.append(f"and {len(candidates) - _SHOWN:,} more")
    return "".join(f"\n  {line}" for line in lines)
