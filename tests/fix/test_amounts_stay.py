"""Whatever is wrong with a file, no safe repair changes an amount or what it is an amount of."""

import random
import re
from collections import Counter, defaultdict
from copy import deepcopy

import pytest
from lxml import etree

import lcigraph
from ecospold_files import changed
from fixes import CO2, POWER, marks, repaired
from lcigraph.export.target import open_folder
from lcigraph.lift.settings import Settings
from lcigraph.model import descriptions
from lcigraph.repair.copy import copy_repaired
from lcigraph.rows.making import rows_of
from lcigraph.run import Run
from support import EXAMPLE, ROOT

EXAMPLES = ROOT / "examples"
LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"
FOREIGN = "{https://example.org/other}"
UUID = re.compile(r"\b[0-9a-f]{4}(?=[0-9a-f]{4}-[0-9a-f]{4}-)")


def with_what_they_name(*files):
    """The files of the bakery that these lead to, but for contacts and sources."""
    named = re.findall(r'uri="\.\./((?:flow|unit)[^"]+)"', "".join(f.read_text() for f in files))
    further = {EXAMPLE / name for name in named} - set(files)
    return with_what_they_name(*files, *sorted(further)) if further else files


DATABASES = {
    "ilcd": with_what_they_name(POWER, CO2, *EXAMPLE.glob("lciamethods/*")),
    "epd": sorted(EXAMPLES.glob("epd/*/*")),
    "ecospold1": sorted(EXAMPLES.glob("ecospold1*/*")),
    "ecospold2": sorted(EXAMPLES.glob("ecospold2/*")),
}


