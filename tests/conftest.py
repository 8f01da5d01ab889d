import json
import os
import re
import shlex
import signal
import subprocess
import sysconfig
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from relicli import cli
from tests import advice

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "sample_inputs"
EACH_SAMPLE = pytest.mark.parametrize(
    "sample", sorted(SAMPLES.glob("*.yaml")), ids=lambda path: path.stem
)
SCRIPT = str(Path(sysconfig.get_path("scripts"), "relicli"))

# A shell's background job ignores SIGINT, and the commands that the tests interrupt would too.
if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)

# Seeded, so that a run never depends on luck. HYPOTHESIS_PROFILE=long searches afresh, and further.
_COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", derandomize=True, max_examples=40, **_COMMON)
settings.register_profile("long", max_examples=1500, **_COMMON)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=lambda word: pytest.fail(f"{word} in JSON"))

    @property
    def prose(self):
        """The output with its line breaks undone."""
        return " ".join(self.out.split())

    def assert_refused(self, *words):
        assert (self.status, self.out) == (2, ""), self
        assert "Traceback" not in self.err
        for word in words:
            assert word in self.err


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("COLUMNS", "NO_COLOR", "FORCE_COLOR"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def run(capsys):
    """The command line, in this process. A refusal's advice is tried as well."""

    def once(words):
        return Outcome(cli.run(words), *capsys.readouterr())

    def run(line, *more):
        words = [*shlex.split(line), *map(str, more)]
        outcome = once(words)
        if outcome.status == 2 and "--debug" not in words:
            advice.follow(words, outcome.err, lambda typed: once(typed).err)
        return outcome

    return run


def command_of(sample):
    return re.search(r"command: (\S+)", sample.read_text())[1]


def installed(line, *more, **settings):
    """The installed command, in a process of its own."""
    command = [SCRIPT, *shlex.split(line), *map(str, more)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, **settings)
    return Outcome(done.returncode, done.stdout, done.stderr)


def write(name, content):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def reference(value):
    """A published reference, given as text: it is right to the half of its last digit."""
    last_digit = 10.0 ** Decimal(value).as_tuple().exponent
    return pytest.approx(float(value), rel=0, abs=0.6 * last_digit)
