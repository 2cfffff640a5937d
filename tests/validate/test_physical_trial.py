"""How many planted slips the profile `physical` finds in real databases, and how often it warns.

`tests/slips.py` says how they are planted. Run with `-m database -s` to see the figures.
"""

from collections import Counter

import pytest

import slips
from support import reference, tiangong
from validating import findings

pytestmark = pytest.mark.database

# With the number of processes in each.
USLCI = {"data/olca/uslci-2020-schema1.zip": 633, "data/uslci-ecospold1.zip": 639}


def test_at_least_60_per_cent_of_planted_slips_are_found():
    # The rules were tuned with other seeds. Each database gets about as many slips.
    databases = [(tiangong(), range(100, 102)), *((reference(p), range(100, 110)) for p in USLCI)]
    all_tried, all_found = Counter(), Counter()
    for database, seeds in databases:
        tried, found, _ = slips.trial(*slips.read(database), seeds)
        by_kind = {kind: f"{found[kind]}/{count}" for kind, count in sorted(tried.items())}
        print(f"{database.name}: {found.total()} of {tried.total()}", by_kind)
        all_tried, all_found = all_tried + tried, all_found + found
    assert all_found.total() >= 0.6 * all_tried.total()


@pytest.mark.parametrize(("path", "processes"), USLCI.items())
def test_at_most_a_tenth_of_uslci_gets_a_warning(path, processes):
    found = findings(reference(path), profiles=["physical"], jobs=None)
    warned = {finding.dataset for finding in found if finding.rule.startswith("physical/")}
    print(f"{path}: {len(warned)} of {processes}")
    assert len(warned) <= processes / 10
