"""Which flows are the same, and what the impact rule makes of those that are not quite."""

import pytest

import lcigraph
from lcigraph.match.compartments import compartment_of
from lcigraph.match.flows import elementary
from lcigraph.match.substances import checked_cas
from lcigraph.model.codes import code_lists
from lcigraph.model.table_text import rows_in
from stores import BREAD, CLIMATE
from support import EXAMPLE, edited
from support import lcigraph as command
from trials import METHOD, Line, method, process, verdict

POWER = EXAMPLE.parent / "power"
CO2 = "98179265-396f-50d8-bfa3-3d1da5667781"


def test_every_number_in_our_tables_has_its_check_digit():
    rows = rows_in("substances.names")
    numbers = [row["cas"] for row in rows if row["cas"]]
    numbers += [ion.split()[1] for row in rows for ion in row["ions"].split("; ") if ion]
    numbers += filter(None, (code.row["cas"] for code in code_lists("core")["Substance"].codes))
    assert len(numbers) > 200
    assert [number for number in numbers if not checked_cas(number)] == []
    assert checked_cas("000124-38-9") == "124-38-9"
    assert checked_cas("124-38-8") == ""


@pytest.mark.parametrize(
    ("path", "compartment"),
    [
        ("Emissions/Emissions to air/Emissions to air, unspecified", "air"),
        ("Emissions/Emissions to air/Emissions to urban air close to ground", "air/urban"),
        ("air/high population density", "air/urban"),
        ("emission/air/troposphere/urban", "air/urban"),
        ("air/non-urban air or from high stacks", "air/rural"),
        ("Emissions to air/Emissions to non-urban air high stack", "air/rural/high stack"),
        ("air/low population density, long-term", "long-term air/rural"),
        ("Emissions to water/Emissions to water, unspecified (long-term)", "long-term water"),
        ("water/ground-", "water/fresh/ground"),
        ("water/surface water", "water/fresh"),
        ("Emissions to water/Emissions to sea water", "water/sea"),
        ("Emissions to soil/Emissions to non-agricultural soil", "soil/non-agricultural"),
        ("soil/forestry", "soil/non-agricultural/forest"),
        ("natural resource/in ground", "resource in ground"),
        ("Resources/Resources from biosphere", "biotic resource"),
        ("natural resource/land", "land"),
        ("Land use/Land occupation", "land"),
        ("Elementary flows/unspecified", ""),
        ("natural resource", ""),
    ],
)
def test_compartments(path, compartment):
    assert compartment_of(*path.split("/")) == (compartment, "")


def test_each_specification_of_the_standard_has_its_compartment():
    media = {"air": "Air", "water": "Water", "soil": "Ground"}
    matched = set()
    for code in code_lists("core")["Compartment"].codes:
        name = code.row["matches"].partition("EnvironmentSpecification_")[2]
        for term in code_lists("iso14048")["EnvironmentSpecification"].codes:
            if name and term.iri.endswith(f"_{name}"):
                medium = media[code.value.partition("/")[0]]
                assert compartment_of("", medium, term.value) == (code.value, "")
                matched.add(term.value)
    terms = {term.value for term in code_lists("iso14048")["EnvironmentSpecification"].codes}
    assert terms - matched == {"Technosphere"}


