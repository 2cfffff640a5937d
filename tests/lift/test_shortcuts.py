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
