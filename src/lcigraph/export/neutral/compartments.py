"""Find the categories under which an elementary flow is exported, from its compartment."""

import re
from functools import lru_cache

from lcigraph.match.compartments import compartment_of, with_broader
from lcigraph.model.codes import code_lists
from lcigraph.model.table_text import column

_PATHS = {
    compartment: tuple(path.split("/"))
    for compartment, path in column("standard.compartments", "path").items()
}


def category_path(
    name: str, compartment: str, words: tuple[str, ...], is_resource: bool
) -> tuple[str, ...]:
    """Return the category path of an elementary flow, in the terms of the ILCD flow list.

    `words` are its categories in the source. For land, its name tells occupation from
    transformation.
    """
    path = _path(compartment, words, is_resource)
    if path == _PATHS["land"]:
        is_change = re.match(r"(land )?(transform|conver)|(from|to) ", name.casefold())
        return *path, "Land transformation" if is_change else "Land occupation"
    return path


@lru_cache(maxsize=4096)
def _path(compartment: str, words: tuple[str, ...], is_resource: bool) -> tuple[str, ...]:
    """Return the first candidate path that reads back as the same compartment.

    The standard path is tried first, then paths that end in the source's last category or the
    compartment's label.
    """
    code = code_lists("core")["Compartment"].find(compartment)
    if code is None:
        return ("Resources" if is_resource else "Emissions", *filter(None, words[-1:]))
    standard = next(_PATHS[broader] for broader in with_broader(compartment) if broader in _PATHS)
    stated = compartment_of(*words)
    meant = stated if stated[0] == compartment else (compartment, "")
    last = [word for word in words[-1:] if word]
    above = standard[:2]
    paths = [standard, (*above, *last), (*standard, *last), (*above, code.label)]
    return next((path for path in paths if compartment_of(*path) == meant), standard)
