"""The questionnaire and the export, and what survives a trip through them."""

import re
import zipfile
from xml.sax.saxutils import escape

import pytest
from openpyxl import load_workbook

from iso_layer import statements, texts
from lcigraph.formats.iso14048.xlsx import words
from lcigraph.lift.enrich.core import is_restricted
from lcigraph.model.annex import routes
from lcigraph.model.table_text import column
from support import EXAMPLE, ROOT, edited, lcigraph, records, reference
from workbooks import FLOWS, column_of, empty, exported, read, template, through_libreoffice

EXAMPLES = ROOT / "examples"
ALL_FIELDS = EXAMPLES / "iso14048" / "sourdough-bread.xml"
NUMBERS = [name for name, route in routes().items() if route[-1].number and not route[-1].part]
AWKWARD = ["=1+1", "+SUM(A1)", "@x", "-2", "#N/A", "'quoted", "007", "TRUE", "1,234", "2024-01-02"]


def layers(*inputs, **settings):
    """Numbers by their value, since a cell does not keep the spelling of 1.50."""

    def by_value(line):
        return re.sub(r'"([^"]+)"(?=\^\^<\S+#double>)', lambda m: repr(float(m[1]) + 0), line)

    found = records(*inputs, collection="c", **settings)
    return {one.iri: set(map(by_value, statements(one))) for one in found if one.iso}


def changed(tmp_path, *pairs):
    xml = ALL_FIELDS.read_text("utf-8")
    for old, new in pairs:
        assert old in xml
        xml = xml.replace(old, new)
    (tmp_path / "in.xml").write_text(xml, "utf-8")
    return tmp_path / "in.xml"


def awkward(tmp_path):
    sites = "".join(f"<sites>{escape(text)}</sites>" for text in AWKWARD)
    return changed(
        tmp_path,
        ("<sites>Example Hill Bakery</sites>", sites),
        ("Wheat flour", '=HYPERLINK("x")'),
        ("To show every field of the format.", "Long 🍞 text. " * 6000 + "End."),
        ("From the gas that is burnt.", "a" + " b" * 40000),
    )


@pytest.mark.integration
def test_all_91_fields_and_awkward_texts_survive_libreoffice(tmp_path):
    sources = {"en": ALL_FIELDS, "fr": ALL_FIELDS, "awkward": awkward(tmp_path)}
    books = [
        exported(tmp_path / f"{name}.xlsx", source, language="fr" if name == "fr" else "en")
        for name, source in sources.items()
    ]
    for source, book in zip(sources.values(), through_libreoffice(tmp_path, *books), strict=True):
        assert b"LibreOffice" in zipfile.ZipFile(book).read("docProps/app.xml")
        [before], ([after], warnings) = records(source), read(book)
        assert statements(after) == statements(before)
        assert [number for number in NUMBERS if not texts(after, number)] == []
        assert (warnings, after.notes, is_restricted(after)) == ([], [], False)


@pytest.mark.parametrize("name", ["bakery", "ecospold1", "ecospold2", "epd", "iso14048", "spine"])
def test_every_format_keeps_its_iso_layer(tmp_path, name):
    book = exported(tmp_path / "out.xlsx", EXAMPLES / name, collection="c")
    assert layers(book) == layers(EXAMPLES / name) != {}


@pytest.mark.database
def test_uslci_keeps_its_iso_layer(tmp_path):
    database = reference("data/uslci-ecospold1.zip")
    after = layers(exported(tmp_path / "out.xlsx", database, collection="c"))
    assert len(after) == 639
    assert after == layers(database)


def test_text_stays_text_and_fits_its_cells(tmp_path):
    book = load_workbook(exported(tmp_path / "out.xlsx", awkward(tmp_path)))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value]
    assert {cell.data_type for cell in cells} == {"s", "n", "d"}
    assert {cell.data_type for cell in cells if cell.value in AWKWARD} == {"s"}
    assert all(cell.quotePrefix for cell in cells if str(cell.value).startswith(("=", "@")))
    assert max(len(str(cell.value).encode("utf-16-le")) for cell in cells) <= 2 * 32767


