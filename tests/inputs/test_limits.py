"""Past each limit comes a refusal that names it, from a process whose memory is capped."""

import io
import os
import resource
import zipfile

import openpyxl
import pytest

from tests.conftest import installed, write
from tests.inputs.test_tables import workbook

MEMORY, CPU_SECONDS = 400 * 2**20, 60  # the second only turns a hang into a failure


def capped(line):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
        resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))

    return installed(line, preexec_fn=cap)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "limit"),
    [
        ("parallel-plan -R 0.9 --channels 1..999999999", "limit of 1,000"),
        ("standby-opt --units 1001", "limit of 1,000"),
        ("n0 -R 0.9 --failures 0..999999", "limit of 100,000"),
        ("n0 -R 0.9,0.99 --failures 0..60000", "limit of 100,000"),
        ("n0 -R 0.9 --series 10001", "limit of 10,000"),
        ("n0 --mtbf 1e999999", "1e60"),
        ("n0 -R 1e-999999999999", "1e-60"),
        ("bound --tests 1e999999", "1e60"),
        ("n0 -R NaN", "not a number"),
        ("n0 --mtbf inf", "not a number"),
        ("n0 -R 0.9 --good 0.9000001 --producer-risk 1%", "1,000,000 failures"),
        ("n0 /dev/zero", "binary file"),
        ("bound --log /dev/urandom", "binary file"),
    ],
)
def test_options(line, limit):
    capped(line).assert_refused(limit)


def alias_bomb():
    levels = [f"l{n}: &l{n} [{', '.join([f'*l{n - 1}'] * 10)}]" for n in range(1, 20)]
    return "\n".join(["l0: &l0 [a]", *levels])


def far_out(value):
    """A workbook with this in the last column of each row."""
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row, result in enumerate(["result", *["pass"] * 60], start=1):
        book.active.cell(row, 1, result)
        book.active.cell(row, 16_384, value).number_format = "0.0"
    book.save(file)
    return file.getvalue()


FILES = {
    "alias bomb": ("n0", alias_bomb, "1,000,000 nodes"),
    "an alias of itself": ("n0", lambda: "mtbf: &a [*a]", "no anchor"),
    "deep YAML": ("n0", lambda: "mtbf: " + "[" * 100_000, "50 levels"),
    "deep JSON": ("n0", lambda: '{"a":' * 100_000 + "1" + "}" * 100_000, "50 levels"),
    "deep XML": ("bound --log", lambda: "<testsuite>" * 100_000, "200 levels"),
    "long XML attribute": ("bound --log", lambda: f'<testsuite a="{"a" * 11 * 2**20}"/>', "10 MB"),
    "large YAML": ("n0", lambda: "#" * (10 * 2**20 + 1), "10 MB"),
    "binary": ("n0", lambda: bytes(range(256)) * 99, "binary file"),
    "one endless line": ("bound --log", lambda: "result," * 10**6, "1 MB"),
    "columns": ("bound --log", lambda: "result" + ",x" * 5000 + "\npass", "limit of 5,000 columns"),
    "a cell far out in a workbook": ("bound --log", lambda: far_out("x"), "limit of 5,000 columns"),
    "components": (
        "bound",
        lambda: "components:\n" + "".join(f"  c{n}: 5\n" for n in range(10_001)),
        "10,000",
    ),
    "components in a log": (
        "bound --log",
        lambda: "component,result\n" + "".join(f"c{n},ok\n" for n in range(10_001)),
        "10,000",
    ),
    "fleet": (
        "standby-opt",
        lambda: "fleet:\n" + "".join(f"- name: u{n}\n" for n in range(13)),
        "limit of 12",
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("case", FILES)
def test_files(case):
    command, content, limit = FILES[case]
    capped(f"{command} {write('file', content())}").assert_refused(limit)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["commas", "workbook"])
def test_empty_cells_at_the_ends_of_rows_are_ignored(kind):
    rows = (result + "," * 10**6 for result in ["result", *["pass"] * 60])
    write("log", far_out(None) if kind == "workbook" else "\n".join(rows))
    assert capped("bound --log log --get tests").out == "60\n"
    os.remove("log")


@pytest.mark.slow
def test_a_workbook_with_a_cell_of_over_a_megabyte():
    made = zipfile.ZipFile(io.BytesIO(workbook(a=[["result", "note"], ["pass", "LONG"]])))
    with zipfile.ZipFile("t.xlsx", "w", zipfile.ZIP_DEFLATED) as saved:
        for name in made.namelist():
            saved.writestr(name, made.read(name).replace(b"LONG", b"x" * (2**20 + 1)))
    capped("bound --log t.xlsx").assert_refused("row 2", "limit of 1 MB")


def test_a_log_of_over_a_gigabyte():
    os.truncate(write("log.csv", "result\n"), 2**30 + 1)  # sparse, so it takes no room
    capped("bound --log log.csv").assert_refused("1 GB")


@pytest.mark.slow
def test_a_workbook_that_unpacks_to_far_more():
    with zipfile.ZipFile("bomb.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("xl/sharedStrings.xml", b" " * (101 * 2**20))
    capped("bound --log bomb.xlsx").assert_refused("100 MB")


@pytest.mark.slow
def test_a_long_log_is_read_under_the_cap():
    """Its rows would not fit if they were kept."""
    write("log.csv", "result,component\n" + "pass,link\n" * 3_000_000)
    assert capped("bound --log log.csv --get tests").out == "3000000\n"