@pytest.mark.parametrize(
    ("place", "spellings"),
    [
        ("air", ["Carbon dioxide", "CO2", "carbon dioxide (fossil)", "二氧化碳", "x|000124-38-9"]),
        ("air", ["Carbon dioxide, non-fossil", "carbon dioxide (biogenic)", "CO2, biogenic"]),
        ("air", ["Methane, from soil or biomass stock|74-82-8", "methane (land use change)"]),
        ("air", ["Dinitrogen monoxide", "nitrous oxide|10024-97-3", "N2O"]),
        ("air", ["Particulates, < 2.5 um", "particles (PM2.5)", "Particulate matter, ≤ 2.5μm"]),
        ("air", ["Particulate Matter, > 2.5 um and < 10um", "particles (PM2.5 - PM10)"]),
        ("air", ["Particulates, > 10 um", "particles (> PM10)"]),
        ("air", ["NMVOC, non-methane volatile organic compounds, unspecified origin", "NMVOC"]),
        ("air", ["Nitrogen oxides|11104-93-1", "NOx", "Nitrogen oxides|10102-44-0"]),
        ("air", ["Sulphur dioxide", "SO2"]),
        ("air", ["Ethane, 1,1,1,2-tetrafluoro-, HFC-134a", "R-134a", "x|811-97-2"]),
        ("air", ["Chromium VI|7440-47-3", "chromium (vi)", "Cr(VI)", "x|18540-29-9"]),
        ("air", ["Cadmium, ion", "Cadmium II|22537-48-0", "cadmium (2+)"]),
        ("air", ["Caesium-137|10045-97-3", "cesium-137", "Cs-137"]),
        ("air", ["Hydrogen-3, Tritium|10028-17-8", "Tritium"]),
        ("resource/in ground", ["Oil, crude, in ground", "crude oil; 42.3 MJ/kg"]),
        ("resource/in ground", ["Copper, 0.99% in sulfide, Cu 0.36%, in ground", "copper"]),
        ("resource/land", ["Occupation, annual crop, non-irrigated", "arable, non-irrigated"]),
        ("resource/land", ["Transformation, from forest, unspecified", "from forest"]),
    ],
)
def test_spellings_of_one_flow(place, spellings):
    found = {elementary(*text.partition("|")[::2], place).notation for text in spellings}
    assert len(found) == 1
    assert found != {""}


def test_what_only_looks_alike_stays_apart():
    names = [
        *("Carbon dioxide", "Carbon dioxide, biogenic", "Carbon dioxide, land transformation"),
        *("Chromium", "Chromium III", "Chromium VI", "Uranium", "Uranium-235", "Uranium-238"),
        *("CO", "Co", "PM10", "PM2.5", "particles (> PM10)", "Water", "Water, salt, ocean"),
    ]
    assert len({elementary(name, "", "air").notation for name in names} - {""}) == len(names)


URBAN, LATER = "air/high population density", "air/low population density, long-term"
IN_GROUND = "resource/in ground"


@pytest.mark.parametrize(
    ("line", "factors", "expected"),
    [
        (Line("SO2", 2, URBAN), [Line("Sulfur dioxide", 3)], 6),
        (Line("SO2", 2, URBAN), [Line("Sulfur dioxide", 3), Line("Sulfur dioxide", 5, URBAN)], 10),
        (Line("SO2", 500, unit="g"), [Line("x", 4, cas="7446-09-5")], 2),
        (Line("Odd stuff", 2), [Line("odd  stuff, unspecified", 3)], 6),
        (Line("Odd stuff", 2, cas="50-78-2"), [Line("Odd stuff", 3)], 6),
        (Line("Carbon monoxide, fossil", 2), [Line("CO", 3)], 6),
        (
            Line("Oil, crude, 42 MJ per kg", 2, IN_GROUND),
            [Line("crude oil", 1, IN_GROUND, "MJ")],
            84,
        ),
        (
            Line("A", 2, cas="50-78-2"),
            [Line(n, v, cas="50-78-2") for n, v in (("A", 3), ("B", 4))],
            6,
        ),
        (
            Line("C", cas="50-78-2"),
            [Line(n, v, cas="50-78-2") for n, v in (("A", 3), ("B", 4))],
            "factors disagree",
        ),
        (Line("Oil, crude", 2, IN_GROUND), [Line("crude oil", 1, IN_GROUND, "MJ")], "other unit"),
        (
            Line("Gas, natural", 2, IN_GROUND, "Nm3"),
            [Line("natural gas", 1, IN_GROUND, "m3")],
            "other unit",
        ),
        (Line("SO2", unit=""), [Line("SO2")], "no unit"),
        (Line("SO2", "some"), [Line("SO2")], "no amount"),
        (Line("SO2", place=""), [Line("SO2")], "no compartment"),
        (Line("Odd stuff"), [Line("SO2")], "no match"),
        (Line("Odd stuff", cas="7446-09-4"), [Line("SO2")], "no match"),
        (Line("SO2"), [Line("SO2", place=URBAN)], "no match"),
        (Line("SO2", place=LATER), [Line("SO2")], "no match"),
        (Line("Chromium VI"), [Line("Chromium")], "no match"),
        (Line("Methane, biogenic"), [Line("Methane")], "no match"),
        (
            Line("Water", place="water/ocean"),
            [Line("Water", place="water/unspecified")],
            "no match",
        ),
        (Line("Methane, biogenic"), [Line("Methane, fossil")], "no factor"),
        (Line("Benzene"), [Line("SO2")], "no factor"),
        (Line("SO2", place="water/river"), [Line("SO2")], "no factor"),
        (Line("Copper", place="soil/unspecified"), [Line("Copper", place=IN_GROUND)], "no factor"),
        (Line("Odd stuff", 0), [Line("SO2")], "no factor"),
        (Line("x", cas="79-00-5"), [Line("1,1,1-trichloroethane", cas="79-00-5")], "no match"),
    ],
)
def test_the_factor_of_another_database(tmp_path, line, factors, expected):
    assert verdict(tmp_path, line, *factors) == expected


