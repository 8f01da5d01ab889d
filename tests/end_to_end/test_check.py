import csv
import hashlib
import io
import math
import re
from xml.etree import ElementTree

import pytest
import yaml

import relicli
from relicli.commands import example
from tests.conftest import ROOT, SAMPLES, write
from tests.report.test_inert import Page

ACCEPT = "command: bound\ntests: 28\nrequire: 0.92\n"
CONTINUE = ACCEPT.replace("28", "27")
ADJUST = ACCEPT + "failures: 1\n"
PLAN = "command: n0\nreliability: 0.92\n"


@pytest.mark.parametrize(
    ("documents", "status"),
    [([ACCEPT, PLAN], 0), ([CONTINUE, ACCEPT], 3), ([ACCEPT, ADJUST, CONTINUE], 1)],
)
def test_the_worst_verdict_is_the_status(run, documents, status):
    assert run("check", write("a.yaml", "---\n".join(documents))).status == status


def test_each_row_is_the_commands_own_object(run):
    write("gate/deep/b.yml", "name: Link\n" + ADJUST)
    write("gate/a.json", '{"command": "n0", "mtbf": 5}')
    write("gate/old_output.json", run("bound gate/deep/b.yml --format json").out)
    found = run("check gate gate/a.json --format json").json
    assert found["verdict"] == "adjust"
    flat = [
        {key: row.pop(key) for key in ("figure", "value", "must_be", "required")}
        for row in found["rows"]
    ]
    assert flat == [dict.fromkeys(flat[0]), found["rows"][1]["judged"]]
    assert found["rows"] == [
        {"name": "a", "file": "gate/a.json"} | relicli.n0("gate/a.json").to_dict(),
        {"name": "Link", "file": "gate/deep/b.yml"} | relicli.bound("gate/deep/b.yml").to_dict(),
    ]


def test_what_was_judged_is_in_columns(run):
    write("a.yaml", "command: bound\ntime: 1000h\nrequire: 3w\ntime_unit: d\n---\n" + ADJUST)
    timed, counted = csv.DictReader(io.StringIO(run("check a.yaml --format csv").out))
    assert float(timed["value"]) == pytest.approx(1000 / math.log(10) / 24)
    assert (timed["figure"], timed["must_be"], timed["required"]) == (
        "lower_bound",
        "at least",
        "21.0",
    )
    assert (timed["time_unit"], counted["time_unit"]) == ("d", "")
    outcome = run("check a.yaml --time-unit w")
    assert re.search(r"MTBF +2.58508 w +3 w +continue", outcome.out)
    assert "ADJUST means not met" in outcome.prose


def test_a_criterion_that_forgot_its_limits_stops_a_strict_gate(run):
    write("a.yaml", f"{ACCEPT}---\ncommand: bound\ntests: 9\nmean: 5\nsd: 1\nrequire: 99%\n")
    run("check a.yaml --strict").assert_refused("gives no verdict", "limits")


def test_sil_bands_are_not_added(run):
    loop = "command: standby-opt\nlife: exponential:rate=1e-6/h\ndetection: never\nperiod: 1y\n"
    write("a.yaml", f"{loop}require: SIL 2\n")
    assert "not added" not in run("check a.yaml").prose
    assert "not added" in run("check a.yaml", write("b.yaml", f"{loop}require: SIL 2\n")).prose


def test_junit_fails_whatever_is_not_accepted(run):
    file = write("a.yaml", "---\n".join([ACCEPT, CONTINUE, ADJUST, PLAN]))
    suite = ElementTree.fromstring(run("check --format junit", file).out)[0]
    assert [(case[0].tag, case[0].get("type")) for case in suite] == [
        ("system-out", None),
        ("failure", "continue"),
        ("failure", "adjust"),
        ("skipped", None),
    ]
    assert [suite.get(total) for total in ("tests", "failures", "skipped")] == ["4", "2", "1"]


def test_markdown_names_what_is_not_met(run):
    write("good.yaml", ACCEPT)
    text = run("check --format markdown good.yaml", write("link.yaml", ADJUST)).out
    assert "**ADJUST: 1 of 2 criteria met. Not met: link.**" in text


def test_all_input_errors_come_together(run):
    write("gate/a.yaml", ACCEPT + "confidense: 1\n---\ntests: 5\n")
    write("gate/b.yaml", "command: [")
    write("gate/c.yaml", ACCEPT)
    write("gate/d.json", '{"comand": "bound", "require": 0.9}')
    run("check gate none.yaml").assert_refused(
        "a.yaml, line 4",
        "a.yaml, line 6: command is missing",
        "b.yaml",
        "d.json",
        "none.yaml does not exist",
    )


def test_a_gate_must_be_able_to_fail(run, tmp_path):
    run("check", tmp_path).assert_refused("holds no .yaml")
    run("check", write("a.yaml", PLAN)).assert_refused("could never fail")


def test_a_file_cannot_run_a_program(run, tmp_path):
    file = write("a.yaml", "command: trial\nreliability: 0.5\nprogram: [touch, ran]\n")
    run("check", file).assert_refused("'trial' is unknown")
    assert not (tmp_path / "ran").exists()


