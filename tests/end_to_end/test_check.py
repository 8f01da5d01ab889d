from xml.etree import ElementTree

import pytest

import relicli
from tests.conftest import SAMPLES, installed, write
from tests.report.test_inert import Page

ACCEPT = "command: bound\ntests: 28\nrequire: 0.92\n"
CONTINUE = ACCEPT.replace("28", "27")
ADJUST = ACCEPT + "failures: 1\n"
PLAN = "command: n0\nreliability: 0.92\n"


@pytest.mark.parametrize(
    ("documents", "status"),
    [([ACCEPT, PLAN], 0), ([CONTINUE, ACCEPT], 3), ([ACCEPT, ADJUST, CONTINUE], 1)],
)
def test_the_worst_verdict_is_the_status(documents, status):
    assert installed("check", write("a.yaml", "---\n".join(documents))).status == status


def test_each_row_is_the_commands_own_object():
    write("gate/deep/b.yml", "name: Link\n" + ADJUST)
    write("gate/a.json", '{"command": "n0", "mtbf": 5}')
    write("gate/old_output.json", installed("bound gate/deep/b.yml --format json").out)
    found = installed("check gate gate/a.json --format json").json
    assert found["verdict"] == "adjust"
    assert found["rows"] == [
        {"name": "a", "file": "gate/a.json"} | relicli.n0("gate/a.json").to_dict(),
        {"name": "Link", "file": "gate/deep/b.yml"} | relicli.bound("gate/deep/b.yml").to_dict(),
    ]


def test_junit_fails_whatever_is_not_accepted():
    file = write("a.yaml", "---\n".join([ACCEPT, CONTINUE, ADJUST, PLAN]))
    suite = ElementTree.fromstring(installed("check --format junit", file).out)[0]
    assert [(case[0].tag, case[0].get("type")) for case in suite] == [
        ("system-out", None),
        ("failure", "continue"),
        ("failure", "adjust"),
        ("skipped", None),
    ]
    assert [suite.get(total) for total in ("tests", "failures", "skipped")] == ["4", "2", "1"]


def test_markdown_names_what_is_not_met():
    write("good.yaml", ACCEPT)
    text = installed("check --format markdown good.yaml", write("link.yaml", ADJUST)).out
    assert "**ADJUST: 1 of 2 criteria met. Not met: link.**" in text


def test_all_input_errors_come_together():
    write("gate/a.yaml", ACCEPT + "confidense: 1\n---\ntests: 5\n")
    write("gate/b.yaml", "command: [")
    write("gate/c.yaml", ACCEPT)
    write("gate/d.json", '{"comand": "bound", "require": 0.9}')
    installed("check gate none.yaml").assert_refused(
        "a.yaml, line 4",
        "a.yaml, line 6: command is missing",
        "b.yaml",
        "d.json",
        "none.yaml does not exist",
    )


def test_a_gate_must_be_able_to_fail(tmp_path):
    installed("check", tmp_path).assert_refused("holds no .yaml")
    installed("check", write("a.yaml", PLAN)).assert_refused("could never fail")


def test_a_file_cannot_run_a_program(tmp_path):
    file = write("a.yaml", "command: trial\nreliability: 0.5\nprogram: [touch, ran]\n")
    installed("check", file).assert_refused("'trial' is unknown")
    assert not (tmp_path / "ran").exists()


def test_the_report_is_one_page_with_all_that_a_sign_off_needs():
    rows = installed("check --report r.html --format json", SAMPLES).json["rows"]
    page = Page("r.html")
    assert f"relicli {relicli.__version__}" in page.text
    for row in rows:
        assert all(text in page.text for text in (row["name"], row["answer"], *row["notes"]))
    assert "weibull (shape 2, scale 63.2456 h)" in page.text
    assert sum(link.startswith("data:image/") for link in page.links) == len(rows) == 12
    assert all(link.startswith(("data:", "#")) for link in page.links)
