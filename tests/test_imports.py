import re

from support import ROOT

SOURCE = ROOT / "src" / "lcigraph"
# A package may import only those on lower steps.
STEPS = {
    "model": 0,
    "read": 1,
    "match": 2,
    "lift": 3,
    "rows": 4,
    "search": 5,
    "calculating": 6,
    "run": 6,
    "export": 7,
    "querying": 8,
    "repair": 8,
    "store": 9,
    "validate": 9,
    "compare": 10,
    "remote": 10,
    "withhold": 10,
    "web": 11,
    "generate": 11,
    "tasks": 12,
    "cli": 13,
    "formats": 13,
}


def test_imports_point_one_way():
    assert {path.parent.name for path in SOURCE.glob("*/__init__.py")} == STEPS.keys()
    backwards = [
        (path.relative_to(SOURCE).as_posix(), used)
        for package, step in STEPS.items()
        for path in (SOURCE / package).rglob("*.py")
        for used in re.findall(r"(?:from|import) lcigraph\.(\w+)", path.read_text("utf-8"))
        if used != package and STEPS.get(used, -1) >= step
    ]
    assert backwards == []
