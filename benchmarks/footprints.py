"""From files to footprints, and loading: each job beside an earlier release, and beside others."""

import csv
import math
import shutil
import statistics
import sys
import time
from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import brightway_input
import generated
import inputs
from measure import HERE, Cost, Row, in_turn, is_given, made, once, ours, serving
from pages import get

_PROCESSES = 25_000
_REQUESTS = 50


def _beside(job: str, cost: Cost, other: Cost) -> Row:
    return job, f"{cost.seconds / other.seconds:.2f} ×", cost, other


def _earlier(options: Namespace, *arguments: object) -> Cost:
    return once(options.earlier, "-m", "lcigraph", *arguments)


def from_files(options: Namespace) -> Iterator[Row]:
    if not is_given(options, "earlier", "olca", "olca_method", "olca_category"):
        return
    climate = inputs.climate_method(options.database).stem
    for name, data, method, chosen in (
        ("the openLCA zips", (options.olca, options.olca_method), options.olca_category, ()),
        ("the ILCD folder", (options.database,), climate, ("--method", climate)),
    ):
        impacts = "query", "impacts", *data, "-p", f"method={method}", "-o", "rows.csv"
        before, calculated, queried = in_turn(
            options.repeat,
            partial(_earlier, options, *impacts),
            partial(ours, "calculate", *data, *chosen, "-o", "rows.csv"),
            partial(ours, *impacts),
        )
        yield _beside(f"`calculate` from {name}, beside the earlier `impacts`", calculated, before)
        yield _beside(f"`query impacts` from {name}, beside the earlier", queried, before)


def brightway(options: Namespace) -> Iterator[Row]:
    if not is_given(options, "bw2io", "olca", "olca_method"):
        return
    sources = {"database.zip": options.olca, "method.zip": options.olca_method}
    zips = [made(brightway_input.rewritten, source, Path(name)) for name, source in sources.items()]
    cost, peer = in_turn(
        options.repeat,
        partial(ours, "calculate", *zips, "-o", "ours.csv"),
        partial(once, options.bw2io, HERE / "brightway.py", *zips, "theirs.csv"),
    )
    own, theirs = _values("ours.csv"), _values("theirs.csv")
    same = sum(math.isclose(own[key], theirs[key], rel_tol=1e-4, abs_tol=1e-9) for key in own)
    yield _beside(f"`calculate` beside Brightway: {same} of {len(own)} results agree", cost, peer)


def _values(path: str) -> dict[tuple[str, str], float]:
    with open(path, newline="", encoding="utf-8-sig") as stream:
        rows = csv.DictReader(stream)
        return {(row["process_id"], row["method"]): float(row["value"]) for row in rows}


def _disk(store: str) -> int:
    return sum(path.stat().st_size for path in Path(store).rglob("*") if path.is_file())


def stores(options: Namespace) -> Iterator[Row]:
    if not is_given(options, "earlier", "olca"):
        return
    before = _earlier(options, "load", options.olca, "--store", "earlier")
    alone = ours("load", options.olca, "--store", "alone")
    job = f"`load` of the openLCA zip, in {_disk('alone') / _disk('earlier'):.2f} of the disk"
    yield _beside(f"{job}, beside the earlier", alone, before)
    shutil.rmtree("earlier")
    before = _earlier(options, "load", options.database, "--store", "earlier")
    cost = ours("load", options.database, "--store", "both")
    yield _beside("`load` of the ILCD folder, beside the earlier", cost, before)
    method, output = inputs.climate_method(options.database).stem, ("-o", "rows.csv")
    impacts = "query", "impacts", "-p", f"method={method}", "--store", "earlier", *output
    costs = in_turn(
        options.repeat,
        partial(ours, "calculate", "--method", method, "--store", "both", *output),
        partial(_earlier, options, *impacts),
    )
    yield _beside("`calculate` from that store, beside the earlier `impacts`", *costs)
    cost = ours("load", options.olca, "--store", "both")
    yield _beside("`load` of the zip into that store, beside a new one", cost, alone)


def _scipy_seconds(store: Path) -> tuple[float, float]:
    """To factorise and solve for all methods, in the quickest order known; and for one solve."""
    import numpy as np
    from scipy.sparse.linalg import splu

    import lcigraph

    matrices = lcigraph.calculate(lcigraph.Store(store)).matrices
    direct = (matrices.characterisation @ matrices.biosphere).toarray().T
    start = time.perf_counter()
    order = {"permc_spec": "MMD_AT_PLUS_A", "options": {"SymmetricMode": True}}
    factors = splu(matrices.technosphere.tocsc(), diag_pivot_thresh=0, **order)
    factors.solve(direct, "T")
    solved = time.perf_counter()
    for _ in range(_REQUESTS):
        factors.solve(np.ones(len(direct)))
    return solved - start, (time.perf_counter() - solved) / _REQUESTS


def _seconds_for_one_more(store: Path) -> float:
    """The median for another process in another amount, once the server has calculated."""
    seconds = []
    with serving("--store", store, "--jobs", 1) as connection:
        for number in range(_REQUESTS + 1):
            process = f"/process/{generated.id_of('Process', number)}"
            start = time.perf_counter()
            status, body = get(connection, f"{process}.footprint.json?show=results&amount=2+t")
            seconds.append(time.perf_counter() - start)
            if status != 200:
                sys.exit(f"serve answered {status}: {body!r}")
    return statistics.median(seconds[1:])


def like_ecoinvent(options: Namespace) -> Iterator[Row]:
    def costs(count: int) -> dict[str, Cost]:
        package = made(generated.linked_database, count, Path(f"generated{count}.zip"))
        store = "--store", package.with_suffix(".store")
        return {
            "`load`": ours("load", package, *store),
            "`calculate`": ours("calculate", *store, "-o", "rows.csv"),
        }

    tenth, whole = costs(_PROCESSES // 10), costs(_PROCESSES)
    for job, cost in whole.items():
        growth = f"{cost.seconds / tenth[job].seconds / 10:.2f} × linear"
        yield f"{job} of {_PROCESSES:,} generated processes", growth, cost, tenth[job]
    store = Path(f"generated{_PROCESSES}.store")
    for_all, for_one = (Cost(seconds, 0) for seconds in made(_scipy_seconds, store))
    yield _beside("… `calculate`, beside SciPy alone", whole["`calculate`"], for_all)
    one_more = Cost(_seconds_for_one_more(store), 0)
    yield _beside("One more result in `serve`, beside one solve", one_more, for_one)
