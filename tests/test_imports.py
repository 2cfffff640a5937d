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
    "calculating": 5,
    "run": 5,
    "export": 6,
    "querying": 7,
    "repair": 7,
    "store": 8,
    "validate": 8,
    "compare": 9,
    "remote": 9,
    "withhold": 9,
    "web": 10,
    "generate": 10,
    "tasks": 11,
    "cli": 12,
    "formats": 12,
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
