import re

from support import ROOT

SOURCE = ROOT / "src" / "lcigraph"
# A package may import only those on lower steps.
STEPS = {
    "model": 0,
    "read": 1,
    "match": 2,
    "lift": 3,
    "run": 4,
    "export": 5,
    "querying": 6,
    "repair": 6,
    "store": 7,
    "validate": 7,
    "remote": 8,
    "withhold": 8,
    "web": 9,
    "generate": 9,
    "tasks": 10,
    "cli": 11,
    "formats": 11,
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
