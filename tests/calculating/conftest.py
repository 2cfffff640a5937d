import pytest

import lcigraph
import small_systems


@pytest.fixture(scope="session")
def method(tmp_path_factory):
    return small_systems.warming(tmp_path_factory.mktemp("data") / "method")


@pytest.fixture
def calculate(method, tmp_path):
    """Calculates with the method Warming: on folders, and on processes written as openLCA."""

    def run(*given, **options):
        processes = [each for each in given if isinstance(each, small_systems.Process)]
        folders = [each for each in given if each not in processes]
        if processes:
            folder = tmp_path / str(len(list(tmp_path.iterdir()))) / "db"
            folders.append(small_systems.olca(folder, *processes))
        return lcigraph.calculate([*folders, method], **options)

    return run
