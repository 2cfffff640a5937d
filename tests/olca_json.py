"""openLCA packages, read with the standard library alone."""

import json
import zipfile

from support import ROOT

JUICE = ROOT / "examples" / "olca"


def contents(package):
    """By file name: the data of each JSON file, and the bytes of each attachment."""
    if package.is_dir():
        paths = (path for path in package.rglob("*") if path.is_file() and path.name[0] != ".")
        files = {path.relative_to(package).as_posix(): path.read_bytes() for path in paths}
    else:
        with zipfile.ZipFile(package) as packed:
            files = {name: packed.read(name) for name in packed.namelist() if name[-1] != "/"}
    return {
        name: data if name.startswith("bin/") else json.loads(data) for name, data in files.items()
    }


def data_sets(package, kind):
    found = contents(package).values()
    return [one for one in found if isinstance(one, dict) and one.get("@type") == kind]
