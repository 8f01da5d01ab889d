"""The pages of the manual, and a shell to type their examples in."""

import os
import re
import subprocess
from pathlib import Path

from tests.conftest import ROOT, SCRIPT

PAGES = {path.name: path for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
TEXTS = {name: path.read_text("utf-8") for name, path in PAGES.items()}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", TEXTS[page], re.M | re.S)


def shell(script, **environment):
    return subprocess.run(
        ["bash", "-c", script],
        env=os.environ | {"PATH": f"{Path(SCRIPT).parent}:{os.environ['PATH']}"} | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