def test_what_is_faulty_or_rare_comes_back(tmp_path):
    second_amount = (
        "<amount><unit><symbol_or_name>MJ</symbol_or_name></unit>"
        "<parameter><value>2.82</value></parameter>"
        "<parameter><name>Median</name><value>0.30000000000000004</value></parameter></amount>"
        "<documentation><data_collection>Guessed</data_collection></documentation>"
    )
    source = changed(
        tmp_path,
        ("<number_of_sites>2", "<number_of_sites>a few"),
        ("2024-01-01", "1850-01-01"),
        ("overnight.\n", "overnight.&#13;\n_x000D_"),
        ("<identification_number>4<", "<identification_number>3<"),
        ("<mathematical_relations>", second_amount + "<mathematical_relations>"),
        ('lci:reference="true"', 'lci:reference="true" lci:reminder="false" lci:flow="a b/c"'),
        ("<data_documentation_of_process ", '<data_documentation_of_process lci:scope="" '),
    )
    assert layers(exported(tmp_path / "out.xlsx", source)) == layers(source)


@pytest.mark.parametrize("language", ["en", "fr"])
def test_the_template_asks_for_every_field_with_its_help(language):
    book = empty(language)
    asked = {row[0]: row[2] for row in book.worksheets[1].iter_rows(values_only=True)}
    for sheet in book.worksheets[2:-1]:
        asked |= {h.value.split("\n")[0]: t.value for t, h in zip(sheet[3], sheet[4], strict=True)}
    assert [number for number in NUMBERS if not asked.get(number)] == []
    assert asked["1.1.7.1"].startswith({"en": "The first day", "fr": "Le premier jour"}[language])


def test_the_french_help_is_in_step_with_the_field_table():
    entries = {name for name, route in routes().items() if route[-1].number or route[-1].part}
    assert column("workbook.help", "french").keys() == entries


def test_no_two_terms_of_a_list_are_alike_in_french():
    lists = {route[-1].terms for route in routes().values() if route[-1].number} - {None}
    worded = [codes for codes in lists if not words.is_symbolic(codes)]
    assert len(worded) == 12
    assert all(len(words.from_french(codes)) == len(codes.codes) for codes in worded)


@pytest.mark.parametrize(
    ("language", "number", "is_closed", "terms"),
    [
        ("en", "1.2.2", True, {"Inputs", "Outputs", "Non-flow-related aspects"}),
        ("fr", "1.2.2", True, {"Entrants", "Sortants"}),
        ("en", "1.2.3", False, {"Resource", "Product"}),
        ("fr", "1.2.12.2.1", False, {"kg", "MJ"}),
    ],
)
def test_nomenclatures_are_drop_down_lists(language, number, is_closed, terms):
    book = empty(language)
    sheet = book.worksheets[2]
    cell = sheet.cell(900, column_of(sheet, number)).coordinate
    [rule] = [rule for rule in sheet.data_validations.dataValidation if cell in rule.sqref]
    [(title, cells)] = book.defined_names[rule.formula1].destinations
    offered = {cell.value for [cell] in book[title][cells]}
    assert (rule.type, rule.showErrorMessage) == ("list", is_closed)
    assert terms <= offered
    assert None not in offered


@pytest.mark.parametrize(
    ("folder", "pattern", "replacement"),
    [
        ("bakery", "Free of charge for all users and uses", "License fee"),
        ("ecospold1", r'accessRestrictedTo="0"', 'accessRestrictedTo="2"'),
        ("iso14048", "<access_restrictions xml:lang=.en.>None", "<access_restrictions>Ask first"),
        ("iso14048", "<copyright>", "<confidential>yes</confidential><copyright>"),
    ],
)
def test_what_was_restricted_stays_so(tmp_path, folder, pattern, replacement):
    source = edited(EXAMPLES / folder, tmp_path, pattern, replacement)
    before = {one.identifier for one in records(source) if one.iso and is_restricted(one)}
    after = records(exported(tmp_path / "out.xlsx", source))
    assert before
    assert before <= {one.identifier for one in after if is_restricted(one)}


