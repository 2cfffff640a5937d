"""Life cycle inventory data as ISO/TS 14048 linked data.

The names in `__all__` are the public API. Start at `api.py`, which defines most of them. The
modules below this package may change.
"""

import importlib
from typing import TYPE_CHECKING

from lcigraph.errors import InputWarning, LcigraphError

if TYPE_CHECKING:
    from lcigraph.api import (
        Endpoint,
        Store,
        Table,
        calculate,
        convert,
        diff,
        export_files,
        find,
        fix,
        list_queries,
        publish,
        pull,
        push,
        query,
        report,
        serve,
        template,
        to_graph,
        validate_files,
    )
    from lcigraph.export.owl import load_ontology
    from lcigraph.validate import Finding, Report

__all__ = [
    "Endpoint",
    "Finding",
    "InputWarning",
    "LcigraphError",
    "Report",
    "Store",
    "Table",
    "calculate",
    "convert",
    "diff",
    "export_files",
    "find",
    "fix",
    "list_queries",
    "load_ontology",
    "publish",
    "pull",
    "push",
    "query",
    "report",
    "serve",
    "template",
    "to_graph",
    "validate_files",
]

_MODULES_OTHER_THAN_API = {
    "Finding": "validate",
    "Report": "validate",
    "load_ontology": "export.owl",
}


def __getattr__(name: str) -> object:
    """Import a public name on first use, since every command and worker imports this package."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(
        importlib.import_module(f"{__name__}.{_MODULES_OTHER_THAN_API.get(name, 'api')}"), name
    )


def __dir__() -> list[str]:
    return __all__
