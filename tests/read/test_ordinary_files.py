"""A file as people really save it gives the same graph as a clean one."""

import codecs
import gzip
import io
import re
import tarfile
import zipfile

import pytest

from documents import BREAD, process, saved, zipped
from ilcd_json import dumped, parsed, tidas
from lcigraph.api import convert
from lcigraph.querying.library import find_query
from lcigraph.run import Run
from support import EXAMPLE, ROOT, lcigraph, nquads, records, select
from workbooks import template

SAMPLES = [
    BREAD,
    *(min((EXAMPLE / kind).iterdir()) for kind in ("flows", "lciamethods")),
    *(
        next(path for path in sorted((ROOT / "examples" / folder).rglob("*.*")))
        for folder in ("ecospold1", "ecospold2", "iso14048")
    ),
]


def declaring(text, encoding):
    return re.sub(r"(?i)encoding=.utf-8.", f'encoding="{encoding}"', text, count=1)


def with_prefix(text):
    text = re.sub(r"<(/?)(\w+[\s/>])", r"<\1own:\2", text).replace(' xmlns="', ' xmlns:own="')
    return text.replace("common:", "c:").replace("xmlns:common", "xmlns:c")


def in_values(text, replacement):
    return re.sub(r">([^<>&\s])([^<>&]*)</", replacement, text)


FORMS = {
    "UTF-8 with a mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "UTF-16": lambda text: declaring(text, "UTF-16").encode("utf-16"),
    "UTF-16 that says UTF-8": lambda text: text.encode("utf-16"),
    "UTF-16 big-endian, no mark": lambda text: text.encode("utf-16-be"),
    "UTF-32, no mark": lambda text: text.encode("utf-32-le"),
    "UTF-8 that says UTF-16": lambda text: declaring(text, "UTF-16"),
    "UTF-8 that says Latin-1": lambda text: declaring(text, "ISO-8859-1"),
    "an unknown encoding name": lambda text: declaring(text, "ANSI"),
    "Windows-1252": lambda text: declaring(text, "windows-1252").encode(
        "cp1252", "xmlcharrefreplace"
    ),
    "Windows-1252 that says UTF-8": lambda text: text.encode("cp1252", "xmlcharrefreplace"),
    "GB 18030": lambda text: declaring(text, "GB2312").encode("gb18030"),
    "no declaration": lambda text: text.partition("?>")[2],
    "blank lines first": lambda text: "\n \n" + text,
    "Windows line ends": lambda text: text.replace("\n", "\r\n"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "other prefixes": with_prefix,
    "comments in values": lambda text: in_values(text, r">\1<!-- sic -->\2</"),
    "CDATA in values": lambda text: in_values(text, r">\1<![CDATA[\2]]></"),
    "space around values": lambda text: in_values(text, r">\n  \1\2\t\n</"),
}


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.parent.name)
@pytest.mark.parametrize("form", FORMS)
def test_a_saved_form_gives_the_same_graph(tmp_path, sample, form):
    variant = saved(tmp_path, FORMS[form](sample.read_text("utf-8")), sample.stem + ".XML")
    assert nquads(variant) == nquads(sample)


def test_chinese_in_an_undeclared_code_page_is_read_with_a_warning(tmp_path):
    name = "垃圾反渗透模块处理，焚烧与填埋混合"
    path = saved(tmp_path, process(name=name).encode("gbk"))
    result = lcigraph("convert", path, "-o", tmp_path / "out.nt")
    assert f'"{name}"' in (tmp_path / "out.nt").read_text("utf-8")
    assert "is read as gb18030" in result.stderr


@pytest.mark.parametrize(
    ("declared", "encoding", "name"),
    [
        ("GB2312", "gbk", "煤"),  # its bytes are valid UTF-8 too
        ("GB2312", "utf-8", "煤"),
        ("ISO-2022-JP", "iso2022_jp", "製パン"),
        ("windows-874", "cp874", "ขนมปัง"),
        ("UTF-8", "cp1252", "Größe"),  # its bytes are valid Big5 too
        ("unicode_escape", "cp1252", "Brød"),
    ],
)
def test_code_pages_that_could_be_mistaken(tmp_path, declared, encoding, name):
    path = saved(tmp_path, declaring(process(name=name), declared).encode(encoding))
    assert f'"{name}"@en'.encode() in nquads(path)


