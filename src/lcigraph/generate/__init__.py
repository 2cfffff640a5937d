"""Generate the files that follow from `model/tables/` and the like: ontologies, shapes and docs.

Start at `generated_files`, which `make generate` runs. Each module here that has a function
`files()` makes some of them.
"""

import importlib
import pkgutil


def generated_files() -> dict[str, str]:
    """Return the text of each generated file, by its path from the top of the checkout."""
    files: dict[str, str] = {}
    for submodule in pkgutil.iter_modules(__path__):
        if not submodule.name.startswith("_"):
            module = importlib.import_module(f"{__name__}.{submodule.name}")
            files |= module.files() if hasattr(module, "files") else {}
    return files
