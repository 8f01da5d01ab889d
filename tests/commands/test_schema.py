"""The schema, before a real validator."""

import copy
import re

import pytest
import yaml
from jsonschema import Draft7Validator

from relicli.commands import ANALYSES, load
from relicli.commands.schema import schema
from tests.conftest import EACH_SAMPLE, ROOT, write

VALIDATOR = Draft7Validator(schema())
# Under these, the keys are names that the user chooses.
FREE_NAMES = ("map", "components", "variants", "where")


def mappings(value, key=""):
    """Each mapping within whose keys relicli has declared."""
    if isinstance(value, dict):
        if key not in FREE_NAMES:
            yield value
        for inner, item in value.items():
            yield from mappings(item, inner)
    elif isinstance(value, list):
        for item in value:
            yield from mappings(item, key)


def assert_only_its_own_keys_are_valid(document):
    VALIDATOR.validate(document)
    document = copy.deepcopy(document)
    for mapping in list(mappings(document)):
        for key in [key for key in mapping if key != "command"]:
            mapping[f"{key}q"] = mapping.pop(key)
            assert not VALIDATOR.is_valid(document), key
            mapping[key] = mapping.pop(f"{key}q")


def test_it_is_a_schema_and_offers_every_key_with_its_help(run):
    printed = run("schema").json
    Draft7Validator.check_schema(printed)
    for command in ANALYSES:
        offered = printed["definitions"][command]["properties"]
        for field in load(command).fields:
            assert offered[field.name].get("description", "").startswith(field.help)


@pytest.mark.slow
@EACH_SAMPLE
def test_a_sample_is_valid_and_none_of_its_keys_may_be_misspelt(sample):
    for document in yaml.safe_load_all(sample.read_text("utf-8")):
        assert_only_its_own_keys_are_valid(document)
        del document["command"]
        VALIDATOR.validate(document)


def test_the_criteria_in_the_manual_are_valid():
    pages = "".join(path.read_text("utf-8") for path in ROOT.glob("docs/*.md"))
    blocks = re.findall(r"^```yaml\n(.*?)^```", pages, re.M | re.S)
    criteria = [block for block in blocks if not re.search("^(jobs|repos):", block, re.M)]
    assert criteria
    for block in criteria:
        for document in yaml.safe_load_all(block):
            assert_only_its_own_keys_are_valid(document)


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    [
        "Command: N0\nReliability: '0,95'\nGOOD: 99 %\nproducer-risk: 10%\nsequential: Yes",
        "command: n0\nreliability: [0.9, 95%]\nfailures: 0, 1",
        "command: parallel_plan\nreliability: 0.99\nchannels: 1..3\ncommon cause: 0.05",
        "command: bound\nseries: [19/20, {tests: 5, failures: 1}, 7]\nplan: Fixed\nname: 2026",
        "command: bound\ntime: 1e3\nfailures: 1\nrequire: 100 h\nfailure_terminated: 1",
        "command: bound\ntests: [５０]\nplan: [anytime]\ntwo_sided: [no]",
        "command: bound\ncomponents: {a: {Log: a.csv, columns: {Result: R, unused: [x, y]}}}",
        "command: bound\nlog: [a.csv, b.csv]\ncolumns: result=R\nwhere: [site=North]",
        "command: n0\nmtbf: 9h\nacceleration: {model: power, exponent: 4, use: 7, test: 9}",
        "command: bound\ncomponents: {a: 5, b: 6}\nstructure: parallel",
        "command: bound\ncomponents: {a: 5}\nstructure: {Series: [a, {need: 1, of: [a, a]}]}",
        "{command: mismatch, upstream: normal:mean=1,sd=2, downstream: {law: fixed, value: 9}}",
        "command: readiness\navailability: {tests: 9}\npreparation: 0.9\n"
        "operation: {sound: 1, survives: 99%, survives_preparation: 1}",
    ],
)
def test_what_relicli_reads_is_valid(run, text):
    assert run("check --validate", write("a.yaml", text)).status == 0
    VALIDATOR.validate(yaml.safe_load(text))


@pytest.mark.parametrize(
    "text",
    [
        "command: bond",
        "command: trial",
        "command: n0\ntests: 5\nrequire: 0.9",
        "command: bound\nplan: fixd",
        "command: bound\nconfidence: high",
        "command: n0\nsequential: perhaps",
        "command: readiness\nsubsystems: {name: a}",
        "command: mismatch\nupstream: {law: normal, mean: 1, sdd: 2}",
        "command: bound\nstructure: {series: [a, {series: [b, {paralel: [c, d]}]}]}",
        "command: bound\nlog: a.csv\ncolumns: {reslt: R}",
        "command: n0\nacceleration: {model: power, exponant: 4}",
        "command: bound\ntests: [5, 6]",
        "requier: 0.9",
    ],
)
def test_a_mistake_is_not(text):
    assert not VALIDATOR.is_valid(yaml.safe_load(text))
