"""A file that is made from its pattern gives just what the lifter would."""

import random
import re

import pytest

from documents import flow_id, saved
from lcigraph.lift.lifters import similar_files
from lcigraph.run import Run
from support import EXAMPLE

FLOW = (EXAMPLE / "flows" / f"{flow_id('nitrous oxide')}.xml").read_text("utf-8")
TEXTS = [
    *("plain", "氧化亚氮", 'a "quote" \\', " padded ", "\xa0", "", "two\nlines", "a\tb", "a\rb"),
    *("a &amp; b", "a & b", "&#65;", "a > b", "]]>", "<!-- x -->y", "<![CDATA[z]]>", "<b>bold</b>"),
    *(
        "&lt;b&gt;",
        "&amp;lt;",
        "&amp;amp;",
        "2,2&apos;-&quot;",
        "&nbsp;",
        "&AMP;",
        "&amp",
        "&amp;#65;",
    ),
    *("\x0b", "\0", "\ufffe", "1,5", "007", "product flow", "Waste flow", "2020-02-30T00:00:00"),
]


def describe(records, context):
    return [
        (
            record.ntriples(),
            [(note.rule, record.line(note.origin)) for note in record.notes],
            [
                (value.text, record.line(value.origin))
                for node in record.source.walk()
                for values in node.values.values()
                for value in values
            ],
        )
        for record in records
    ]


def lifted(folder):
    with Run([folder]) as run:
        found = [record for group in run.map(describe) for record in group]
    return found, list(map(str, run.problems))


@pytest.mark.parametrize("seed", range(3))
def test_patterns_change_nothing(tmp_path, monkeypatch, seed):
    chance = random.Random(seed)
    for number in range(300):
        pieces = re.split(r"(?<=>)([^<\n]+)(?=</)", FLOW)
        pieces[1] = f"id-{number}"
        if number > 1:
            pieces[chance.randrange(3, len(pieces), 2)] = chance.choice(TEXTS)
        saved(tmp_path, "".join(pieces), f"{number:03}.xml")
    hits, find = [], similar_files.Lookalikes.find
    monkeypatch.setattr(
        similar_files.Lookalikes, "find", lambda *given: hits.append(find(*given)) or hits[-1]
    )
    with_patterns = lifted(tmp_path)
    assert sum(map(bool, hits)) > 30
    monkeypatch.setattr(similar_files, "MAX_FILE_BYTES", 0)
    assert with_patterns == lifted(tmp_path)
