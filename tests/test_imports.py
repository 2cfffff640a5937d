import re

from support import ROOT

SOURCE = ROOT / "src" / "lcigraph"
# A package may import only those on lower steps.
STEPS = {
    "model": 0,
    "read": 1,
    "lift": 2,
    "run": 3,
    "export": 4,
    "querying": 5,
    "store": 6,
    "validate": 6,
    "remote": 7,
    "withhold": 7,
    "web": 8,
    "generate": 8,
    "cli": 9,
    "formats": 9,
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