@pytest.mark.parametrize("syntax", ["ttl", "nt", "nq", "trig", "jsonld", "rdf"])
def test_saved_rdf_gives_the_same_graph(tmp_path, syntax):
    clean = tmp_path / f"clean.{syntax}"
    convert(ROOT / "examples" / "spine", clean)  # it has accents, and texts of several lines
    expected = set(nquads(clean).splitlines())
    forms = "UTF-8 with a mark", "UTF-16", "blank lines first", "Windows line ends"
    text = clean.read_text("utf-8")
    for data in (*(FORMS[form](text) for form in forms), text.encode("cp1252")):
        assert set(nquads(saved(tmp_path, data, f"saved.{syntax}")).splitlines()) == expected


def test_terms_in_a_code_page_are_read_with_a_warning(tmp_path):
    text = (ROOT / "examples" / "terms.ttl").read_text("utf-8") + "# Göteborg"
    terms = saved(tmp_path, text.encode("cp1252"), "terms.ttl")
    result = lcigraph("convert", BREAD, "--terms", terms, "-o", tmp_path / "out.nt")
    assert result.returncode == 0
    assert "terms.ttl:1: it is not in UTF-8, and is read as Windows-1252" in result.stderr


def test_a_control_character_never_makes_broken_rdf_xml(tmp_path):
    tables = (ROOT / "examples" / "spine").iterdir()
    for table in tables:
        saved(tmp_path / "in", table.read_bytes().replace(b"Rye flour", b"Rye\vflour"), table.name)
    result = lcigraph("convert", tmp_path / "in", "-o", tmp_path / "out.rdf")
    assert (result.returncode, "U+000B" in result.stderr) == (2, True)
    assert not (tmp_path / "out.rdf").exists()


@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_namesakes_in_a_zip_are_all_read(tmp_path):
    with zipfile.ZipFile(tmp_path / "twice.zip", "w") as archive:
        for version in "01.00.000", "02.00.000", "03.00.000":
            archive.writestr("process.xml", process(version=version))
    assert len(records(tmp_path / "twice.zip")) == 3


def tables_in_a_tar():
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w:gz") as archive:
        archive.add(ROOT / "examples" / "spine", "spine")
    return data.getvalue()


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.tar.gz", tables_in_a_tar, "unpack it first"),
        ("Flow.csv", bytes, "empty"),
        ("a.xml", lambda: "<!DOCTYPE html><title>404</title>", "web page"),
        ("a.xml", lambda: process().replace("http:", "https:"), "namespace is unknown"),
        ("a.xml", lambda: process(name="Rye\vbread"), "control character"),
    ],
)
def test_data_that_is_lost_in_a_folder_is_named(tmp_path, name, content, cause):
    saved(tmp_path / "in", process())
    saved(tmp_path / "in", content(), name)
    result = lcigraph("convert", tmp_path / "in", "-o", tmp_path / "out.nt")
    assert result.returncode == 1
    assert re.search(f"{name}.*{cause}", result.stderr)


def test_other_spellings_mean_the_same(tmp_path):
    text = BREAD.read_text("utf-8")
    text = re.sub(r"[0-9a-f-]{36}", lambda found: found[0].upper(), text)
    text = text.replace(">Input<", ">INPUT<").replace(">0.72<", ">0,72<").replace('"fr"', '"fr_FR"')
    query = """SELECT ?x ?label ?direction ?flow ?amount ?unit {
        ?process rdfs:label ?label ; lci:exchange ?x .
        ?x ?p ?direction ; lci:flow ?flow ; lci:amount ?amount ; lci:unit ?unit .
        FILTER (?p = iso:direction) } ORDER BY ?x ?label"""
    clean, spelt = (
        select(nquads(path, references=(EXAMPLE,)), query)
        for path in (BREAD, saved(tmp_path, text))
    )
    assert len(clean) == 16
    assert spelt == clean


FILES = {path.relative_to(EXAMPLE).as_posix(): path.read_bytes() for path in EXAMPLE.rglob("*.xml")}
STRAY = {
    "stylesheets/process.xsl": '<stylesheet xmlns="http://www.w3.org/1999/XSL/Transform"/>',
    "external_docs/report.pdf": b"%PDF-1.4\n\xe2\xe3",
    "external_docs/report.docx": zipped({"[Content_Types].xml": "<Types/>"}),
    "README.txt": "# About\nSee the report.",
}
ZIPS = {
    "flat": FILES,
    "top folder": {f"ILCD/{name}": data for name, data in FILES.items()},
    "backslashes": {"ILCD\\" + name.replace("/", "\\"): data for name, data in FILES.items()},
    "from a Mac": FILES | {f"__MACOSX/._{name}": b"\0\5\26\7" for name in FILES},
    "nested": {"download/inner.zip": zipped(FILES)},
    "gzipped members": {f"{name}.gz": gzip.compress(data) for name, data in FILES.items()},
    "climbing names": {f"../../{name}": data for name, data in FILES.items()},
    "stray files": FILES | STRAY,
    "from Windows": {name.replace(".xml", ".XML"): data for name, data in FILES.items()},
}


