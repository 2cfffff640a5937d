"""Speed and memory on an ILCD database, as ratios of whole processes in one run.

python benchmarks/run.py DATABASE [--only NAME]...
"""

import argparse
import contextlib
import tempfile
from pathlib import Path

import footprints
import jobs
import peers
import scale

BENCHMARKS = {
    benchmark.__name__: benchmark
    for benchmark in (
        *(jobs.convert, jobs.validate, jobs.fix, jobs.load, jobs.export, jobs.queries),
        *(jobs.upgrade, jobs.publish, jobs.start, scale.memory, scale.growth),
        *(footprints.from_files, footprints.brightway, footprints.stores),
        footprints.like_ecoinvent,
        *(peers.bw2io, peers.xmlschema, peers.morph, peers.pyshacl),
    )
}
PATHS = {
    "--ecospold1": "USLCI in EcoSpold 1, which the queries see beside TianGong",
    "--ecospold2": "a zip of EcoSpold 2 files",
    "--process-schema": "ILCD_ProcessDataSet.xsd",
    "--earlier": "a Python that has an earlier lcigraph, to compare with",
    "--olca": "USLCI as an openLCA zip",
    "--olca-method": "an openLCA zip of a method for it",
    "--bw2io": "a Python that has bw2io and bw2calc",
    "--xmlschema": "a Python that has xmlschema",
    "--morph-kgc": "a Python that has morph-kgc",
    "--keep-store": "a new folder in which to leave the store, for pages.py",
}


def absolute(text: str) -> Path:
    return Path(text).absolute()  # not resolved, since an environment's Python is a link


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("database", type=lambda text: Path(text).resolve(), help="an ILCD folder")
    parser.add_argument("--only", action="append", choices=BENCHMARKS)
    parser.add_argument("--repeat", type=int, default=3, help="runs to take the median of")
    parser.add_argument("--olca-category", metavar="ID", help="one category of --olca-method")
    for flag, meaning in PATHS.items():
        parser.add_argument(flag, metavar="PATH", type=absolute, help=meaning)
    options = parser.parse_args()
    if options.keep_store and options.keep_store.exists():
        parser.error(f"{options.keep_store} is there already")
    jobs.floor(options)  # so that the files are in memory
    print("| job | ratio | seconds | peak MB | beside: seconds | peak MB |")
    print("| --- | --- | --: | --: | --: | --: |")
    with tempfile.TemporaryDirectory() as lasting:
        options.store = options.keep_store or Path(lasting, "store")
        for name in (name for name in BENCHMARKS if name in (options.only or BENCHMARKS)):
            with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
                for job, ratio, *costs in BENCHMARKS[name](options):
                    figures = " | ".join(f"{c.seconds:.3g} | {c.megabytes:.0f}" for c in costs)
                    print(f"| {job} | {ratio} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