class Damage:
    """Each public method spoils one element of a file, or one of its attributes."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.choice = self.random.choice

    def _slip(self, tag):
        namespace, brace, name = tag.rpartition("}")
        at = self.random.randrange(len(name))
        slips = name.lower(), name[0].upper() + name[1:], name[: at + 1] + name[at:], name + "s"
        return namespace + brace + self.choice(slips)

    def _spelling(self, text):
        spellings = text.upper(), text.lower(), f" {text}\n", text.replace(".", ","), "", "1,234"
        return self.choice([*spellings, text.lstrip("0"), text + "0", "7", "n/a", "10²"])

    def _attribute(self, element):
        return self.choice([name for name in element.attrib if name != LANGUAGE] or ["remark"])

    def misspell(self, element):
        element.tag = self._slip(element.tag)

    def misspell_attribute(self, element):
        name = self._attribute(element)
        element.set(self._slip(name), element.attrib.pop(name, "5"))

    def add_misspelt_rival(self, element):
        self.repeat(element).tag = self._slip(element.tag)

    def respell(self, element):
        element.text = self._spelling(element.text or "")

    def respell_attribute(self, element):
        name = self._attribute(element)
        element.set(name, self._spelling(element.get(name, "")))

    def change_namespace(self, element):
        others = "", FOREIGN, "{http://lca.jrc.it/ILCD/Common}", "{http://www.iai.kit.edu/EPD/2013}"
        element.tag = self.choice(others) + etree.QName(element).localname

    def change_namespace_of_attribute(self, element):
        name = self._attribute(element)
        namespace = self.choice(["", FOREIGN, element.tag[: element.tag.find("}") + 1]])
        element.set(namespace + etree.QName(name).localname, element.attrib.pop(name, "5"))

    def add_markup(self, element):
        text, inner = element.text or "", etree.Element(self.choice(["sup", "b", "br"]))
        start, end = sorted(self.random.randint(0, len(text)) for _ in "ab")
        element.text, inner.text, inner.tail = text[:start], text[start:end], text[end:]
        element.insert(0, inner)

    def add_loose_text(self, element):
        element.tail = self.choice(["3", "kg"])

    def add_other_language(self, element):
        element.addprevious(other := deepcopy(element))
        other.text = "Anders"
        other.attrib.pop(LANGUAGE, None)
        other.set(self.choice(["lang", LANGUAGE]), self.choice(["de", "de_DE", "EN_us"]))

    def misspell_language(self, element):
        language = element.attrib.pop(LANGUAGE, "en")
        element.set("lang", self.choice([language, "de"]))

    def mark_as_nil(self, element):
        element.set("{http://www.w3.org/2001/XMLSchema-instance}nil", "true")

    def mark_as_avoided(self, element):
        marked = next(element.iterancestors("{*}exchange"), element)
        marked.set("{http://openlca.org/ilcd-extensions}avoidedProduct", "true")

    def empty(self, element):
        element.clear()

    def remove(self, element):
        element.getparent().remove(element)

    def copy(self, element):
        element.addnext(deepcopy(element))

    def repeat(self, element):
        self.choice([element.addprevious, element.addnext])(rival := deepcopy(element))
        for inner in rival.iter():
            inner.text = self.choice([inner.text, "7"]) if not len(inner) else inner.text
        return rival

    def split(self, element):
        element.addnext(second := etree.Element(element.tag))
        second.extend(element[self.random.randint(0, len(element)) :])

    def shuffle(self, element):
        parent = element.getparent()
        parent[:] = self.random.sample(list(parent), len(parent))

    def move_up(self, element):
        if element.getparent().getparent() is not None:
            element.getparent().addnext(element)


KINDS = [name for name in vars(Damage) if not name.startswith("_")]
KINDS += ["misspell", "misspell_attribute"] * 2  # a corrected name is the likeliest harm


def damaged_copies(folder, files, seed, copies):
    """Each copy is a collection with ids of its own, so that none can stand in for another."""
    damage, done = Damage(seed), {}
    for number in range(copies):
        (collection := folder / f"copy{number}").mkdir(parents=True)
        done[collection.name] = []
        for file in files:
            root = etree.fromstring(UUID.sub(f"{number:04}", file.read_text("utf-8")).encode())
            elements = list(root.iterdescendants("*"))
            for element in damage.random.sample(elements, 1 + len(elements) // 25):
                if element.getparent() is not None:
                    kind = damage.choice(KINDS)
                    done[collection.name].append((file.name, kind, element.tag))
                    getattr(damage, kind)(element)
            (collection / file.name).write_bytes(etree.tostring(root))
    return done


# What a repair may change: a padded version is in an IRI, and a place in a sorted list in a part.
INCIDENTAL = {"record", "part", "kind", "id", "version", "version_key", "flow_version_key"}
OF_THE_PROCESS = {"name", "subtype", "valid_until"}  # columns that a corrected name may fill


def _quantities(records, context):
    found = []
    for record in records:
        described = record.description
        facts = [
            (type(row).__name__, *((k, v) for k, v in row._asdict().items() if k not in INCIDENTAL))
            for row in rows_of(record)
            if type(row).__name__ not in ("Process", "Method")
        ]
        if isinstance(described, descriptions.MethodDescription):
            facts.append(("method", described.unit))
        if isinstance(described, descriptions.UnitDescription):
            facts.append((described.unit, described.measure, *described.sizes))
        if isinstance(described, descriptions.FlowDescription):
            amounts = {one[1:] for one in (*described.properties, *described.materials)}
            facts.append((described.type, described.unit, described.size, *sorted(amounts)))
        found += ((record.iris.collection, fact) for fact in facts)
    return found


def quantities(folder, queries=("exchanges",)):
    """By collection: the exchanges, an EPD's results, factors, shares, units and properties."""
    collections, found = sorted(folder.iterdir()), defaultdict(Counter)
    with Run(collections, Settings()) as run:
        for group in run.map(_quantities):
            for collection, fact in group:
                found[collection][fact] += 1
    for name in queries:
        for row in lcigraph.query(name, collections):
            fact = tuple(item for item in row.items() if item[0] not in INCIDENTAL | OF_THE_PROCESS)
            found[row["collection"]][fact] += 1
    return found


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("database", DATABASES)
def test_no_safe_repair_changes_a_quantity(tmp_path, database):
    copies = 16 if database == "ecospold1" else 8  # it has few elements to damage
    queries = ["epd-results" if database == "epd" else "exchanges"]
    done = damaged_copies(tmp_path / "in", DATABASES[database], database, copies)
    with open_folder(tmp_path / "out") as target:
        tally = copy_repaired([tmp_path / "in"], target, Settings(), False, None, None)
    (tmp_path / "out" / ".lcigraph-files").unlink()
    assert not tally.problems
    assert tally.changed > copies
    before, after = (quantities(tmp_path / side, queries) for side in ("in", "out"))
    assert sum(map(len, before.values())) > 5 * copies
    for name, damage in done.items():
        assert after[name] == before[name], damage


def test_a_name_close_to_that_of_an_amount_moves_to_the_extension(tmp_path):
    case = ROOT / "tests" / "cases" / "repairs" / "fix-rename-changes-amount" / "process.xml"
    (repair,) = lcigraph.fix(case, tmp_path / "fixed.xml").repairs
    assert "check them" in repair.description
    assert "<fix:oldResultingAmount " in (tmp_path / "fixed.xml").read_text("utf-8")
    for path in case, tmp_path / "fixed.xml":
        assert [row["amount"] for row in lcigraph.query("exchanges", path)] == [0.27]


def test_a_misspelt_exchange_is_left_for_a_person(tmp_path):
    spoilt = changed(POWER, ("<exchange ", "<exchagne "), ("</exchange>", "</exchagne>"))
    assert repaired(tmp_path, spoilt, unsafe=True).decode() == spoilt
    assert marks(tmp_path) == {""}
