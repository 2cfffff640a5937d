"""What would go out, by each of the ways that data can come in."""

import gzip
import io

import pyoxigraph as ox

from lcigraph.lift.settings import Settings
from lcigraph.run import Run
from lcigraph.store.loading import temporary_store
from lcigraph.withhold import Policy, Withholding
from stores import dumped
from support import ROOT, nquads

CASES = ROOT / "tests" / "cases" / "leaks"
WAYS = ["files", "rdf", "store"]
BASE = "https://example.org/l/"


def released(way, folder, references=(), **policy):
    withholding, stream = Withholding(Policy(**policy)), io.BytesIO()
    settings = Settings(BASE, references=tuple(references))
    if way == "rdf":
        file = folder.parent / "converted.nq"
        file.write_bytes(nquads(folder, base=BASE, references=settings.references))
        folder, settings = file, Settings()

    def dump(source):
        with withholding.store_from(source) as store:
            stream.write(dumped(store))

    with Run([folder], settings) as run:
        if way == "store":
            with temporary_store(run, compact=False) as whole:
                dump(whole)
        else:
            dump(run)
    assert not run.problems
    return "\n".join(sorted(map(str, ox.parse(stream.getvalue(), ox.RdfFormat.N_QUADS))))


def site_text(folder):
    """Every file's name and content."""
    texts = []
    for path in sorted(folder.rglob("*")):
        data = path.read_bytes() if path.is_file() else b""
        data = gzip.decompress(data) if path.suffix == ".gz" else data
        texts += [str(path.relative_to(folder)), data.decode(errors="replace")]
    return "\n".join(texts)
