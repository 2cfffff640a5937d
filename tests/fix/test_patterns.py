"""A file that is repaired by its pattern comes out as it would by itself."""

import random
import re

import pytest

from documents import saved
from fixes import CO2, files_in, fixed
from lcigraph.lift.lifters import similar_files

TEXTS = [
    *("plain", "氧化亚氮", " padded ", "two\nlines", "long " * 200, "a &amp; b", "a & b", "&#65;"),
    *("124-38-9", "000124-38-9", "1234567-89-1", "1.0", "1,5", "1&apos;000", "product flow"),
]


@pytest.mark.parametrize("unsafe", [False, True])
def test_patterns_change_nothing(tmp_path, monkeypatch, unsafe):
    chance = random.Random(0)
    (tmp_path / "in").mkdir()
    for number in range(300):
        pieces = re.split(r"(?<=>)([^<\n]+)(?=</)", CO2.read_text("utf-8"))
        pieces[1] = f"{number:08}{pieces[1][8:]}"
        if number:
            pieces[chance.randrange(3, len(pieces), 2)] = chance.choice(TEXTS)
        saved(tmp_path / "in", "".join(pieces), f"{number:03}.xml")
    hits, join = [], similar_files.joined
    monkeypatch.setattr(
        similar_files, "joined", lambda *given: hits.append(join(*given)) or hits[-1]
    )
    by_patterns = fixed(tmp_path / "in", to=tmp_path / "a", unsafe=unsafe, jobs=1)
    assert len(hits) > 3
    monkeypatch.setattr(similar_files, "MAX_FILE_BYTES", 0)
    assert fixed(tmp_path / "in", to=tmp_path / "b", unsafe=unsafe).repairs == by_patterns.repairs
    assert files_in(tmp_path / "a") == files_in(tmp_path / "b")
