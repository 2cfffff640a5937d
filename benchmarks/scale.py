"""How time and memory grow: each job beside the same job on a tenth of the input."""

from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import generated
import inputs
from measure import HERE, Cost, Row, made, median, ours

PROCESSES = 5000


def _beside_a_tenth(job: str, tenth: Cost, whole: Cost) -> Row:
    return job, f"{whole.seconds / tenth.seconds / 10:.2f} × linear", whole, tenth


def growth(options: Namespace) -> Iterator[Row]:
    def costs(count: int) -> dict[str, Cost]:
        folder = made(inputs.grown, options.database, PROCESSES // 10, count, Path(f"{count}"))
        store = "--store", f"store-{count}"
        method = inputs.files(folder, "lciamethods")[0].stem
        impacts = "query", "impacts", "-p", f"method={method}", *store, "-o", "rows.csv"

        def reload(seed: int) -> Cost:
            made(inputs.edit_ten, folder, seed, PROCESSES // 10)  # the same files at both sizes
            return ours("load", folder, *store)

        return {
            "`convert`": ours("convert", folder, "-o", "out.nt"),
            "`validate`": ours("validate", folder),
            "`load`": ours("load", folder, *store),
            "`impacts`": median([ours(*impacts) for _ in range(options.repeat)]),
            "A reload": median(list(map(reload, range(options.repeat)))),
        }

    tenth, whole = costs(PROCESSES // 10), costs(PROCESSES)
    for job in whole:
        yield _beside_a_tenth(f"{job} of {PROCESSES:,} processes", tenth[job], whole[job])


def memory(options: Namespace) -> Iterator[Row]:
    processes = inputs.files(options.database, "processes")
    methods = inputs.files(options.database, "lciamethods")
    for originals, part, count, what in (
        (processes, "exchange", 100_000, "exchanges in one process"),
        (methods, "factor", 250_000, "factors in one method"),
    ):
        sizes = count // 10, count
        sources = [made(inputs.inflated, originals, part, n, Path(f"{part}{n}")) for n in sizes]
        for command, *more in ("convert", "-o", "out.nt"), ("validate",):
            costs = (ours(command, source, *more) for source in sources)
            yield _beside_a_tenth(f"`{command}` of {count:,} {what}", *costs)
    example = HERE.parent / "examples" / "ecospold1-method" / "climate.xml"
    for name, make in (
        ("openLCA", generated.large_method),
        ("EcoSpold 1", partial(inputs.inflated, [example], "exchange")),
    ):
        sources = [made(make, count, Path(f"{name} {count}")) for count in (25_000, 250_000)]
        costs = (ours("convert", source, "-o", "out.nt") for source in sources)
        yield _beside_a_tenth(f"`convert` of 250,000 factors in {name}", *costs)
    large = made(inputs.inflated, processes, "exchange", 2000, Path("large.xml"))
    folders = [made(inputs.copies, [large], count, Path(f"large{count}")) for count in (5, 50)]
    costs = (ours("load", folder, "--store", f"{folder}-store") for folder in folders)
    yield _beside_a_tenth("`load` of 50 processes with 2,000 exchanges each", *costs)
