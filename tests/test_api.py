"""The Python API: its keywords and rows keep in step with the commands."""

import doctest
import inspect
import pickle
import pydoc
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib import import_module
from multiprocessing import get_context
from typing import Any, Never, get_args, get_type_hints

import pytest

import relicli
from relicli.commands import ANALYSES, load
from tests.conftest import EACH_SAMPLE, command_of

EACH_COMMAND = pytest.mark.parametrize("command", ANALYSES)


def function_of(command):
    return getattr(relicli, command.replace("-", "_"))


def rows_of(function):
    """The types of the rows that a function is declared to return."""
    declared = get_args(get_type_hints(function)["return"])
    return [row for either in declared for row in get_args(either) or [either] if row is not Any]


@EACH_COMMAND
def test_the_keywords_are_the_fields(command):
    fields = [*load(command).fields, *load(command).shared]
    names = {name for field in fields for name in (field.name, *field.aliases)}
    parameters = inspect.signature(function_of(command)).parameters.values()
    assert {p.name for p in parameters if p.kind is p.KEYWORD_ONLY} == {*names, "name"}
    assert get_type_hints(function_of(command))["others"] is Never


def test_help_lists_the_keywords():
    assert "producer_risk: 'Number' = None" in pydoc.render_doc(
        relicli.n0, renderer=pydoc.plaintext
    )


@pytest.mark.slow
def test_the_examples_in_the_docstrings():
    found = doctest.testmod(import_module("relicli.api"))
    assert (found.failed, found.attempted > 20) == (0, True)


@EACH_COMMAND
def test_a_commands_row_has_the_keys_of_each_question(command):
    """And it requires no key that one of them may lack."""
    (whole,) = get_args(get_type_hints(function_of(command))["return"])
    for question in load(command).questions:
        for row in rows_of(question.answer):
            assert row.__annotations__.keys() <= whole.__annotations__.keys(), question
            assert whole.__required_keys__ <= row.__required_keys__, question


@pytest.mark.slow
@EACH_SAMPLE
def test_rows_are_dicts_of_declared_keys_and_a_result_pickles(sample):
    function = function_of(command_of(sample))
    result = function(sample)
    assert {type(row) for row in result.rows} == {dict}
    (declared,) = rows_of(function)
    for row in result.rows:
        assert declared.__required_keys__ <= row.keys() <= declared.__annotations__.keys()
    copy = pickle.loads(pickle.dumps(result))
    assert (copy, copy.to_dict()) == (result, result.to_dict())


@pytest.mark.slow
def test_results_and_errors_come_back_from_a_process_pool():
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert pool.submit(relicli.n0, reliability=0.92).result().rows[0]["tests"] == 28
        with pytest.raises(relicli.InputError, match="out of range") as refusal:
            pool.submit(partial(relicli.n0, reliability=1.5)).result()
    assert len(refusal.value.problems) == 1


def test_a_key_may_be_spelt_as_in_a_file():
    result = relicli.n0(**{"Reliability": 0.9, "producer-risk": 0.1, "good": 0.99, "command": "n0"})
    assert result.rows == relicli.n0(reliability=0.9, producer_risk=0.1, good=0.99).rows


@pytest.mark.parametrize("key", ["reliabilty", "file", "others"])
def test_an_unknown_keyword_is_bad_input(key):
    with pytest.raises(relicli.InputError, match=f"unknown key '{key}'"):
        relicli.n0(**{key: 0.9})


def test_every_public_name_is_there():
    assert all(getattr(relicli, name).__name__ == name for name in relicli.__all__)