@pytest.mark.parametrize("layout", ZIPS)
def test_a_zip_gives_the_same_graph_as_its_folder(tmp_path, layout):
    archive = saved(tmp_path, zipped(ZIPS[layout]), "bakery.ZIP")
    assert sorted(nquads(archive).splitlines()) == sorted(nquads(EXAMPLE).splitlines())


def test_what_systems_and_editors_leave_behind_adds_no_data(tmp_path):
    """An EcoSpold 1 file goes by its name, so its backup would pass for another database."""
    data = (ROOT / "examples" / "ecospold1" / "rye-bread.xml").read_bytes()
    backups = dict.fromkeys(("a.xml~", "#a.xml#", "a.xml.BAK"), data)
    clutter = dict.fromkeys(("Thumbs.db", "Desktop.ini", "a.xml:Zone.Identifier", "~$a.xml"), "x")
    with Run([saved(tmp_path, zipped({"a.xml": data} | backups | clutter), "in.zip")]) as run:
        list(run.map(lambda records, context: None))
    assert (run.counts["process"], run.passed_over) == (2, len(backups))
    assert len(records(saved(tmp_path, data, "a.xml.bak"))) == 2


@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_a_text_of_several_lines_in_turtle_and_in_a_query(tmp_path, line_end):
    turtle = (ROOT / "examples" / "own-rdf.ttl").read_text("utf-8")
    turtle = turtle.replace('"Yoghurt making"', '"""Yoghurt\nmaking"""')
    [record] = records(saved(tmp_path, turtle.replace("\n", line_end).encode(), "own.ttl"))
    assert b'"Yoghurt\\nmaking"' in record.ntriples()
    query = 'ASK { FILTER ("""a\nb""" = "a") }'
    assert find_query(saved(tmp_path, query.replace("\n", line_end).encode(), "q.rq")).text == query


def test_a_key_beside_a_text_of_tidas_is_no_part_of_it(tmp_path):
    document = tidas(parsed(BREAD.read_bytes()))
    about = document["processDataSet"]["processInformation"]["dataSetInformation"]
    about["name"] = {"baseName": {"@xml:lang": "en", "#text": "Baking", "remarks": "checked"}}
    [record] = records(saved(tmp_path, dumped(document), "a.json"))
    assert record.source.text("baseName") == "Baking"
    assert b"checked" in record.ntriples()


def test_a_spreadsheet_of_another_kind_is_told_how_to_be_saved(tmp_path):
    usual = re.compile(rb"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006")
    strict = rb"purl.oclc.org/ooxml/\1"
    with zipfile.ZipFile(io.BytesIO(template("en"))) as book:
        parts = {name: usual.sub(strict, book.read(name)) for name in book.namelist()}
    assert (
        "Strict Open XML" in lcigraph("validate", saved(tmp_path, zipped(parts), "a.xlsx")).stderr
    )
    of_libreoffice = saved(tmp_path, zipped({"mimetype": "a spreadsheet"}), "a.ods")
    assert "save it as .xlsx" in lcigraph("validate", of_libreoffice).stderr


def test_stray_files_are_counted_and_failed_downloads_are_named(tmp_path):
    broken = {"a.xml": "", "b.xml": "<!DOCTYPE html>\n<html><p>404", "c.zip": zipped(FILES)[:999]}
    with Run([saved(tmp_path, zipped(FILES | STRAY | broken), "in.zip")]) as run:
        list(run.map(lambda records, context: None))
    assert run.passed_over == len(STRAY)
    assert run.counts["process"] == 4
    causes = {problem.file[-5:]: problem.cause for problem in run.problems}
    assert causes.keys() == broken.keys()
    assert "empty" in causes["a.xml"]
    assert "web page" in causes["b.xml"]
    assert "damaged or incomplete zip" in causes["c.zip"]
