"""A marker in every field of a restricted data set, and a search of all that goes out."""

import csv
import re
import shutil
import urllib.parse
import urllib.request
from random import Random

import pytest
from lxml import etree

from releasing import BASE, WAYS, released, site_text
from servers import running_oxigraph
from sites import serving
from support import ROOT, lcigraph

EXAMPLES = ROOT / "examples"
MARKER = re.compile(r"zq[0-9]+|7654321|7647-14-5", re.IGNORECASE)
COMMON = "{http://lca.jrc.it/ILCD/Common}"
# These tie a data set to others, which name it too, or say how to read it.
KEPT = re.compile(r"UUID|refObjectId|[vV]ersion$|lang$|InternalID|^referenceToReference|^type$")
EVERYTHING = urllib.parse.urlencode({"query": "SELECT * { GRAPH ?g { ?s ?p ?o } }"})


def marked(name, text, random):
    if KEPT.search(name) or not text.strip():
        return text
    if name == "CASNumber":
        return "7647-14-5"
    if re.fullmatch(r"[-+0-9.eE]+", text):
        return f"{random.randrange(1, 9)}.7654321" if "." in text else text
    return f"{text} zq{random.randrange(10**6)}"


def plant(path, random, restrict):
    tree = etree.parse(path)
    for element in tree.iter("*"):
        element.text = marked(etree.QName(element).localname, element.text or "", random)
        for name, text in element.items():
            element.set(name, marked(name, text, random))
    restrict(tree.getroot())
    tree.write(path, encoding="utf-8")


def restrict_ilcd(root):
    etree.SubElement(root, f"{COMMON}accessRestrictions").text = "Confidential zq1"


def restrict_ecospold(root):
    for element in root.iter("{*}dataGeneratorAndPublication"):
        element.set("accessRestrictedTo", "1")


def restrict_iso(root):
    for element in root.iter("{*}administrative_information"):
        etree.SubElement(element, "access_restrictions").text = "Members only zq2"


def ilcd(folder, example, random):
    """One data set of each kind is restricted, and the others must look up what they refer to."""
    shutil.copytree(EXAMPLES / example, folder)
    chosen = []
    for kind in sorted(path for path in folder.iterdir() if path.is_dir()):
        files = sorted(kind.glob("*.xml"))
        if random.random() < 0.7:
            chosen += random.sample(files, 1 + len(files) // 5)
    for path in sorted(folder.glob("*/*.xml")):
        if path in chosen:
            plant(path, random, restrict_ilcd)
        elif random.random() < 0.7:
            tree = etree.parse(path)
            etree.strip_elements(tree, f"{COMMON}shortDescription")
            tree.write(path, encoding="utf-8")
    return chosen


def spine(folder, random):
    for path in sorted((EXAMPLES / "spine").glob("*.csv")):
        header, *rows = csv.reader(path.read_text("utf-8-sig").splitlines(keepends=True))
        with (folder / path.name).open("w", encoding="utf-8", newline="") as stream:
            writer = csv.writer(stream)
            writer.writerow(header)
            for row in rows:
                writer.writerow([row[0], *(marked("", text, random) for text in row[1:])])


def database(folder, seed):
    """Gives its restricted files."""
    random = Random(seed)
    restricted = ilcd(folder, "bakery", random) + ilcd(folder / "epd", "epd", random)
    for example, restrict in (
        ("ecospold1/rye-bread.xml", restrict_ecospold),
        ("ecospold1-method/climate.xml", restrict_ecospold),
        ("ecospold2/butter-churning.spold", restrict_ecospold),
        ("iso14048/sourdough-bread.xml", restrict_iso),
    ):
        restricted.append(folder / example.replace("/", "-"))
        shutil.copy(EXAMPLES / example, restricted[-1])
        plant(restricted[-1], random, restrict)
    shutil.copy(EXAMPLES / "ecospold2" / "croissant-baking.spold", folder)
    spine(folder, random)  # "Public zq…" is not known to be open
    return restricted + list(folder.glob("*.csv"))


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.usefixtures("stores_without_the_ontology")
def test_the_rest_goes_out_as_if_the_restricted_were_not_there(tmp_path, seed):
    folder = tmp_path / "db"
    restricted = database(folder, seed)
    assert len(set(MARKER.findall(released("files", folder, include_restricted=True)))) > 300
    found = [released(way, folder) for way in WAYS]
    for path in restricted:
        path.unlink()
    blank_references(folder, {path.stem for path in restricted})
    without = released("files", folder, include_restricted=True)
    for statements in found:
        assert MARKER.findall(statements) == []
        assert records_in(statements) == records_in(without)


def blank_references(folder, ids):
    """A reference to a restricted data set keeps only what points at it."""
    for path in folder.rglob("*.xml"):
        tree = etree.parse(path)
        references = [one for one in tree.iter("*") if one.get("refObjectId") in ids]
        for reference in references:
            reference.attrib.pop("uri", None)
            reference[:], reference.text = [], None
        if references:
            tree.write(path, encoding="utf-8")


def records_in(statements):
    """A list's category goes with the last data set in it, so terms are not compared."""
    return {line for line in statements.split("\n") if "/category/" not in line.split(" ")[0]}


@pytest.mark.parametrize("way", WAYS)
def test_a_restricted_reference_lends_nothing(tmp_path, way):
    database(tmp_path / "library", 3)
    shutil.move(tmp_path / "library" / "processes", tmp_path / "db")
    references = [tmp_path / "library"]
    for path in list((tmp_path / "db").iterdir()):
        if b"zq" in path.read_bytes():
            path.unlink()
    assert MARKER.search(released(way, tmp_path / "db", references, include_restricted=True))
    assert MARKER.findall(released(way, tmp_path / "db", references)) == []


def fetched(url):
    with urllib.request.urlopen(url, timeout=60) as response:
        return response.read().decode()


@pytest.mark.integration
def test_publish_serve_and_push(tmp_path):
    source = tmp_path / "db"
    database(source, 4)
    done = lcigraph(
        "publish", source, "--base", BASE, "--all-flows", "-o", tmp_path / "site", "--jobs", 1
    )
    assert not done.returncode, done.stderr
    outputs = [site_text(tmp_path / "site")]
    with serving(source, "--public", "--jobs", 1) as server:
        pages = "", "db", "search?q=baking", f"sparql?{EVERYTHING}"
        outputs.append("".join(fetched(server.address + page) for page in pages))
    with running_oxigraph(tmp_path) as server:
        done = lcigraph("push", source, "--endpoint", server.query_url)
        assert not done.returncode, done.stderr
        outputs.append(fetched(f"{server.query_url}?{EVERYTHING}"))
    for output in outputs:
        assert "croissant" in output.lower()
        assert MARKER.findall(output) == []
