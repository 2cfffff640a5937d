"""Choose what a lean site does without, so that it fits the limits of a free host.

Every site has its processes with their RDF, its search and its dumps. The rest are *extras*, each
taken whole or not at all, in the order of their worth, as long as there is room.

An extra is a group of pages, such as those of flows, or a convenience, such as uncompressed Turtle.
`_EXTRAS` lists them. `publishing.py` writes the site by `Budget.first_plan`, and if it is too
large, again by `Budget.leaner_plan`.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from lcigraph.web.index.reading import Index
from lcigraph.web.site.page_files import PageBatch, batches


@dataclass
class Size:
    """The size of a site or a part of it, or the limits on that size."""

    files: int = 0
    bytes: int = 0
    largest: int = 0  # the bytes of one file

    def add(self, length: int) -> None:
        """Count one more file, of `length` bytes."""
        self.files += 1
        self.bytes += length
        self.largest = max(self.largest, length)

    def past(self, limits: "Size") -> str:
        """Say in words which limits this size exceeds, or return "" if it is within them."""
        measures = (
            (self.files, limits.files, "{:,.0f} files (limit {:,.0f})", 1),
            (self.bytes, limits.bytes, "{:,.0f} MB (limit {:,.0f})", 10**6),
            (self.largest, limits.largest, "{:,.1f} MiB in one file (limit {:,.0f})", 2**20),
        )
        return " and ".join(
            words.format(own / unit, most / unit)
            for own, most, words, unit in measures
            if own > most
        )


LIMITS = Size(20_000, 10**9, 25 * 2**20)  # the stricter of GitHub Pages' and Cloudflare Pages'

# The name of an extra is the wording by which the user is told that the site lacks it.
OWN_RDF = "a Turtle file for each process (several share one)"
PLAIN_RDF = "uncompressed Turtle"
DETAILS = "pages with the details of inputs and outputs"
OTHER_OWN_RDF = "a Turtle file for each other page (several share one)"
_METHODS = "pages of LCIA methods"
_USED_CAS = "SELECT cas FROM records WHERE uses UNION SELECT cas FROM exchanges WHERE cas NOT NULL"
_VERSION_FREE = "SELECT data_set FROM records WHERE is_present AND age = 1"
# The extras, the most valuable first. Those that are pages have the SQL that selects their paths.
_EXTRAS = {
    OWN_RDF: "",
    PLAIN_RDF: "",
    _METHODS: "SELECT path FROM records WHERE kind = 'method'",
    "pages of flows that processes use": "SELECT path FROM records WHERE uses",
    "pages of categories and terms": "SELECT path FROM concepts",
    "pages of sources, contacts, units and other data sets": """SELECT path FROM records
        WHERE kind NOT IN ('process', 'method', 'flow')""",
    "pages of substances, products and places": f"""SELECT 'cas/' || cas FROM ({_USED_CAS})
        WHERE cas != '' UNION SELECT place FROM places
        UNION SELECT elementary FROM exchanges WHERE elementary NOT NULL
        UNION SELECT product FROM exchanges WHERE product NOT NULL""",
    "addresses of processes without a version": f"{_VERSION_FREE} AND kind = 'process'",
    DETAILS: "",
    "pages of flows that no process uses": f"""SELECT path FROM records
        WHERE kind = 'flow' AND NOT uses UNION SELECT 'cas/' || cas FROM records
        WHERE cas != '' AND cas NOT IN ({_USED_CAS})""",
    OTHER_OWN_RDF: "",
    "addresses of other data sets without a version": f"{_VERSION_FREE} AND kind != 'process'",
}
_FILES_FOR_A_PAGE = 1.04  # with its share of Turtle files, search files and lists
_RESERVE = 0.05  # of all files, for those that cannot be counted before they are written
_PACKED = 0.25  # the share of its size that Turtle keeps when compressed, at most


class LeanPlan(NamedTuple):
    """The extras that a lean site has, and what follows for its pages and files."""

    extras: frozenset[str]  # the names of those that it keeps
    without_page: frozenset[str]  # the paths whose pages are left out
    sharing: frozenset[str]  # the paths whose RDF shares a file with that of others
    missing: tuple[str, ...]  # the extras that were dropped


class Budget:
    """Chooses extras: first by an estimate of their files, then by what a written site measured."""

    def __init__(self, index: Index, limits: Size) -> None:
        def paths(query: str) -> frozenset[str]:
            return frozenset(path for (path,) in index.rows(query))

        self._limits = limits
        self.processes = paths("SELECT path FROM records WHERE kind = 'process'")
        pages = {name: paths(query) for name, query in _EXTRAS.items() if query}
        self._extra_of = {path: name for name, extra_paths in pages.items() for path in extra_paths}
        newest = index.rows("SELECT data_set, path FROM records WHERE is_present AND age = 1")
        self._newest = dict(newest)
        # The pages beside processes whose RDF may share a file. Methods are too large for that,
        # and a version-free address has no RDF.
        self._others = self._extra_of.keys() - self._newest.keys() - pages[_METHODS]
        self._spent: dict[str, Size] = defaultdict(Size)
        files = {name: _FILES_FOR_A_PAGE * len(extra_paths) for name, extra_paths in pages.items()}
        files[_METHODS] *= 3  # with their Turtle and their CSV
        files |= dict.fromkeys([OWN_RDF, DETAILS], len(self.processes))
        files[OTHER_OWN_RDF] = len(self._others)
        self._costs = {name: Size(round(files.get(name, 0))) for name in _EXTRAS}

    def first_plan(self) -> LeanPlan:
        """Return the plan to try first, from an estimate of each extra's number of files."""
        needed = _FILES_FOR_A_PAGE * len(self.processes) + _RESERVE * self._limits.files
        return self._choice(_EXTRAS, Size(round(needed)), self._costs)

    def batches(self, choice: LeanPlan, paths: list[str]) -> Iterator[PageBatch]:
        """Group paths into batches of one extra each, and say where their RDF goes."""
        groups: dict[tuple[str, bool], list[str]] = defaultdict(list)
        for path in paths:
            groups[self._extra_of.get(path, ""), path in self.processes].append(path)
        alike = ((*key, batch.paths) for key, group in groups.items() for batch in batches(group))
        for number, (extra, are_processes, batch_paths) in enumerate(alike):
            is_packed = PLAIN_RDF not in choice.extras and bool(extra or are_processes)
            shared_file = f"static/data/{number}.ttl" if batch_paths[0] in choice.sharing else ""
            yield PageBatch(batch_paths, extra, is_packed, shared_file)

    def count_file(self, batch: PageBatch, address: str, length: int) -> None:
        """Count a written file towards the extra that it was written for."""
        name, spent = address.rpartition("/")[2], self._spent
        if name.startswith("index.ttl") and batch.paths[0] in self._others:
            spent[OTHER_OWN_RDF].files += 1
            spent[batch.extra].bytes += length
        elif batch.extra:
            spent[batch.extra].add(length)
        elif batch.paths[0] in self.processes:
            if name.startswith("index.ttl"):
                spent[OWN_RDF].files += 1
            if name.endswith(".ttl"):
                spent[PLAIN_RDF].bytes += round(length * (1 - _PACKED))
            if name.startswith("details-"):
                spent[DETAILS].add(length)

    def leaner_plan(self, tried: LeanPlan, whole: Size) -> LeanPlan | None:
        """Return the plan to try after a site that was too large, or None if nothing helps.

        It goes by what each extra took of that site.
        """
        costs = {name: self._spent[name] for name in _EXTRAS if name in tried.extras}
        self._spent.clear()
        needed = Size(
            whole.files - sum(cost.files for cost in costs.values()),
            whole.bytes - sum(cost.bytes for cost in costs.values()),
        )
        choice = self._choice(costs, needed, costs)
        return None if choice.extras == tried.extras else choice

    def _choice(self, offered: Iterable[str], needed: Size, costs: Mapping[str, Size]) -> LeanPlan:
        """Take each offered extra that still fits on top of `needed`."""
        extras = set()
        for name in offered:
            cost = costs[name]
            larger = Size(needed.files + cost.files, needed.bytes + cost.bytes, cost.largest)
            is_free = not (cost.files or cost.bytes)
            if is_free or not larger.past(self._limits):
                extras.add(name)
                needed = larger
        without = {path for path, name in self._extra_of.items() if name not in extras}
        without |= {path for path, newest in self._newest.items() if newest in without}
        sharing = frozenset[str]().union(
            () if OWN_RDF in extras else self.processes,
            () if OTHER_OWN_RDF in extras else self._others - without,
        )
        missing = tuple(name for name in _EXTRAS if name not in extras)
        return LeanPlan(frozenset(extras), frozenset(without), sharing, missing)
