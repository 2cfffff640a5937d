"""Whatever comes through a pipe gives the same result as its file."""

import os
import shutil
import subprocess
import threading
from contextlib import ExitStack

import pytest

import workbooks
from documents import BREAD
from lcigraph import api
from lcigraph.validate.reports.files import excerpts
from support import EXAMPLE, ROOT, lcigraph, lcigraph_process

pytestmark = pytest.mark.skipif(os.name == "nt", reason="Windows has no /dev/fd")

EXAMPLES = ROOT / "examples"
FAULTY = min((EXAMPLES / "faulty" / "processes").iterdir())
OWN_RDF = EXAMPLES / "own-rdf.ttl"


@pytest.fixture
def piped():
    """Gives what a shell gives for <(cat FILE)."""
    with ExitStack() as writers:

        def pipe(path):
            cat = writers.enter_context(subprocess.Popen(["cat", path], stdout=subprocess.PIPE))
            return f"/dev/fd/{cat.stdout.fileno()}"

        yield pipe


def succeeded(*arguments):
    done = lcigraph(*arguments)
    assert done.returncode == 0, done.stderr
    return done.stdout


def zipped(folder, tmp_path):
    return shutil.make_archive(tmp_path / "files", "zip", folder)


def converted(source, tmp_path):
    succeeded("convert", source, "-o", tmp_path / "out.nt")
    return (tmp_path / "out.nt").read_bytes()


def test_standard_input(tmp_path):
    """Both of its names stand for one stream, so the second finds what the first has read."""
    output, text = tmp_path / "piped.nt", BREAD.read_text("utf-8")
    done = lcigraph_process("convert", "/dev/stdin", "--reference", "-", "-o", output, input=text)
    assert done.returncode == 0, done.stderr
    assert output.read_bytes() == converted(BREAD, tmp_path)


INPUTS = {
    "XML": lambda tmp_path: EXAMPLES / "ecospold2" / "butter-churning.spold",
    "JSON": lambda tmp_path: min((EXAMPLES / "olca" / "processes").iterdir()),
    "RDF": lambda tmp_path: OWN_RDF,
    "CSV": lambda tmp_path: EXAMPLES / "spine" / "Flow.csv",
    "zip": lambda tmp_path: zipped(EXAMPLE, tmp_path),
    "workbook": lambda tmp_path: workbooks.saved(workbooks.bakery(), tmp_path),
}


@pytest.mark.parametrize("kind", INPUTS)
def test_every_kind_of_input(kind, tmp_path, piped):
    path = INPUTS[kind](tmp_path)
    assert converted(piped(path), tmp_path) == converted(path, tmp_path)


def test_a_query_terms_and_a_flow_map(tmp_path, piped):
    flow_map = tmp_path / "map.csv"
    flow_map.write_text("SourceFlowName,TargetFlowName\nsoot,dust\n")

    def answer(named):
        options = "--terms", named(EXAMPLES / "terms.ttl"), "--flow-map", named(flow_map)
        return succeeded("query", named(EXAMPLES / "co2.rq"), EXAMPLE, *options)

    assert answer(piped) == answer(str)


def test_a_baseline_and_shapes(tmp_path, piped):
    shapes, baseline = tmp_path / "shapes.ttl", tmp_path / "baseline.json"
    shapes.write_text(
        "@prefix sh: <http://www.w3.org/ns/shacl#> .\n"
        "[] sh:targetClass <https://w3id.org/lcigraph/iso14048#DataDocumentation> ;\n"
        '  sh:property [ sh:path <urn:absent> ; sh:minCount 1 ; sh:message "Ours fails" ] .'
    )
    assert lcigraph("validate", OWN_RDF, "--shapes", piped(shapes), "-o", baseline).returncode == 1
    assert "Ours fails" in baseline.read_text("utf-8")
    succeeded("validate", OWN_RDF, "--shapes", shapes, "--baseline", piped(baseline))


def test_fix_writes_the_same_file(tmp_path, piped):
    lcigraph("fix", FAULTY, "-o", tmp_path / "from-file.xml")
    lcigraph("fix", piped(FAULTY), "-o", tmp_path / "from-pipe.xml")
    assert (tmp_path / "from-pipe.xml").read_bytes() == (tmp_path / "from-file.xml").read_bytes()


def test_a_report_finds_the_lines_of_a_pipe(piped):
    report = api.validate_files(piped(FAULTY))
    finding = next(iter(report))
    with excerpts(report.inputs) as reader:
        [lines] = reader.of(finding.file, [finding])
    assert FAULTY.read_text("utf-8").splitlines()[finding.line - 1] in lines


def test_a_named_pipe_is_read_again_by_the_next_task(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    for path in OWN_RDF, BREAD:
        threading.Thread(target=pipe.write_bytes, args=[path.read_bytes()], daemon=True).start()
        assert set(api.to_graph(pipe).objects()) == set(api.to_graph(path).objects())
