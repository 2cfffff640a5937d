"""Speed and memory on an ILCD database, as ratios of whole processes in one run.

python benchmarks/run.py DATABASE [--only NAME]... [--morph-kgc PYTHON]
"""

import argparse
import contextlib
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import inputs
from measure import LCIGRAPH, Cost, line_count, median, once

HERE = Path(__file__).resolve().parent
BULK_LOAD = (
    "import sys, pyoxigraph as ox; store = ox.Store(sys.argv[2]); "
    "store.bulk_load(path=sys.argv[1], format=ox.RdfFormat.N_QUADS); store.flush()"
)

Row = tuple[str, str, Cost, Cost]  # the job, its ratio, its cost, and what it is compared with


def ours(*arguments: object) -> Cost:
    return once(*LCIGRAPH, *arguments, statuses=(0, 1) if arguments[0] == "validate" else (0,))


def in_turn(times: int, *runs: Callable[[], Cost]) -> list[Cost]:
    """The median of each. They take turns, so that a busy moment slows all alike."""
    rounds = [[run() for run in runs] for _ in range(times)]
    return [median(list(costs)) for costs in zip(*rounds, strict=True)]


def made(make: Callable[..., Path], *arguments: object) -> Path:
    """Made elsewhere, since a child's peak memory starts at that of its parent."""
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(make, *arguments).result()


def in_floors(job: str, options: argparse.Namespace, run: Callable[[], Cost]) -> Row:
    cost, floor = in_turn(
        options.repeat, run, lambda: once(sys.executable, HERE / "floor.py", options.database)
    )
    return job, f"{cost.seconds / floor.seconds:.1f} floors", cost, floor


def convert(options: argparse.Namespace) -> Iterator[Row]:
    def run() -> Cost:
        cost = ours("convert", options.database, "-o", "all.nt")
        Path("all.nt").unlink()
        return cost

    yield in_floors("`convert` to N-Triples, both layers", options, run)


def morph(options: argparse.Namespace) -> Iterator[Row]:
    job = "`convert` of the processes, beside Morph-KGC"
    if not options.morph_kgc:
        print(f"{job}: skipped, give --morph-kgc", file=sys.stderr)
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


def validate(options: argparse.Namespace) -> Iterator[Row]:
    job = "`validate`, default profiles"
    yield in_floors(job, options, lambda: ours("validate", options.database))


def fix(options: argparse.Namespace) -> Iterator[Row]:
    def run(*flags: str) -> Cost:
        cost = ours("fix", options.database, "-o", "copy", *flags)
        shutil.rmtree("copy")
        return cost

    yield in_floors("`fix`", options, run)
    yield in_floors("`fix --unsafe`", options, partial(run, "--unsafe"))


def pyshacl(options: argparse.Namespace) -> Iterator[Row]:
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


def load(options: argparse.Namespace) -> Iterator[Row]:
    ours("convert", options.database, "-o", "all.nq")
    bare = once(sys.executable, "-c", BULK_LOAD, "all.nq", "bare")
    Path("all.nq").unlink()
    shutil.rmtree("bare")
    cost = ours("load", options.database, "--store", "store")
    if options.keep_store:
        shutil.move("store", options.keep_store)
    yield "`load`, beside Oxigraph's bulk load", f"{cost.seconds / bare.seconds:.2f} ×", cost, bare


def start(options: argparse.Namespace) -> Iterator[Row]:
    one_file = inputs.files(options.database, "processes")[0]
    bare, *costs = in_turn(
        11,
        lambda: once(sys.executable, "-c", "import lxml.etree"),
        lambda: ours("--help"),
        lambda: ours("validate", one_file),
    )
    for job, cost in zip(("`--help`", "`validate` of one file"), costs, strict=True):
        yield f"{job}, beside Python with lxml", f"{cost.seconds / bare.seconds:.1f} ×", cost, bare


def growth(options: argparse.Namespace) -> Iterator[Row]:
    """Each job beside the same job on a tenth of the input."""
    processes = inputs.files(options.database, "processes")
    methods = inputs.files(options.database, "lciamethods")
    makers = {
        "processes": (10 * len(processes), partial(inputs.copies, processes)),
        "exchanges in one process": (100_000, partial(inputs.inflated, processes, "exchange")),
        "factors in one method": (250_000, partial(inputs.inflated, methods, "factor")),
    }
    for number, (what, (count, make)) in enumerate(makers.items()):
        sources = [made(make, size, Path(f"{number}-{size}")) for size in (count // 10, count)]
        for command, *more in ("convert", "-o", "out.nt"), ("validate",):
            tenth, whole = (ours(command, source, *more) for source in sources)
            ratio = f"{whole.seconds / tenth.seconds / 10:.2f} × linear"
            yield f"`{command}` of {count:,} {what}, beside a tenth", ratio, whole, tenth


BENCHMARKS = {b.__name__: b for b in (convert, morph, validate, fix, pyshacl, load, start, growth)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("database", type=lambda text: Path(text).resolve(), help="an ILCD folder")
    parser.add_argument("--only", action="append", choices=BENCHMARKS)
    parser.add_argument("--repeat", type=int, default=3, help="runs to take the median of")
    parser.add_argument("--morph-kgc", metavar="PYTHON", help="a Python that has morph-kgc")
    parser.add_argument(
        "--keep-store",
        metavar="DIR",
        type=lambda text: Path(text).resolve(),
        help="where to leave the store, for pages.py",
    )
    options = parser.parse_args()
    once(sys.executable, HERE / "floor.py", options.database)  # so that the files are in memory
    print("| job | ratio | seconds | peak MB | beside: seconds | peak MB |")
    print("| --- | --- | --: | --: | --: | --: |")
    for name in options.only or BENCHMARKS:
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            for job, ratio, *costs in BENCHMARKS[name](options):
                figures = " | ".join(f"{c.seconds:.3g} | {c.megabytes:.0f}" for c in costs)
                print(f"| {job} | {ratio} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
