"""Generate `docs/queries.md` from the comments at the top of each file in `queries/`."""

from lcigraph.querying.library import Query, library
from lcigraph.querying.parameters import QueryParameter

_INTRODUCTION = """\
# The query library

<!-- Generated from queries/*.rq by `make generate`. -->

[Querying](store.md) explains the command. Give each parameter as `-p NAME=VALUE`. Those in **bold**
are required.

```console
$ lcigraph query emitters examples/bakery -p substance=124-38-9 -p to=air
$ lcigraph query emitters --list    # its SPARQL, with all parameters
```

"""
_COMMON = {
    "process": "A process's [name or id](store.md#choosing-a-process-or-a-method).",
    "method": "An LCIA method's name or id.",
    "version": "The version of that process or method.",
    "collection": "Only the data of this collection.",
    "substance": "A CAS number, or part of a name.",
}


def files() -> dict[str, str]:
    """Return the page that lists the query library, by its path."""
    common = "".join(f"- `{name}`: {meaning}\n" for name, meaning in _COMMON.items())
    return {
        "docs/queries.md": "\n".join([_INTRODUCTION + common, *map(_section, library().values())])
    }


def _section(query: Query) -> str:
    shared = ", ".join(
        _name(parameter) for parameter in query.parameters if parameter.name in _COMMON
    )
    particular = [
        f"- {_name(parameter)}: {parameter.description}\n"
        for parameter in query.parameters
        if parameter.name not in _COMMON
    ]
    takes = f" Takes {shared}." if shared else ""
    text = f"## {query.name}\n\n{query.title}. {query.description}{takes}"
    return f"{text}\n\n{''.join(particular)}" if particular else f"{text}\n"


def _name(parameter: QueryParameter) -> str:
    return f"`{parameter.name}`" if parameter.default is not None else f"**`{parameter.name}`**"
