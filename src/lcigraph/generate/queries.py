"""`docs/queries.md`, from the comments at the top of each file in `queries/`."""

from lcigraph.generate import markdown_table
from lcigraph.querying.library import Query, library
from lcigraph.querying.parameters import TYPES, Parameter

_INTRODUCTION = """\
# The query library

<!-- Generated from queries/*.rq by `make generate`. -->

Each query is a commented file of standard SPARQL 1.1. It gives the same rows over inputs, a store
or a server. [Querying](store.md) explains the command, and how to write your own.

```console
$ lcigraph query emitters examples/bakery --param substance=124-38-9 --param to=air
$ lcigraph query emitters --list    # its SPARQL
```
"""


def files() -> dict[str, str]:
    queries = library().values()
    overview = markdown_table(
        ("query", "answers"), [(f"[`{q.name}`](#{q.name})", q.title) for q in queries]
    )
    types = markdown_table(("type", "takes"), [(name, takes) for name, (_, takes) in TYPES.items()])
    sections = [_INTRODUCTION, overview, *map(_section, queries), f"## Parameter types\n\n{types}"]
    return {"docs/queries.md": "\n".join(sections)}


def _section(query: Query) -> str:
    text = f"## {query.name}\n\n{query.title}. {query.description}\n"
    if query.parameters:
        rows = [(f"`{p.name}`", p.type, _default(p), p.description) for p in query.parameters]
        text += "\n" + markdown_table(("parameter", "type", "default", "meaning"), rows)
    return text


def _default(parameter: Parameter) -> str:
    return "required" if parameter.default is None else parameter.default
