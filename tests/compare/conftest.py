import pytest

import lcigraph
import small_systems


@pytest.fixture
def compared(tmp_path):
    """Writes two lists of processes in a format, and gives their difference."""

    def compare(old, new, write=small_systems.olca, **options):
        folders = [
            write(tmp_path / f"{side}{len(list(tmp_path.iterdir()))}", *processes)
            for side, processes in (("old", old), ("new", new))
        ]
        return lcigraph.diff(*folders, **options)

    return compare
