import pytest

from documents import saved
from support import nquads, select


@pytest.mark.parametrize(
    ("parameters", "amount"),
    [
        ({"Median": "2", "Mean": "3"}, "3"),
        ({"Point value": "920"}, "920"),
        ({"Nominal": "4", "Minimum value": "1", "Standard deviation": "2"}, "4"),
        ({"Minimum value": "1", "Maximum value": "9"}, None),
        ({"Upper limit": "9"}, None),
        ({"Summer": "1", "Winter": "9"}, None),
        ({"Mean": "unknown", "Guess": "9"}, None),
    ],
)
def test_the_number_to_calculate_with(tmp_path, parameters, amount):
    stated = "".join(f'<parameter name="{n}" value="{v}"/>' for n, v in parameters.items())
    document = f"""<data_documentation_of_process><process>
        <inputs_and_outputs><amount>{stated}</amount></inputs_and_outputs>
    </process></data_documentation_of_process>"""
    query = "SELECT ?amount { ?process lci:exchange ?x OPTIONAL { ?x lci:amount ?amount } }"
    assert select(nquads(saved(tmp_path, document)), query) == [(amount,)]


@pytest.mark.parametrize(
    ("specification", "substance"),
    [("CAS 000124-38-9; CO2", "124-38-9"), ("CAS 124-38-9; 74-82-8", None), ("pure", None)],
)
def test_only_one_cas_number_names_a_substance(tmp_path, specification, substance):
    document = f"""<data_documentation_of_process><process>
        <inputs_and_outputs><name specification_of_name="{specification}"/></inputs_and_outputs>
    </process></data_documentation_of_process>"""
    query = """SELECT (STRAFTER(STR(?cas), "/cas/") AS ?number) {
        ?process lci:exchange ?x OPTIONAL { ?x lci:cas ?cas } }"""
    assert select(nquads(saved(tmp_path, document)), query) == [(substance,)]
