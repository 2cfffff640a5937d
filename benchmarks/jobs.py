"""The commands on a whole database, in floors."""

import shlex
import shutil
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from pathlib import Path

import inputs
from measure import HERE, Cost, Row, in_turn, made, median, once, ours

BULK_LOAD = (
    "import sys, pyoxigraph as ox; store = ox.Store(sys.argv[2]); "
    "store.bulk_load(path=sys.argv[1], format=ox.RdfFormat.N_QUADS); store.flush()"
)


def floor(options: Namespace) -> Cost:
    return once(sys.executable, HERE / "floor.py", options.database)


def in_floors(job: str, options: Namespace, run: Callable[[], Cost], is_long: bool = False) -> Row:
    """A long job runs once, between floors."""
    if is_long:
        before, cost, after = floor(options), run(), [floor(options), floor(options)]
        beside = median([before, *after])
    else:
        cost, beside = in_turn(options.repeat, run, partial(floor, options))
    return job, f"{cost.seconds / beside.seconds:.1f} floors", cost, beside


def writing(output: str, *arguments: object) -> Cost:
    cost = ours(*arguments, "-o", output)
    (shutil.rmtree if Path(output).is_dir() else Path.unlink)(Path(output))
    return cost


def convert(options: Namespace) -> Iterator[Row]:
    run = partial(writing, "all.nt", "convert", options.database)
    yield in_floors("`convert` to N-Triples", options, run)


def validate(options: Namespace) -> Iterator[Row]:
    yield in_floors("`validate`", options, partial(ours, "validate", options.database))


def fix(options: Namespace) -> Iterator[Row]:
    run = partial(writing, "copy", "fix", options.database)
    yield in_floors("`fix`", options, run)
    yield in_floors("`fix --unsafe`", options, partial(run, "--unsafe"), is_long=True)


def publish(options: Namespace) -> Iterator[Row]:
    run = partial(writing, "site", "publish", options.database, "--base", "https://example.org/")
    yield in_floors("`publish`", options, run, is_long=True)
    yield in_floors("`publish --lean`", options, partial(run, "--lean"), is_long=True)


def load(options: Namespace) -> Iterator[Row]:
    """Also of an edited copy. It leaves the store for the next two."""
    ours("convert", options.database, "-o", "all.nq")
    bare = once(sys.executable, "-c", BULK_LOAD, "all.nq", "bare")
    Path("all.nq").unlink()
    shutil.rmtree("bare")
    copy = made(shutil.copytree, options.database, Path(options.database.name))
    run = partial(ours, "load", copy, "--store", options.store)
    yield (row := in_floors("First `load`", options, run, is_long=True))
    yield "… beside Oxigraph's bulk load", f"{row[2].seconds / bare.seconds:.2f} ×", row[2], bare
    seeds = count()

    def reload() -> Cost:
        made(inputs.edit_ten, copy, next(seeds))
        return run()

    yield in_floors("`load` after ten files changed", options, reload)


def upgrade(options: Namespace) -> Iterator[Row]:
    if not options.earlier:
        print("upgrade: skipped, give --earlier", file=sys.stderr)
        return
    once(options.earlier, "-m", "lcigraph", "load", options.database, "--store", "earlier")
    fresh = ours("load", options.database, "--store", "fresh")
    cost = ours("query", "matches", "--store", "earlier")
    yield "An upgrade, beside a first `load`", f"{cost.seconds / fresh.seconds:.2f} ×", cost, fresh


def export(options: Namespace) -> Iterator[Row]:
    chosen = "--store", _store(options), "--collection", options.database.name
    run = partial(writing, "ilcd", "export", *chosen, "--to", "ilcd")
    yield in_floors("`export --store` to ILCD", options, run, is_long=True)


def queries(options: Namespace) -> Iterator[Row]:
    if not options.ecospold1:
        print("queries: skipped, give --ecospold1", file=sys.stderr)
        return
    ours("load", options.ecospold1, "--collection", "uslci", "--store", _store(options))
    beside = median([floor(options) for _ in range(3)])
    for line in (HERE / "queries.txt").read_text(encoding="utf-8").splitlines():
        run = partial(writing, "rows.csv", "query", *shlex.split(line), "--store", options.store)
        (cost,) = in_turn(options.repeat, run)
        yield f"`query {line}`", f"{cost.seconds / beside.seconds:.2f} floors", cost, beside


def _store(options: Namespace) -> Path:
    if not options.store.exists():
        ours("load", options.database, "--store", options.store)
    return options.store


def start(options: Namespace) -> Iterator[Row]:
    one_file = inputs.files(options.database, "processes")[0]
    bare, *costs = in_turn(
        11,
        lambda: once(sys.executable, "-c", "import lxml.etree"),
        lambda: ours("--help"),
        lambda: ours("validate", one_file),
    )
    for job, cost in zip(("`--help`", "`validate` of one file"), costs, strict=True):
        yield f"{job}, beside Python with lxml", f"{cost.seconds / bare.seconds:.1f} ×", cost, bare
