"""What the `process` and `method` parameters of a query mean in the data that it is asked of."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple, TypeAlias

from lcigraph.model.versions import version_key
from lcigraph.querying.library import Query
from lcigraph.querying.parameters import Parameter
from lcigraph.querying.results import Results, as_text
from lcigraph.querying.sparql import QueryError

Ask: TypeAlias = Callable[[str], Results]

_CLASSES = {"process": "iso:DataDocumentation", "method": "lci:Method"}
_SHOWN = 10
_LOOK_UP = """SELECT ?record ?data_set ?version ?collection ?name (MIN(?made_name) AS ?product)
WHERE {{
  {{ ?record dcterms:identifier|dcterms:isVersionOf {term} }} UNION {{ BIND ({term} AS ?record) }}
  ?record a {kind} ; dcterms:isVersionOf ?data_set ; lci:collection ?collection .
  OPTIONAL {{ ?record lci:version ?version }}
  OPTIONAL {{ ?record lci:name ?name }}
  OPTIONAL {{ ?record lci:exchange ?made . ?made lci:isReference true ; lci:name ?made_name }}
}} GROUP BY ?record ?data_set ?version ?collection ?name
"""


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


class Choices:
    """SPARQL cannot say that it had to choose, so the records are looked up before it runs."""

    def __init__(self, query: Query, values: Mapping[str, object] | None) -> None:
        given = {name: value for name, value in (values or {}).items() if value is not None}
        self._values = {
            p.name: str(given.get(p.name, p.default or "")).strip() for p in query.parameters
        }
        self._parameters = [p for p in query.parameters if p.type in _CLASSES and self._value(p)]
        self._given = [p for p in query.parameters if p.name in given]
        self.warnings: list[str] = []
        self.found: set[str] = set()  # the names of the parameters that mean a record
        self.missing: set[str] = set()

    @property
    def look_ups(self) -> str:
        """The SPARQL that `check` will ask, for those who load only what is asked for."""
        return "".join(map(self._look_up, self._parameters))

    def check(self, ask: Ask) -> None:
        """Raises QueryError if an id means several data sets. Lesser doubts go to `warnings`."""
        for parameter in self._parameters:
            rows = ask(self._look_up(parameter)).rows
            candidates = sorted(_Candidate(*map(as_text, row)) for row in rows)
            self.warnings += self._doubts(parameter, candidates)

    def suspects(self) -> list[Parameter]:
        """The parameters that were given and might be why a query finds nothing."""
        return [p for p in self._given if p.name not in self.found | self.missing]

    def _value(self, parameter: Parameter) -> str:
        """Without `other`, a comparison takes `process` for both of its sides."""
        stand_in = self._values.get("process", "") if parameter.name == "other" else ""
        return self._values[parameter.name] or stand_in

    def _look_up(self, parameter: Parameter) -> str:
        term = parameter.term(self._value(parameter))
        return _LOOK_UP.format(term=term, kind=_CLASSES[parameter.type])

    def _doubts(self, parameter: Parameter, candidates: list[_Candidate]) -> Iterator[str]:
        name, value = parameter.name, self._value(parameter)
        prefix, where = "" if name == "process" else f"{name}_", ""
        is_given = bool(self._values[name])
        for key in "version", "collection":
            if wanted := self._values.get(prefix + key):
                candidates = [one for one in candidates if getattr(one, key) == wanted]
                where += f" with the {key} {wanted}"
        if not candidates:
            if is_given:
                self.missing.add(name)
                yield f"there is no {parameter.type} {value}{where} in the data that is asked"
            return
        self.found.add(name)
        if (count := len({one.data_set for one in candidates})) > 1:
            raise QueryError(
                f"the id {value} means {count} different data sets. "
                f"Give one of these as {name}:{_listed(candidates)}"
            )
        if len(rivals := self._rivals(parameter, candidates)) > 1:
            yield (
                f"the {parameter.type} {value} has {len(rivals)} records of one version, and only "
                f"one is used. If they differ, give one of these as {name}:{_listed(rivals)}"
            )

    def _rivals(self, parameter: Parameter, candidates: list[_Candidate]) -> list[_Candidate]:
        """The records among which the query takes one for no better reason than its IRI."""
        other = self._values.get("other") if parameter.type == "process" else None
        is_filter = parameter.default is not None and other is None
        if is_filter or other == "":  # all are listed, or the first stands beside the last
            return []
        pick = min if other and parameter.name == "process" else max
        version = pick(version_key(one.version) for one in candidates)
        rivals = [one for one in candidates if version_key(one.version) == version]
        home = self._values.get("collection") if parameter.type == "method" else None
        return [one for one in rivals if one.collection == home] or rivals


def _listed(candidates: list[_Candidate]) -> str:
    lines = [one.line for one in candidates[:_SHOWN]]
    if candidates[_SHOWN:]:
        lines.append(f"and {len(candidates) - _SHOWN:,} more")
    return "".join(f"\n  {line}" for line in lines)
