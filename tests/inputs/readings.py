"""The three readers, called as a command calls them. In a table's text, | stands for a new line."""

import shlex

from relicli.inputs.columns import read_lives, read_measurements
from relicli.inputs.layout import COLUMNS, WHERE, Layout
from relicli.inputs.logs import read_log
from relicli.inputs.node import OPTIONS, Node
from relicli.inputs.reading import Reading
from tests.conftest import write

NAMED_AT = Node("", OPTIONS, "log")


def _file(text):
    return write("file", text if "\n" in text else text.replace("|", "\n"))


def _layout(options, columns):
    """Options as they are typed, and roles as keywords."""
    words = shlex.split(options)

    def read(field, option):
        pairs = zip(words[::2], words[1::2], strict=True)
        given = [NAMED_AT.holding(value) for name, value in pairs if name == option]
        return field.kind.read(NAMED_AT.holding(given), Reading())

    return Layout(read(COLUMNS, "--column") | columns, read(WHERE, "--where"))


def log(text, options="", **columns):
    """Each component's tests, failures and passes before the first failure; and the warnings."""
    reading = Reading()
    records = read_log(_file(text), None, NAMED_AT, reading, _layout(options, columns))
    return {name: tuple(record) for name, record in records.items()}, " ".join(reading.warnings)


def whole_lives(text, options="", **columns):
    reading, layout = Reading(), _layout(options, columns)
    found = read_lives(_file(text), "", NAMED_AT, reading, layout, censored=True)
    return found, " ".join(reading.warnings)


def lives(text, options="", **columns):
    """Each row's age, state, count and entry; and the warnings."""
    found, warnings = whole_lives(text, options, **columns)
    return list(zip(*found[:4], strict=True)), warnings


def measurements(text, column="", options=""):
    reading = Reading()
    found = read_measurements(_file(text), column, NAMED_AT, reading, _layout(options, {}))
    return found.values, " ".join(reading.warnings)
