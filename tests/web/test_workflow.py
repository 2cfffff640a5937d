"""The commands of the example workflow, in a shell as GitHub runs them."""

import os
import shlex
import shutil
import subprocess
import sys

import pytest
import yaml

from sites import BREAD, crawl
from support import EXAMPLE, ROOT

WORKFLOW = yaml.safe_load((ROOT / "examples" / "github-pages.yml").read_text("utf-8"))


def run(job, folder, **settings):
    if not shutil.which("bash"):
        pytest.skip("needs bash")
    steps = (step.get("run", "") for step in WORKFLOW["jobs"][job]["steps"])
    (command,) = (step for step in steps if step.startswith("lcigraph "))
    script = f"{shlex.quote(sys.executable)} -m {command}"
    environment = os.environ | WORKFLOW["env"] | settings
    return subprocess.run(["bash", "-ec", script], cwd=folder, env=environment).returncode


def test_a_sound_database_is_published(tmp_path):
    shutil.copytree(EXAMPLE, tmp_path / "data")
    base = "https://owner.example/repository"
    assert run("validate", tmp_path) == 0
    assert run("publish", tmp_path, BASE=base, RUNNER_TEMP=str(tmp_path)) == 0
    pages, broken = crawl(tmp_path / "site")
    assert broken == []
    assert f"my-database/process/{BREAD}/01.00.000/index.html" in pages
    assert f"{base}/my-database/" in (tmp_path / "site" / "sitemap.xml").read_text("utf-8")


def test_a_faulty_one_is_not(tmp_path):
    shutil.copytree(ROOT / "examples" / "faulty", tmp_path / "data")
    assert run("validate", tmp_path) == 1
    assert WORKFLOW["jobs"]["publish"]["needs"] == "validate"
