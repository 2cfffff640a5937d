import re

from support import ROOT

# A package may import only those on lower steps.
STEPS = {
    "model": 0,
    "read": 1,
    "lift": 2,
    "export": 3,
    "store": 4,
    "validate": 5,
    "web": 6,
    "generate": 6,
    "cli": 7,
}


def test_imports_point_one_way():
    source = ROOT / "src" / "lcigraph"
    backwards = [
        (path.relative_to(source).as_posix(), used)
        for package, step in STEPS.items()
        for path in (source / package).rglob("*.py")
        for used in re.findall(r"(?:from|import) lcigraph\.(\w+)", path.read_text("utf-8"))
        if used != package and STEPS.get(used, -1) >= step
    ]
    assert backwards == []
