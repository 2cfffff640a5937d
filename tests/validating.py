"""Short ways for tests to validate, and to spoil the example database."""

import shutil
from pathlib import Path

from lcigraph.lift.settings import Settings
from lcigraph.run import Run
from lcigraph.validate import Options, validate
from support import EXAMPLE


def report(*inputs, profiles=(), shapes=(), engine="fast", ignore=(), **settings):
    with Run(inputs, Settings(**settings)) as run:
        return validate(run, Options(tuple(profiles), tuple(shapes), engine, tuple(ignore)))


def findings(*inputs, **choices):
    return list(report(*inputs, **choices))


def line_of(file, text):
    """The one line of a file that has this text."""
    lines = Path(file).read_text(encoding="utf-8").splitlines()
    (number,) = [number for number, line in enumerate(lines, 1) if text in line]
    return number


class Bakery:
    """A copy of the example database, whose data sets go by kind and name."""

    def __init__(self, tmp_path):
        self.folder = shutil.copytree(EXAMPLE, tmp_path / "bakery")

    def file(self, kind, name):
        marks = [f'{tag} xml:lang="en">{name}<' for tag in ("baseName", ":name", "shortName")]
        texts = {path: path.read_text("utf-8") for path in (self.folder / kind).iterdir()}
        (found,) = [path for path, text in texts.items() if any(mark in text for mark in marks)]
        return found

    def edit(self, kind, name, old, new):
        """Replace the first place that has the old text."""
        file = self.file(kind, name)
        text = file.read_text(encoding="utf-8")
        assert old in text
        file.write_text(text.replace(old, new, 1), encoding="utf-8")
        return file
