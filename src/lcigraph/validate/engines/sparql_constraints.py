"""Run the SPARQL constraints of the user's shapes on a whole database, with Oxigraph.

The fast engine scans the graph again for each focus node, which on a database takes hours. So it
is given a query that only names the focus nodes, and Oxigraph runs the real one for all of them.

That short query is the *stand-in*. Its message holds the number of the real query.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from lcigraph.model.ntriples import literal
from lcigraph.querying.sparql import dataset_clauses, form_of, variables
from lcigraph.validate.engines.results import text_of
from lcigraph.validate.engines.shacl import SH, ShaclResult

_MARK = "lateral constraint "
_FOCUS_NODES_AT_ONCE = 5000
_ONLY_THE_ENGINE_BINDS = frozenset(["PATH", "shapesGraph", "currentShape"])
_VARIABLE = re.compile(r"\{[$?](\w+)\}")


class ConstraintQuery(NamedTuple):
    """The query of a SPARQL constraint, with its message."""

    prologue: str  # its PREFIX declarations
    select: str  # the rest of the query
    message: str


def set_apart(triples: list[list[str]]) -> tuple[list[list[str]], list[ConstraintQuery]]:
    """Replace the queries in shapes by stand-ins, and return the new shapes and the queries.

    A query stays if the engine needs its answer, or must bind a variable in it.
    """
    objects: dict[tuple[str, str], list[str]] = defaultdict(list)
    users: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for subject, predicate, term in triples:
        name = predicate.removeprefix(f"<{SH}").removesuffix(">")
        objects[subject, name].append(term)
        users[term].append((subject, name))

    def reports(node: str, seen: frozenset[str] = frozenset()) -> bool:
        """Whether a node's results go straight into the report.

        They do not below sh:not, sh:or and their like, which ask only whether a node conforms.
        """
        return node not in seen and all(
            name in ("sparql", "property") and reports(user, seen | {node})
            for user, name in users[node]
        )

    queries: list[ConstraintQuery] = []
    stand_ins: dict[tuple[str, str], str] = {}
    for (constraint, name), terms in list(objects.items()):
        shapes = [user for user, how in users[constraint] if how == "sparql"]
        query = text_of(terms[0]) if name == "select" and len(shapes) == 1 else ""
        needs_the_engine = variables(query) & _ONLY_THE_ENGINE_BINDS or dataset_clauses(query)
        if (form := form_of(query)) and reports(constraint) and not needs_the_engine:
            stand_ins[constraint, f"<{SH}select>"] = literal("SELECT $this WHERE { }")
            stand_ins[constraint, f"<{SH}message>"] = literal(f"{_MARK}{len(queries)}")
            messages = objects[constraint, "message"] or objects[shapes[0], "message"] or ['""']
            prologue, select = query[: form.start()], query[form.start() :]
            queries.append(ConstraintQuery(prologue, select, text_of(messages[0])))
    kept = [triple for triple in triples if (triple[0], triple[1]) not in stand_ins]
    return kept + [[*key, term] for key, term in stand_ins.items()], queries


def answered(
    results: list[ShaclResult], queries: Sequence[ConstraintQuery], statements: Path
) -> Iterator[ShaclResult]:
    """Yield the engine's results, with the rows of the real queries in place of the stand-ins'."""
    import pyoxigraph as ox

    asked: dict[int, dict[str, ShaclResult]] = defaultdict(dict)
    for result in results:
        if result.message.startswith(_MARK):
            is_iri = not result.focus.startswith(('"', "_:"))
            focus = f"<{result.focus}>" if is_iri else result.focus
            asked[int(result.message.removeprefix(_MARK))][focus] = result
        else:
            yield result
    if not asked:
        return
    store = ox.Store(statements.with_suffix(".store"))
    store.bulk_load(path=statements, format=ox.RdfFormat.N_TRIPLES, lenient=True)
    for number, by_focus in asked.items():
        prologue, select, message = queries[number]
        nodes = [focus for focus in by_focus if not focus.startswith("_:")]
        for start in range(0, len(nodes), _FOCUS_NODES_AT_ONCE):
            batch = enumerate(nodes[start : start + _FOCUS_NODES_AT_ONCE], start)
            values = " ".join(f"({index} {node})" for index, node in batch)
            rows: Any = store.query(
                f"{prologue}\nSELECT * {{ VALUES (?_place ?this) {{ {values} }} "
                f"LATERAL {{ {select}\n}} }}"
            )
            for row in rows:
                yield _result(by_focus[nodes[int(row["_place"].value)]], row, message)


def _result(about: ShaclResult, row: Any, message: str) -> ShaclResult:
    """Return the result for one row of a query, with its variables put into the message."""

    def bound(match: re.Match[str]) -> str:
        return match[0] if row[match[1]] is None else str(row[match[1]].value)

    return about._replace(
        path=about.path if row["path"] is None else (str(row["path"]),),
        term=about.term if row["value"] is None else str(row["value"]),
        message=_VARIABLE.sub(bound, message) if row["message"] is None else row["message"].value,
    )
