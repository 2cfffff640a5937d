"""Other tools on the same work. Those that we do not depend on have a Python of their own."""

import shutil
import sys
from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import inputs
from measure import HERE, Row, in_turn, is_given, line_count, median, once, ours

# Only the extractor, which downloads nothing. It gives up on a whole folder for one faulty file.
EXTRACT = """
import os, sys
os.environ["BRIGHTWAY2_DIR"] = os.getcwd()
from bw2io.extractors import Ecospold2DataExtractor as Extractor
read = 0
for name in os.listdir(sys.argv[1]):
    try:
        read += bool(Extractor.extract_activity(sys.argv[1], name, "db"))
    except Exception:
        pass
open("read.txt", "w").write(str(read))
"""
CHECK = """
import pathlib, sys, xmlschema
schema = xmlschema.XMLSchema(sys.argv[1], allow="local")
for path in pathlib.Path(sys.argv[2]).iterdir():
    for error in schema.iter_errors(path.read_bytes()):
        print(path, error.path, error.reason)
"""


def bw2io(options: Namespace) -> Iterator[Row]:
    if not is_given(options, "bw2io", "ecospold2"):
        return
    shutil.unpack_archive(options.ecospold2, "spold")
    cost, peer = in_turn(
        options.repeat,
        partial(ours, "convert", "spold", "-o", "spold.nt"),
        partial(once, options.bw2io, "-c", EXTRACT, "spold"),
    )
    read = f"{Path('read.txt').read_text()} of {len(list(Path('spold').iterdir()))}"
    job = f"`convert` of EcoSpold 2, beside bw2io's extractor, which reads {read} files"
    yield job, f"{cost.seconds / peer.seconds:.1f} × its time", cost, peer


def xmlschema(options: Namespace) -> Iterator[Row]:
    if not is_given(options, "xmlschema", "process_schema"):
        return
    processes = options.database / "processes"
    cost = median([ours("validate", processes) for _ in range(options.repeat)])
    peer = once(options.xmlschema, "-c", CHECK, options.process_schema, processes)
    job = "`validate` of the processes, beside xmlschema"
    yield job, f"{peer.seconds / cost.seconds:.1f} × as fast", cost, peer


def morph(options: Namespace) -> Iterator[Row]:
    job = "`convert` of the processes, beside Morph-KGC"
    if not is_given(options, "morph_kgc"):
        return
    inputs.joined_for_rml(inputs.files(options.database, "processes"), Path("processes.xml"))
    Path("morph.ini").write_text(
        f"[CONFIGURATION]\noutput_file=morph.nt\n[ilcd]\nmappings={HERE / 'exchanges.rml.ttl'}\n"
    )
    processes = options.database / "processes"
    cost = median([ours("convert", processes, "-o", "ours.nt") for _ in range(options.repeat)])
    peer = once(options.morph_kgc, "-m", "morph_kgc", "morph.ini")
    triples, theirs = line_count(Path("ours.nt")), line_count(Path("morph.nt"))
    ratio = triples / cost.seconds / (theirs / peer.seconds)
    yield job, f"{ratio:.0f} × its triples a second ({triples:,} to {theirs:,})", cost, peer


def pyshacl(options: Namespace) -> Iterator[Row]:
    folder = inputs.copies(inputs.files(options.database, "processes"), 500, Path("processes"))
    ours("convert", folder, "-o", "graph.nt")
    shapes = HERE.parent / "shapes" / "ilcd.ttl"
    peer = once(sys.executable, "-m", "pyshacl", "-s", shapes, "graph.nt", statuses=(0, 1))
    for name, source in ("XML", folder), ("N-Triples", "graph.nt"):
        cost = median(
            [ours("validate", source, "--profile", "ilcd") for _ in range(options.repeat)]
        )
        job = f"`validate` of 500 processes as {name}, beside `pyshacl`"
        yield job, f"{peer.seconds / cost.seconds:.0f} × as fast", cost, peer
