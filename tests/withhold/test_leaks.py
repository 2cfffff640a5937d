import gzip
import re
import shutil

import pytest

from lcigraph.errors import LcigraphError
from lcigraph.lift.enrich.core import access_of
from lcigraph.model.access import Access, restriction
from lcigraph.model.namespaces import LCI
from lcigraph.run import Run
from lcigraph.store.embedded import StoreSnapshot
from lcigraph.store.loading import drop, load
from lcigraph.withhold import Policy, Withholding
from releasing import BASE, CASES, WAYS, released, site_text
from support import EXAMPLE, ROOT, lcigraph, records

pytestmark = pytest.mark.usefixtures("stores_without_the_ontology")

EXAMPLES = ROOT / "examples"
every_way = pytest.mark.parametrize("way", WAYS)


@every_way
@pytest.mark.parametrize(
    ("case", "secrets", "stays"),
    [
        ("restricted-flow-leaks", "zqrealname|zqformula|zqprice|0.76543|7647-14-5", "Additive A"),
        ("named-by-others", r"SECRET|secret_yield|31\.4159|47\.1147|5550", "Apple pressing"),
        ("iso-restriction-missed", "zqmisplaced|zqstray|zqinner|zqouter|zqsecond", "Open first"),
        ("personal-in-product-iri", "zqm20|5550042", "product/flour%20%28ask%20%5Bremoved"),
        ("phone-forms", r"55500[0-9]{2}|55\.50\.00\.09|zqm5|1234567", "Example Office"),
    ],
)
def test_cases(tmp_path, way, case, secrets, stays):
    folder = shutil.copytree(CASES / case, tmp_path / "db")
    assert re.search(secrets, released(way, folder, include_restricted=True))
    statements = released(way, folder, without_personal_data=True)
    assert re.findall(secrets, statements) == []
    assert stays in statements


@pytest.mark.parametrize("way", ["rdf", "store"])
def test_what_an_open_reference_supplied_stays(tmp_path, way):
    folder = shutil.copytree(EXAMPLE / "processes", tmp_path / "db")
    library = shutil.copytree(EXAMPLE, tmp_path / "library", ignore=lambda *_: ["processes"])
    flow = next(p for p in sorted(library.glob("flows/*")) if "124-38-9" in p.read_text("utf-8"))
    xml = flow.read_text("utf-8").replace("</flowDataSet>", "<secret/></flowDataSet>")
    (folder / flow.name).write_text(xml, "utf-8")
    flow.unlink()
    statements = released(way, folder, [library])
    assert '#unit> "kg"' in statements
    assert statements == released("files", folder, [library])


def test_a_lender_that_was_dropped_from_a_store_still_counts(tmp_path):
    folders = tmp_path / "a", tmp_path / "b"
    for folder, name in zip(folders, ("flow.xml", "process.xml"), strict=True):
        folder.mkdir()
        shutil.copy(CASES / "restricted-flow-leaks" / "db" / name, folder)
    with Run(folders) as run:
        load(run, tmp_path / "store")
    drop(tmp_path / "store", ["a"])
    with (
        StoreSnapshot(tmp_path / "store") as whole,
        Withholding(Policy()).store_from(whole) as store,
    ):
        found = [any("zqrealname" in str(quad) for quad in one.engine) for one in (whole, store)]
    assert found == [True, False]


def test_the_first_graph_format_gives_back_too(tmp_path):
    old = gzip.decompress((ROOT / "tests/upgrade/format-1/all.nq.gz").read_bytes()).decode()
    flows = set(
        re.findall(r'(?m)^(\S+/flow/\S+) \S+ilcd#casNumber> "0*124-38-9"\S* (\S+) \.$', old)
    )
    added = "".join(
        f"{flow} <{LCI}extension> {flow[:-1]}#extension.9> {graph} .\n"
        f'{flow[:-1]}#extension.9> <{LCI}xml> "<confidential/>" {graph} .\n'
        for flow, graph in flows
    )
    (tmp_path / "old.nq").write_text(old + added, "utf-8")
    lent = re.compile(r"/bakery/process/.*124-38-9")
    assert lent.search(old)
    for way in "files", "store":
        assert not lent.search(released(way, tmp_path / "old.nq"))


def reason(tmp_path, example, old, new):
    text = (EXAMPLES / example).read_text("utf-8")
    assert old in text
    (tmp_path / "one.xml").write_text(text.replace(old, new + old, 1), "utf-8")
    return "".join(restriction(access_of(one.core)) for one in records(tmp_path / "one.xml"))


PLACES = [
    ("bakery/processes/95ad086a-cbeb-5c15-aecb-a51bf8dbd4bb.xml", "</exchanges>"),
    ("ecospold1/rye-bread.xml", "</flowData>"),
    ("ecospold2/butter-churning.spold", "</flowData>"),
    ("iso14048/sourdough-bread.xml", "</process>"),
]


