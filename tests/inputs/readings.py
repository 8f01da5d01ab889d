"""The three readers, called as a command calls them. In a table's text, | stands for a new line."""

from relicli.inputs.columns import read_lives, read_measurements
from relicli.inputs.layout import Layout
from relicli.inputs.logs import read_log
from relicli.inputs.node import OPTIONS, Node
from relicli.inputs.reading import Reading
from tests.conftest import write

NAMED_AT = Node("", OPTIONS, "log")


def _file(text):
    return write("file", text if "\n" in text else text.replace("|", "\n"))


def log(text, **columns):
    """Each component's tests, failures and passes before the first failure; and the warnings."""
    reading = Reading()
    records = read_log(_file(text), None, NAMED_AT, reading, Layout(columns))
    return {name: tuple(record) for name, record in records.items()}, " ".join(reading.warnings)


def lives(text, **columns):
    """Each row's age, state, count and entry; and the warnings."""
    reading = Reading()
    found = read_lives(_file(text), "", NAMED_AT, reading, Layout(columns), censored=True)
    rows = zip(found.hours, found.failed, found.counts, found.entries, strict=True)
    return list(rows), " ".join(reading.warnings)


def measurements(text, column):
    reading = Reading()
    found = read_measurements(_file(text), column, NAMED_AT, reading)
    return found.values, " ".join(reading.warnings)