def test_electricity_of_two_formats_per_megajoule():
    values = {"method": "climate change, 100 years", "product": "electricity", "per": "MJ"}
    rows = lcigraph.query("impacts", [EXAMPLE, POWER], values)
    columns = "value_per_base_unit", "reference_unit", "matched", "left_out", "taken_as_fossil"
    assert [tuple(row[key] for key in columns) for row in rows] == [
        (pytest.approx((0.99 + 0.036e-3 * 273) / 3.6), "kWh", 2, 0, 1),
        (pytest.approx((756 + 0.036 * 29.8) / 3600), "MWh", 2, 1, 0),
        (pytest.approx(0.3621937 / 3.6), "MJ", 0, 0, 0),
    ]
    assert [note.split()[:3] for note in rows.notes] == [
        ["warning:", "left", "out"],
        ["note:", "found", "the"],
        ["note:", "took", "carbon"],
    ]


def test_one_triple_pattern_joins_two_databases():
    query = """SELECT DISTINCT ?one ?other {
        ?a lci:elementaryFlow ?same ; lci:amount [] ; lci:name ?one .
        ?b lci:elementaryFlow ?same ; lci:amount [] ; lci:name ?other FILTER (?one < ?other) }"""
    pairs = {tuple(row.values()) for row in lcigraph.query(query, [EXAMPLE, POWER])}
    assert pairs == {
        ("Carbon dioxide", "carbon dioxide (fossil)"),
        ("Methane, fossil", "methane (fossil)"),
    }


@pytest.fixture
def with_a_twin(tmp_path):
    """Bread baking emits a second "carbon dioxide (fossil)", of which the method is silent."""
    twin = CO2.replace("9", "0")
    folder = edited(EXAMPLE, tmp_path, CO2, twin, f"processes/{BREAD}.xml")
    flow = (folder / "flows" / f"{CO2}.xml").read_text("utf-8")
    (folder / "flows" / "twin.xml").write_text(flow.replace(CO2, twin), "utf-8")
    return folder


def test_a_methods_silence_on_a_flow_of_its_own_list_means_no_factor(with_a_twin, tmp_path):
    values = {"method": CLIMATE, "process": BREAD}
    assert lcigraph.query("impacts", with_a_twin, values) == []
    assert lcigraph.query("contributions", with_a_twin, values) == []
    # Also where the method is loaded apart, with a copy of its flows.
    store = lcigraph.Store(tmp_path / "store")
    (with_a_twin / "lciamethods" / f"{CLIMATE}.xml").unlink()
    store.load(with_a_twin, collection="twin")
    store.load([EXAMPLE / name for name in ("lciamethods", "flows")], collection="methods")
    assert store.query("impacts", values) == []
    assert store.query("contributions", values) == []


