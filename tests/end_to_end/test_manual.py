"""The manual's examples are run, and must give what they show. `...` stands for lines left out."""

import doctest
import re
from pathlib import Path

import pytest

from relicli.commands import ANALYSES, load, trial
from relicli.inputs.node import OPTIONS
from tests.conftest import SAMPLES, reference, write
from tests.end_to_end.manual import PAGES, TEXTS, blocks, shell

COMMANDS = (*ANALYSES, "trial", "check")


@pytest.fixture(autouse=True)
def _beside_the_samples(_in_a_scratch_folder):
    Path("sample_inputs").symlink_to(SAMPLES)


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")])
def test_commands_print_what_is_shown(page):
    text = "".join(blocks(page, "console"))
    examples = re.findall(r"^\$ (.*\n(?:> .*\n)*)((?:(?!\$ ).*\n)*)", text, re.M)
    assert examples
    for script, shown in examples:
        printed = shell(script.replace("\n> ", "\n"), PYTHONUTF8="1").stdout
        if not doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS):
            assert printed == shown, script


def test_the_python_examples():
    found = doctest.testfile(
        str(PAGES["python.md"]), module_relative=False, optionflags=doctest.ELLIPSIS
    )
    assert (found.failed, found.attempted > 0) == (0, True)


def test_readiness_by_its_parts(run):
    (text,) = blocks("readiness.md", "yaml")
    assert float(run("readiness --get readiness", write("a.yaml", text)).out) == reference(
        "0.932608"
    )


def pages_about(command):
    """Those that bear its name, and those on a topic whose examples run it."""
    for name, text in TEXTS.items():
        is_topic = not name.startswith(("README", *COMMANDS))
        if name.startswith(command) or (is_topic and f"$ relicli {command} " in text):
            yield text


@pytest.mark.parametrize("command", [*ANALYSES, "trial"])
def test_the_pages_about_a_command_name_every_input(command):
    named = set(re.findall(r"(?:`|--)(\w[\w-]*)", "".join(pages_about(command))))
    fields = trial.FIELDS if command == "trial" else load(command).fields
    spellings = {f.name: {f.name, OPTIONS.spell(f.name).removeprefix("--")} for f in fields}
    assert [name for name, either in spellings.items() if not either & named] == []


@pytest.mark.parametrize("page", PAGES)
def test_every_link_leads_somewhere(page):
    for file, anchor in re.findall(r"(?<!!)\[[^]]*\]\((?!https?:)([^)#]*)#?([^)]*)\)", TEXTS[page]):
        target = PAGES[page].parent / (file or page)
        assert target.exists()
        if anchor:
            titles = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8").lower())
            assert anchor in [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles]


def test_every_picture_is_there():
    pictures = [
        PAGES[page].parent / file
        for page, text in TEXTS.items()
        for file in re.findall(r"!\[[^]]*\]\(([^)]*)\)", text)
    ]
    assert [path.name for path in pictures if not path.exists()] == []
