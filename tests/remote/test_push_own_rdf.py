from handwritten import documentation, turtle
from lcigraph.remote.endpoint import SparqlServer
from support import lcigraph


def test_it_is_pushed_with_its_further_statements_unless_it_is_restricted(oxigraph, tmp_path):
    closed = documentation(more="dct:creator :a ;", admin='iso:accessRestrictions "Confidential"')
    opened = documentation(":mill", "Mill", more="dct:creator :b ;")
    file = turtle(tmp_path, closed, opened, ':a foaf:name "Closed" . :b foaf:name "Open" .')
    done = lcigraph("push", file, "--collection", "pushed", "--endpoint", oxigraph.query_url)
    assert done.returncode == 0, done.stderr
    query = "SELECT ?name { GRAPH ?g { ?who <http://xmlns.com/foaf/0.1/name> ?name } }"
    assert [row["name"] for row in SparqlServer(oxigraph.query_url).ask_plainly(query)] == ["Open"]