def test_the_child_of_a_restricted_data_set_is_restricted(tmp_path):
    parent, child = (path.read_text("utf-8") for path in sorted(EXAMPLES.glob("ecospold2/*")))
    [parent_id] = re.findall(r'<activity\s[^>]*?\bid="([^"]+)"', parent)
    parent = re.sub(r'\saccessRestrictedTo="0"', "", parent)
    parent = re.sub(r"(<dataGeneratorAndPublication)", r'\1 accessRestrictedTo="2"', parent)
    child = re.sub(r"<activity\s", f'<activity parentActivityId="{parent_id}" ', child)
    (tmp_path / "parent.spold").write_text(parent, "utf-8")
    (tmp_path / "child.spold").write_text(child, "utf-8")
    alone = exported(tmp_path / "alone.xlsx", tmp_path / "child.spold")
    assert [is_restricted(one) for one in records(alone)] == [False]
    both = exported(tmp_path / "both.xlsx", *tmp_path.glob("*.spold"))
    assert [is_restricted(one) for one in records(both)] == [True, True]


def test_a_name_is_no_mark_of_secrecy(tmp_path):
    source = changed(tmp_path, ("Sourdough bread, from flour to loaf", "Road, restricted, public"))
    assert not is_restricted(*records(exported(tmp_path / "out.xlsx", source)))


def test_a_store_gives_the_same_layer(tmp_path):
    assert lcigraph("load", EXAMPLE, "--store", tmp_path / "store").returncode == 0
    book = tmp_path / "out.xlsx"
    result = lcigraph("export", "--store", tmp_path / "store", "--to", "xlsx", "-o", book)
    assert result.returncode == 0, result.stderr
    assert layers(book) == layers(EXAMPLE)
    assert load_workbook(book)[FLOWS].max_row > 4


def test_a_folder_or_a_zip_gets_the_same_workbook(tmp_path):
    for name in "out.xlsx", "out", "out.zip":
        result = lcigraph(
            "export", ALL_FIELDS, "--to", "xlsx", "--lang", "fr", "-o", tmp_path / name
        )
        assert result.returncode == 0, result.stderr
    alone = (tmp_path / "out.xlsx").read_bytes()
    assert (tmp_path / "out" / "processes.xlsx").read_bytes() == alone
    assert zipfile.ZipFile(tmp_path / "out.zip").read("processes.xlsx") == alone
    assert layers(tmp_path / "out.zip") == layers(ALL_FIELDS)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["template", "-o", "a.ods"], "ends in .xlsx"),
        (["export", ALL_FIELDS, "--to", "xlsx", "-o", "a.xls"], "ends in .xlsx"),
        (["export", ALL_FIELDS, "--to", "spine", "--lang", "fr", "-o", "a"], "only for --to xlsx"),
        (["export", EXAMPLE / "flows", "--to", "xlsx", "-o", "a.xlsx"], "holds no data set"),
    ],
)
def test_a_wrong_call_writes_nothing(tmp_path, arguments, cause):
    result = lcigraph(*arguments, cwd=tmp_path)
    assert (result.returncode, list(tmp_path.iterdir())) == (2, [])
    assert cause in result.stderr


def test_the_template_never_replaces_answers(tmp_path):
    path = tmp_path / "form.xlsx"
    path.write_bytes(template("en"))
    assert lcigraph("template", "-o", path, "--lang", "fr").returncode == 0
    assert load_workbook(path).sheetnames[1] == "Processus"
    filled = exported(path, ALL_FIELDS).read_bytes()
    assert "may have been filled in" in lcigraph("template", "-o", path).stderr
    assert path.read_bytes() == filled
