"""Ctrl-C while things start. The signal is sent from inside, so that it always comes in time."""

import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

DURING_AN_IMPORT = """
import signal, sys

class Finder:
    def find_spec(self, name, *more):
        if name == {module!r}:
            signal.raise_signal(signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
sys.meta_path.insert(0, Finder())
from lcigraph.cli import main
main()
"""
WHILE_A_WORKER_STARTS = """
import os, signal
from lcigraph.workers import Pool

signal.signal(signal.SIGINT, signal.default_int_handler)
if __name__ == "__main__":
    pool = Pool(2, int)
    print(*pool.map(max, [1, 2]))
    pool.close()
else:
    os.kill(os.getpid(), signal.SIGINT)
"""


def run(folder, script, *arguments):
    (folder / "script.py").write_text(script)
    command = [sys.executable, "script.py", *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    return done.returncode, done.stdout, done.stderr.strip()


@pytest.mark.parametrize("module", ["typer", "lcigraph.cli.site", "lxml"])
def test_the_command_ends_quietly(tmp_path, module):
    script = DURING_AN_IMPORT.format(module=module)
    assert run(tmp_path, script, "validate", ".") == (130, "", "")


def test_a_worker_leaves_it_to_the_main_process(tmp_path):
    assert run(tmp_path, WHILE_A_WORKER_STARTS) == (0, "1 2\n", "")
