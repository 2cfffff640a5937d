"""Work out from a query's parse tree which statements it can reach.

A query on files then loads only those. Validation asks the same of the queries in a user's shapes.
"""

import re
from collections.abc import Iterator
from typing import Any

from lcigraph.model.namespaces import RDF, prefixes
from lcigraph.querying.sparql import QueryError, named_iris

_TYPE = RDF + "type"
_CODE_POINT = re.compile(r"\\[uU]")
_REACHES_ANY = ("DescribeQuery", "Base", "GraphGraphPattern", "PathNegatedPropertySet")


def _parts_of(query: str) -> list[Any]:
    """Return the nodes of a query's parse tree. Raises pyparsing's ParseException."""
    from pyparsing import ParseResults
    from rdflib.plugins.sparql.parser import parseQuery

    def below(tree: Any) -> Iterator[Any]:
        yield tree
        if isinstance(tree, dict | list | ParseResults):
            for branch in tree.values() if isinstance(tree, dict) else tree:
                yield from below(branch)

    return [part for part in below(parseQuery(query)) if isinstance(part, dict)]


def _triple_patterns(parts: list[Any]) -> list[tuple[Any, Any, Any]]:
    blocks = (list(block) for part in parts if "triples" in part for block in part["triples"])
    return [triple for block in blocks for triple in zip(*[iter(block)] * 3, strict=False)]


def uses_any_property(query: str) -> bool:
    """Tell whether a shape's query has a variable or a negation in a predicate's place."""
    from pyparsing import ParseException
    from rdflib import Variable

    try:
        parts = _parts_of(query)
    except ParseException as error:
        raise QueryError(f"is not valid SPARQL, near: {error.line.strip()[:80]}") from error
    names = {getattr(part, "name", "") for part in parts}
    if "ServiceGraphPattern" in names:
        raise QueryError("uses SERVICE, but validation fetches nothing")
    predicates = (predicate for _, predicate, _ in _triple_patterns(parts))
    return "PathNegatedPropertySet" in names or any(
        isinstance(predicate, Variable) and str(predicate) != "PATH" for predicate in predicates
    )


def names_all_it_needs(query: str) -> bool:
    """Tell whether a query's rows depend only on the properties and classes that it names.

    In any doubt it is False, and the query gets all statements.
    """
    from pyparsing import ParseException
    from rdflib import BNode, Variable

    if _CODE_POINT.search(query):  # rdflib replaces these before it parses, and the engine after
        return False
    try:
        parts = _parts_of(query)
    except (ParseException, RecursionError, ValueError):
        return False  # Oxigraph, which has accepted it, knows more syntax
    # A path of no steps can match through any statement.
    if any(part.name in _REACHES_ANY or ("mod" in part and part["mod"] != "+") for part in parts):
        return False
    patterns = _triple_patterns(parts)
    if not patterns or any(isinstance(predicate, Variable) for _, predicate, _ in patterns):
        return False
    # `a` needs classes that are not named, unless it stands alone before a named one.
    classes = [
        term
        for _, predicate, term in patterns
        if _is_just_type(predicate) and not isinstance(term, Variable | BNode)
    ]
    if len(classes) != sum(map(_is_type_step, parts)):
        return False
    steps = [part["part"] for part in parts if part.name == "PathElt" and not _is_type_step(part)]
    # CONSTRUCT WHERE has no paths, and a list in brackets stands for rdf:first and rdf:rest.
    properties = [*steps, *(predicate for _, predicate, _ in patterns)]
    terms = [*classes, *(term for term in properties if not _is_path(term))]
    return _iris_of(terms, parts) <= named_iris(query)


def _is_path(term: Any) -> bool:
    return getattr(term, "name", "") == "PathAlternative"


def _iris_of(terms: list[Any], parts: list[Any]) -> set[str]:
    """Resolve terms to IRIs by the query's prefixes. An unknown prefix gives no valid IRI."""
    declarations = (part for part in parts if part.name == "PrefixDecl")
    known = prefixes() | {part.prefix or "": str(part.iri) for part in declarations}
    return {
        known.get(term.prefix or "", "") + (term.localname or "")
        if getattr(term, "name", "") == "pname"
        else str(term)
        for term in terms
    }


def _is_type_step(part: Any) -> bool:
    return getattr(part, "name", "") == "PathElt" and str(part["part"]) == _TYPE


def _is_just_type(path: Any) -> bool:
    """Tell whether a path, parsed as alternatives of sequences of steps, is rdf:type alone."""
    alternatives = path["part"] if _is_path(path) else []
    steps = alternatives[0]["part"] if len(alternatives) == 1 else []
    return len(steps) == 1 and _is_type_step(steps[0]) and "mod" not in steps[0]