@pytest.mark.slow
def test_the_report_is_one_page_with_all_that_a_sign_off_needs(run):
    rows = run("check --report r.html --format json", SAMPLES).json["rows"]
    page = Page("r.html")
    assert f"relicli {relicli.__version__}" in page.text
    for row in rows:
        assert all(text in page.text for text in (row["name"], row["answer"], *row["notes"]))
    assert "weibull (shape 2, scale 63.2456 h)" in page.text
    assert sum(link.startswith("data:image/") for link in page.links) >= len(rows) > 0
    assert all(link.startswith(("data:", "#")) for link in page.links)


def test_junit_cases_have_names_of_their_own(run):
    write("a/link.yaml", ACCEPT)
    write("b/link.yaml", ADJUST)
    write("c.yaml", "---\n".join(["name: x\n" + ACCEPT] * 2 + ["name: 'x (c.yaml) #2'\n" + ADJUST]))
    suite = ElementTree.fromstring(run("check a b c.yaml --format junit").out)[0]
    names = [case.get("name") for case in suite]
    assert names[:3] == ["link (a/link.yaml)", "link (b/link.yaml)", "x (c.yaml)"]
    assert len(set(names)) == 5
    assert "Not met: link (b/link.yaml)." in run("check a b").prose


def test_a_pattern_that_the_shell_left_is_expanded(run):
    write("gate/a.yaml", ACCEPT)
    write("gate/deep/b.yaml", ADJUST)
    write("[a].yaml", CONTINUE)
    write("a.yaml", ACCEPT)
    assert [run("check", path).status for path in ("gate/*.yaml", "gate/**/*.yaml")] == [0, 1]
    assert run("check [a].yaml").status == 3
    run("check gate/a.yaml gate/x*.yaml").assert_refused("gate/x*.yaml does not exist")


def test_the_evidence_of_the_parts_is_gathered(run):
    log = "result\n" + "pass\n" * 30
    criterion = f"command: bound\nlog: {write('log.csv', log)}\nrequire: 0.9\n"
    file = write("a.yaml", "---\n".join([criterion, ACCEPT, criterion]))
    checksum = hashlib.sha256(log.encode()).hexdigest()
    (read,) = run("check --format json", file).json["evidence"]
    assert (read["file"], read["rows"], read["sha256"]) == ("log.csv", 30, checksum)
    assert run("check --format junit", file).out.count(checksum) == 2


def test_several_sampled_criteria_get_a_word_on_their_confidence(run):
    computed = (
        "command: readiness\navailability: 0.99\npreparation: 1\noperation: 1\nrequire: 0.9\n"
    )
    assert (
        "at once" not in run("check", write("a.yaml", "---\n".join([ACCEPT, PLAN, computed]))).out
    )
    outcome = run("check a.yaml", write("b.yaml", ADJUST))
    assert "2 of the criteria rest on samples" in outcome.prose


WITHOUT_THEIR_DATA = [
    "command: bound\nlog: none.csv\n",
    "command: bound\ncomponents: {a: {log: none.csv}, b: 5/6}\n",
    "command: mismatch\nupstream: data:none.csv\ndownstream: fixed:value=1\n",
    "command: standby-opt\nlife: data:none.csv\nmission: 1h\nservice_time: 1h\nrepair_time: 2h\n",
]


@pytest.mark.parametrize("document", [*WITHOUT_THEIR_DATA, ADJUST, PLAN])
def test_validate_needs_no_data_and_judges_nothing(run, document):
    outcome = run("check --validate --format json", write("a.yaml", document))
    assert (outcome.status, outcome.json["verdict"]) == (0, None)


@pytest.mark.parametrize("document", WITHOUT_THEIR_DATA)
@pytest.mark.parametrize(
    ("mistake", "words"), [("requier: 0.9", "unknown key"), ("require: 7", "out of range")]
)
def test_validate_sees_past_the_data(run, document, mistake, words):
    run("check --validate", write("a.yaml", document + mistake)).assert_refused(words)


@pytest.mark.slow
def test_the_samples_are_valid_without_their_data(run):
    with_data = [path for path in SAMPLES.glob("*.yaml") if example.data_of(path)]
    for path in with_data:
        write(f"criteria/{path.name}", path.read_bytes())
    assert len(run("check --validate criteria --get file").out.split()) == len(with_data) > 0
    run("check criteria").assert_refused("does not exist")


def test_validate_sees_a_wrong_structure_and_a_doubt(run):
    file = write("a.yaml", WITHOUT_THEIR_DATA[1] + "structure: {series: [a, c]}")
    run("check --validate", file).assert_refused("'c' is not among the components")
    file = write("a.yaml", WITHOUT_THEIR_DATA[0] + "require: 95")
    run("check --validate --strict", file).assert_refused("was read as 95%")
    run("check --validate --report r.html", file).assert_refused("judges nothing")


def test_the_pre_commit_hooks_are_commands_that_gate(run):
    hooks = {
        hook["id"]: hook for hook in yaml.safe_load((ROOT / ".pre-commit-hooks.yaml").read_text())
    }
    file = write("criteria/link.yaml", ADJUST)
    assert re.search(hooks["relicli-validate"]["files"], file)
    for name, paths, status in (
        ("check", hooks["relicli-check"]["args"], 1),
        ("validate", [file], 0),
    ):
        assert (
            run(hooks[f"relicli-{name}"]["entry"].removeprefix("relicli"), *paths).status == status
        )
