"""Users' text stays text in every format."""

import base64
import csv
import io
import json
import re
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt

from relicli.report.inert import for_markdown
from tests.conftest import write

NAME = "=SUM(A1) [red]<script>|$x^$\x1b[2J"
SHOWN = NAME.replace("\x1b", r"\x1b")


@pytest.fixture
def criterion():
    document = {"command": "bound", "name": NAME, "components": {NAME: "1/2", "b": 9}}
    return write("a.json", json.dumps(document | {"require": 0.9}))


def test_table(run, criterion):
    text = run("bound", criterion).out
    assert SHOWN in text
    assert "\x1b" not in text


def test_messages(run):
    run("n0 -R", NAME).assert_refused(SHOWN)


def test_json_keeps_the_name_as_it_is(run, criterion):
    assert run("bound --format json", criterion).json["rows"][0]["limiting"] == NAME


def test_csv(run, criterion):
    (row,) = csv.DictReader(io.StringIO(run("bound --format csv", criterion).out))
    assert row["limiting"] == f"'{SHOWN}"


def test_markdown(run, criterion):
    text = run("check --format markdown", criterion).out
    assert r"=SUM(A1) \[red\]&lt;script&gt;\|\$x^\$\\x1b\[2J" in text
    assert not re.search(r"<|\x1b|\[red]", text)


@pytest.mark.parametrize(
    ("name", "live"),
    [
        ("1. pump", ""),
        ("12) pump", ""),
        ("- pump", ""),
        ("+ pump", ""),
        ("---", ""),
        ("https://example.com/a_*b*", "https://example.com/a_*b*"),
        ("see (WWW.example.com)", "WWW.example.com"),
        ("ask @user, `now`", "@user"),
        ("a@example.com|b", "a@example.com"),
        ("`@team/all`", "@team/all"),
        ("fixes #12", "#12"),
        (":fire: test::a::b", ":fire:"),
    ],
)
def test_markdown_makes_no_list_link_or_mention_of_a_name(name, live):
    """GitHub leaves only code alone."""
    blocks = MarkdownIt().parse(for_markdown(name))
    assert [block.type for block in blocks] == ["paragraph_open", "inline", "paragraph_close"]
    parts = blocks[1].children
    assert "".join(part.content for part in parts) == name
    assert "".join(part.content for part in parts if part.type != "text") == live


def test_junit(run, criterion):
    root = ElementTree.fromstring(run("check --format junit", criterion).out)
    assert root.find(".//testcase").get("name") == SHOWN


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(Path(path).read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for key, value in attributes if key in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.mark.slow
def test_html_and_its_plots(run, criterion):
    assert run("check --report r.html", criterion).status == 1
    page = Page("r.html")
    assert SHOWN in page.text
    assert "script" not in page.tags
    (image,) = [link for link in page.links if link.startswith("data:")]
    svg = ElementTree.fromstring(base64.b64decode(image.partition(",")[2]))
    assert svg.find(".//{*}script") is None


@pytest.mark.slow
def test_a_plot_does_not_take_a_name_for_mathematics(run, criterion):
    """As mathematics, $x^$ is an error. An SVG holds each of its texts in a comment."""
    assert run("bound --plot a.svg", criterion).status == 1
    assert "|$x^$" in Path("a.svg").read_text("utf-8")
