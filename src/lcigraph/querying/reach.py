"""Which statements a query can reach, told from its text."""

from collections.abc import Iterator
from typing import Any

from lcigraph.model.namespaces import RDF
from lcigraph.querying.sparql import QueryError, keywords, tokens

_TYPE = RDF + "type"


def _parts_of(query: str) -> list[Any]:
    """The nodes of a query's parse tree. Raises pyparsing's ParseException."""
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
    """Whether a shape's query has a variable or a negation in a predicate's place."""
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
    """True if only statements with the properties and classes that it names can affect its rows."""
    from pyparsing import ParseException
    from rdflib import BNode, Variable

    is_escaped = any("\\" in token[0] for kind in ("name", "iri") for token in tokens(query, kind))
    if is_escaped or {"DESCRIBE", "BASE", "GRAPH"} & set(keywords(query)):
        return False
    try:
        parts = _parts_of(query)
    except (ParseException, RecursionError):
        return False  # Oxigraph, which has accepted it, knows more syntax
    # A path of no steps, and a negated one, can match through any statement.
    for part in parts:
        if part.name == "PathNegatedPropertySet" or ("mod" in part and part["mod"] != "+"):
            return False
    patterns = _triple_patterns(parts)
    if not patterns or any(isinstance(predicate, Variable) for _, predicate, _ in patterns):
        return False
    # `a` needs classes that are not named, unless it stands alone before a named one.
    named_types = sum(
        _is_just_type(predicate) and not isinstance(term, Variable | BNode)
        for _, predicate, term in patterns
    )
    return named_types == sum(map(_is_type_step, parts))


def _is_type_step(part: Any) -> bool:
    return getattr(part, "name", "") == "PathElt" and str(part["part"]) == _TYPE


def _is_just_type(path: Any) -> bool:
    """The parser gives alternatives of sequences of steps."""
    alternatives = path["part"] if getattr(path, "name", "") == "PathAlternative" else []
    steps = alternatives[0]["part"] if len(alternatives) == 1 else []
    return len(steps) == 1 and _is_type_step(steps[0]) and "mod" not in steps[0]
