"""What each speed trick of the lifter saves: `convert` without it, beside `convert` with all.

    python benchmarks/tricks.py INPUT [TRICK...]

Each run is one process, timed by its processor time, between two runs with every trick.
"""

import resource
import subprocess
import sys
import tempfile

# For each, the statement that turns it off.
TRICKS = {
    "lookalikes": "lcigraph.lift.lifters.similar_files.MAX_FILE_BYTES = 0",
    "streaming": "batch._group = lambda *a, lazy=batch._group: list(lazy(*a))",
    "encoded-values": "lcigraph.model.fields._REMEMBERED_VALUES = 0",
    "rare-collections": "batch._COLLECTION_THRESHOLD = 700",
    "small-reads": "lcigraph.read.documents._SMALL_FILE_BYTES = 2**40",
}
_PROGRAM = """
import lcigraph.cli
from lcigraph.run import batch
{}
lcigraph.cli.main()
"""


def seconds(source: str, turn_off: str = "") -> float:
    def used() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    with tempfile.TemporaryDirectory() as folder:
        program = [sys.executable, "-c", _PROGRAM.format(turn_off)]
        start = used()
        command = [*program, "convert", source, "-o", f"{folder}/out.nq", "--jobs", "1"]
        subprocess.run(command, check=True, capture_output=True)
        return used() - start


if __name__ == "__main__":
    source, *chosen = sys.argv[1:]
    before = seconds(source)
    for name in chosen or TRICKS:
        without, after = seconds(source, TRICKS[name]), seconds(source)
        print(f"{name:18}{2 * without / (before + after):.2f}", flush=True)
        before = after