def test_a_missing_flow_is_named_beside_the_number(with_a_twin):
    folder = with_a_twin
    (folder / "flows" / f"{CO2}.xml").unlink()
    (folder / "flows" / "twin.xml").unlink()
    plant = folder / "processes" / "95ad086a-cbeb-5c15-aecb-a51bf8dbd4bb.xml"
    plant.write_text(plant.read_text("utf-8").replace(CO2, CO2.replace("9", "0")), "utf-8")
    values = {"method": CLIMATE, "process": plant.stem}
    assert [row["left_out"] for row in lcigraph.query("impacts", folder, values)] == [1]
    first = lcigraph.query("uncharacterised", folder, values)[0]
    assert (first["flow_name"], first["reason"]) == ("carbon dioxide (fossil)", "no flow")
    said = command("query", "impacts", folder, "-p", f"method={CLIMATE}").stderr
    assert said.count("2  the flow's data set is not there") == 1
    assert "the flow is not there for 1 of the method's 3 factors" in said


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ([], "no emissions or resources of its own"),
        ([Line("SO2", place="")], "the flow states no compartment"),
        ([Line("Benzene")], "1 elementary exchange, but none has a factor"),
    ],
)
@pytest.mark.parametrize("query", ["impacts", "contributions"])
def test_an_empty_answer_gives_its_cause(tmp_path, query, lines, cause):
    inputs = process(tmp_path, *lines), method(tmp_path, Line("SO2"))
    result = command("query", query, *inputs, "-p", f"method={METHOD}", "-p", "process=trial")
    assert cause in result.stderr
    assert "Check" not in result.stderr


def test_a_name_must_be_unique(tmp_path):
    inputs = [process(tmp_path, name="Twin"), process(tmp_path, name="twin")]
    with pytest.raises(lcigraph.LcigraphError, match="the name Twin means 2 different data sets"):
        lcigraph.query("inventory", inputs, {"process": "Twin"})
    with pytest.warns(lcigraph.InputWarning, match="These names hold it: Twin; twin"):
        assert lcigraph.query("inventory", inputs, {"process": "win"}) == []


def compared(tmp_path, unit):
    one = process(tmp_path, Line("CO2", 2, URBAN), Line("Dust", 1), name="One")
    lines = Line("Carbon dioxide, fossil", 3, unit="t"), Line("CO2, biogenic", 500)
    two = process(tmp_path, *lines, name="Two", unit=unit)
    rows = lcigraph.query("compare", [one, two], {"process": "One", "other": "Two"})
    columns = "amount", "other_amount", "difference", "unit"
    return {row["flow_name"]: tuple(row[key] for key in columns) for row in rows}, rows.notes


def test_compare_scales_and_pairs(tmp_path):
    rows, notes = compared(tmp_path, "t")
    assert rows["CO2"] == (2, 3, 1, "kg")
    assert rows["CO2, biogenic"] == (None, 0.5, None, "kg")
    assert notes == ["note: scaled the second from 1 t of Two to the first's 1 kg of One."]


def test_compare_gives_no_difference_across_quantities(tmp_path):
    rows, notes = compared(tmp_path, "MJ")
    assert rows["CO2"] == (2, 3000, None, "kg")
    assert "no difference is given" in notes[0]


def test_several_reference_flows_have_no_value_per_unit(tmp_path):
    folder = edited(
        EXAMPLE,
        tmp_path,
        r"<referenceToReferenceFlow>(\d+)</referenceToReferenceFlow>",
        r"\g<0><referenceToReferenceFlow>1</referenceToReferenceFlow>",
        f"processes/{BREAD}.xml",
    )
    (row,) = lcigraph.query("impacts", folder, {"method": CLIMATE, "process": BREAD})
    assert (row["value"], row["value_per_base_unit"]) == (0.14, None)
    assert " + " in row["reference_flow"]
