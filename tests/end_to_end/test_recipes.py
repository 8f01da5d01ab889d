"""The steps of each recipe are run as they are written."""

import os
import re
import shutil
from pathlib import Path

import pytest
import yaml

from tests.conftest import ROOT, write
from tests.end_to_end.manual import TEXTS, blocks, shell


def steps_of(workflow):
    (job,) = yaml.safe_load(workflow)["jobs"].values()
    return job["steps"]


@pytest.mark.slow
@pytest.mark.parametrize(("failures", "verdict"), [(1, "ACCEPT"), (5, "ADJUST")])
def test_the_ci_job(failures, verdict):
    criterion, workflow, _ = blocks("recipes.md", "yaml")
    for name in ("relicli", "tests", "sample_inputs"):
        shutil.copytree(ROOT / name, f"tools/relicli/{name}")
    shutil.copy(ROOT / "pyproject.toml", "tools/relicli")
    write("criteria/link.yaml", criterion)
    write(
        "tests/test_link.py",
        "import pytest\n@pytest.mark.parametrize('n', range(50))\n"
        f"def test_link_comes_up(n): assert n >= {failures}",
    )
    _install, tests, gate = (step["run"] for step in steps_of(workflow) if "run" in step)
    assert shell(tests).returncode == 0
    assert Path("results.xml").read_text().count("<testcase") == 50
    assert shell(gate, GITHUB_STEP_SUMMARY="summary.md").returncode == (verdict == "ADJUST")
    assert f"**{verdict}" in Path("summary.md").read_text("utf-8")
    assert Path("report.html").exists()


@pytest.mark.slow
def test_the_nightly_gate():
    """Each job has a new folder, and only what the cache steps name is carried between them."""
    *_, restore, guard, runs, save = steps_of(blocks("recipes.md", "yaml")[2])
    assert save["if"] == "always()"
    assert restore["with"]["key"].startswith(restore["with"]["restore-keys"])
    cached, statuses = None, []
    for night in range(7):
        os.chmod(write(f"{night}/switch-over", "#!/bin/sh\ntest $RELICLI_RUN != 30"), 0o755)
        if cached:
            shutil.copy(cached, Path(str(night), restore["with"]["path"]))
        steps = f"cd {night}; ({guard['run']}) && {runs['run']}"
        done = shell(steps, GITHUB_STEP_SUMMARY="summary.md", START="" if night else "true")
        statuses.append(done.returncode)
        cached = Path(str(night), save["with"]["path"])
    assert statuses == [3, 3, 3, 3, 3, 0, 0]
    assert "118 of 119 runs passed" in Path("6/summary.md").read_text("utf-8")
    cached.unlink()  # as after a restore that failed
    assert shell(steps, GITHUB_STEP_SUMMARY="summary.md", START="").returncode == 1
    assert not cached.exists()


@pytest.mark.slow
def test_the_crontab_line():
    (line,) = blocks("recipes.md", "crontab")
    os.chmod(write("switch-over", "#!/bin/sh\n"), 0o755)
    statuses = [shell(line.partition("&&")[2]).returncode for _ in range(4)]
    assert statuses == [3, 3, 0, 0]
    assert "59 runs in a row passed" in Path("latest.txt").read_text("utf-8")
    (judging,) = re.findall(r"`(relicli bound --log link.csv .*)`", TEXTS["recipes.md"])
    assert shell(judging).returncode == 0
