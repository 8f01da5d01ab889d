"""The package keeps its layers, and can be extended as docs/architecture.md shows."""

import ast
import math
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.conftest import ROOT, write


def test_the_core_imports_nothing_of_input_or_output():
    imported = set()
    for path in (ROOT / "relicli/core").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                imported.add(node.module)
            elif isinstance(node, ast.Import):
                imported.update(name.name for name in node.names)
    outside = {name.split(".")[0] for name in imported if not name.startswith("relicli.core")}
    assert outside - sys.stdlib_module_names == {"numpy", "scipy"}


@pytest.mark.slow
def test_a_new_kind_of_plan_takes_two_files_and_a_line():
    shutil.copytree(ROOT / "relicli", "relicli")
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    files = re.findall(r"^```python\n# (\S+)\n(.*?)^```", page, re.M | re.S)
    assert len(files) == 2
    for name, code in files:
        write(name, code)
    command = Path("relicli/commands/n0/__init__.py")
    before, after = command.read_text().split("QUESTIONS = (\n")
    listed = after.replace("\n)\n", "\n    LogLogisticPlan,\n)\n", 1)
    command.write_text(f"{before}from .log_logistic import LogLogisticPlan\nQUESTIONS = ({listed}")
    line = "-m relicli n0 -R 0.9 --slope 2 --mission 1 --test-time 2 --get tests --plot a.svg"
    units = int(subprocess.check_output([sys.executable, *line.split()]))
    assert units == math.ceil(math.log(10) / math.log(1 + 4 / 9))  # odds of 1/9, four times over
    assert Path("a.svg").exists()


def test_every_file_that_the_page_names_is_there():
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    named = set(re.findall(r"`([\w/]+\.py)`", page))
    assert len(named) > 20
    assert [name for name in named if not (ROOT / "relicli" / name).is_file()] == []
