"""Whatever stops a run, it ends cleanly and an earlier output stays whole."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from documents import exchange, process, saved
from support import EXAMPLE

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs signals and /proc")


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    folder = tmp_path_factory.mktemp("database")
    exchanges = "".join(exchange(n, "x", "<meanAmount>1</meanAmount>") for n in range(50))
    for number in range(600):
        saved(folder, process(exchanges=exchanges, uuid=f"id-{number}"), f"{number}.xml")
    return folder


def start(tmp_path, *arguments, **options):
    (tmp_path / "scratch").mkdir()
    return subprocess.Popen(
        [sys.executable, "-m", "lcigraph", *map(str, arguments)],
        stderr=subprocess.PIPE,
        text=True,
        env=os.environ | {"TMPDIR": str(tmp_path / "scratch")},
        start_new_session=True,
        **options,
    )


def converting(tmp_path, database, **options):
    earlier = saved(tmp_path, "earlier", "out/graph.nt")
    return start(tmp_path, "convert", database, "-o", earlier, "--jobs", 2, **options)


def workers_once_busy(tmp_path, run):
    while not any(path.stat().st_size for path in (tmp_path / "out").glob(".*.part")):
        assert run.poll() is None
        time.sleep(0.01)
    threads = Path(f"/proc/{run.pid}/task").iterdir()
    children = [pid for thread in threads for pid in (thread / "children").read_text().split()]
    return [
        int(pid) for pid in children if "spawn_main" in Path(f"/proc/{pid}/cmdline").read_text()
    ]


def ending(tmp_path, run):
    """Workers hold the pipe too, so this also waits for them to be gone."""
    message = run.communicate(timeout=120)[1]
    assert "Traceback" not in message
    assert [path.read_text() for path in (tmp_path / "out").iterdir()] == ["earlier"]
    assert not list((tmp_path / "scratch").iterdir())
    return run.returncode, message


def test_a_killed_worker(tmp_path, database):
    run = converting(tmp_path, database)
    os.kill(workers_once_busy(tmp_path, run)[0], signal.SIGKILL)
    status, message = ending(tmp_path, run)
    assert status == 2
    assert "a worker process ended" in message


def test_control_c(tmp_path, database):
    default = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    run = converting(tmp_path, database, **default)
    workers_once_busy(tmp_path, run)
    os.killpg(run.pid, signal.SIGINT)
    assert ending(tmp_path, run)[0] == 130


def test_termination(tmp_path, database):
    run = converting(tmp_path, database)
    workers_once_busy(tmp_path, run)
    run.terminate()
    assert ending(tmp_path, run)[0] == 143


# Too little for the catalog, for a worker's piece, and for the output.
@pytest.mark.parametrize("room", [2**13, 2**20, 2**23])
def test_no_room_on_the_disk(tmp_path, database, room, monkeypatch):
    import resource

    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")  # or Python leaves a cut .pyc behind
    limit = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))}
    status, message = ending(tmp_path, converting(tmp_path, database, **limit))
    assert status == 2
    assert "cannot write" in message


@pytest.mark.parametrize("command", [["query", "exchanges"], ["validate", "--format", "json"]])
def test_a_closed_pipe(tmp_path, command):
    run = start(tmp_path, *command, EXAMPLE, stdout=subprocess.PIPE)
    run.stdout.close()
    message = run.stderr.read()
    assert "Traceback" not in message
    assert "Broken" not in message
    assert run.wait() != 2