@pytest.mark.parametrize(("example", "place"), PLACES)
def test_a_restriction_counts_in_any_spelling(tmp_path, example, place):
    closing = [
        "<accessRestrictions>Members only</accessRestrictions>",
        "<Access-Restriction><p>Members <b>only</b></p></Access-Restriction>",
        "<acess_restrictons>Internal use</acess_restrictons>",
        '<extra accessRestrictedTo="2"/>',
        '<extra AccesRestrictedTo="1"/>',
        "<licenceType>License fee</licenceType>",
        "<Availability>No</Availability>",
        '<referenceToEntitiesWithExclusiveAccess refObjectId="7"/>',
        "<confidential/>",
        '<extra isConfidential="true"/>',
        '<extra public="false"/>',
        '<setting name="Confidential" value="yes"/>',
        "<status>Strictly confidential</status>",
    ]
    harmless = [
        "<accessRestrictions>None</accessRestrictions>",
        '<extra accessRestrictedTo="0" confidential="no" public="true"/>',
        '<referenceToEntitiesWithExclusiveAccess type="contact data set"/>',
        "<descriptionOfRestrictions>Only the north</descriptionOfRestrictions>",
        "<remark>Sources: books, confidential data, reports</remark>",
        "<remark>Confidential data were averaged.</remark>",
        '<setting name="Confidential" value="no"/>',
    ]
    assert [xml for xml in closing if not reason(tmp_path, example, place, xml)] == []
    assert [xml for xml in harmless if reason(tmp_path, example, place, xml)] == []


@pytest.mark.parametrize(
    ("table", "text", "is_held"),
    [
        ("Inventory", "ActivityId,FunctionalUnit,Availability\n1,kg,Public", False),
        ("Inventory", "ActivityId,FunctionalUnit,Availability\n1,kg,No", True),
        ("Inventory", "ActivityId,FunctionalUnit,Availability\n1,kg,Public\n1,kg,Ask us", True),
        ("Inventory", "ActivityId,FunctionalUnit,Availability,Availability\n1,kg,Public,No", True),
        ("Inventory", "ActivityId,FunctionalUnit,Availabilty\n1,kg,Members", True),
        ("Inventory", "ActivityId,FunctionalUnit,Notes\n1,kg,Draft. Do not distribute.", True),
        ("Flow", "ActivityId,FlowNumber,FlowType,Availability\n1,1,Product,Internal", True),
        ("ObjectOfStudy", "ActivityId,Name,Category,Confidential\n1,Baking,Unit,x", True),
    ],
)
def test_spine(tmp_path, table, text, is_held):
    (tmp_path / "ObjectOfStudy.csv").write_text("ActivityId,Name,Category\n1,Baking,Unit")
    (tmp_path / f"{table}.csv").write_text(text)
    (record,) = records(tmp_path)
    assert bool(restriction(access_of(record.core))) == is_held


@pytest.mark.parametrize(
    "rest",
    [
        *("Must not be passed to third parties", "Copying is prohibited", "No commercial use"),
        *("Use only with the owner's consent", "Don't forward", "Weitergabe verboten"),
    ],
)
def test_public_followed_by_a_prohibition(rest):
    assert restriction(Access(terms=[(f"Public. {rest}.", "")]))
    assert restriction(Access(terms=[("Public", "en"), (rest, "de")]))


@every_way
def test_a_restriction_around_documentations_counts_for_all(tmp_path, way):
    folder = shutil.copytree(CASES / "iso-restriction-missed" / "db", tmp_path / "db")
    text = (folder / "stray.xml").read_text()
    added = "<access_restrictions>Confidential</access_restrictions></export>"
    (folder / "stray.xml").write_text(text.replace("</export>", added))
    with pytest.raises(LcigraphError, match="none is left"):
        released(way, folder)


@every_way
@pytest.mark.parametrize("code", [0, 1])
def test_a_child_is_as_restricted_as_its_parent(tmp_path, way, code):
    folder = shutil.copytree(EXAMPLES / "spine", tmp_path / "db")
    xml = (EXAMPLES / "ecospold2" / "butter-churning.spold").read_text("utf-8")
    xml = re.sub(' accessRestrictedTo="0"', "", xml)
    own = re.search(r'<activity\s[^>]*?\bid="([^"]+)"', xml)[1]
    tag = "<dataGeneratorAndPublication"
    (folder / "z.spold").write_text(xml.replace(tag, f'{tag} accessRestrictedTo="{code}"'), "utf-8")
    child, grandchild = (f"{digit * 8}{own[8:]}" for digit in "21")
    for one, parent in (child, own), (grandchild, child):
        text = xml.replace(f'id="{own}"', f'id="{one}" parentActivityId="{parent}"')
        text = text.replace("activityDataset", "childActivityDataset")
        (folder / f"{one}.spold").write_text(text, "utf-8")
    statements = released(way, folder)
    assert (child in statements, grandchild in statements) == (not code, not code)


def personal_ids(folder):
    folder.mkdir()
    rows = "ann@example.org,Baking,Unit\nbob@example.org,Milling,Unit"
    (folder / "ObjectOfStudy.csv").write_text(f"ActivityId,Name,Category\n{rows}")
    return folder


@every_way
def test_ids_lose_personal_data_and_stay_apart(tmp_path, way):
    statements = released(way, personal_ids(tmp_path / "db"), without_personal_data=True)
    assert not re.search("(ann|bob)(@|%40)", statements)
    assert len(set(re.findall("/db/process/([^/]+)/", statements))) == 2


@every_way
def test_a_collection_with_a_personal_name_is_refused(tmp_path, way):
    folder = shutil.copytree(EXAMPLES / "spine", tmp_path / "from ann@example.org")
    with pytest.raises(LcigraphError, match="--collection"):
        released(way, folder, without_personal_data=True)


def test_no_file_of_a_site_is_named_after_a_person(tmp_path):
    inputs = CASES / "personal-in-product-iri" / "db", personal_ids(tmp_path / "ids")
    site = tmp_path / "site"
    done = lcigraph(
        "publish", *inputs, "--base", BASE, "-o", site, "--without-personal-data", "--jobs", 1
    )
    assert not done.returncode, done.stderr
    assert re.findall("zqm20|5550042|(?:ann|bob)(?:@|%40)", site_text(site)) == []
    assert "Milling" in site_text(site)
