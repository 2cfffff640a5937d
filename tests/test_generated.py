from lcigraph.generate import generated_files
from support import ROOT


def test_generated_files_are_up_to_date():
    stale = [
        name
        for name, text in generated_files().items()
        if not (ROOT / name).exists() or (ROOT / name).read_text(encoding="utf-8") != text
    ]
    assert not stale, "run make generate"
