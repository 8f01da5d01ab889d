"""Made-up JUnit reports, each laid out as one runner writes them."""

from xml.sax.saxutils import quoteattr

from tests.conftest import write

FAILURE, SKIPPED = '<failure message="x"/>', "<skipped/>"
TEAR_DOWN = '<error message="failed on teardown with &quot;RuntimeError&quot;"/>'
SET_UP = '<error message="failed on setup with &quot;RuntimeError&quot;"/>'


def case(name, group="rig", content="", time="0.010"):
    return (
        f'<testcase classname={quoteattr(group)} name={quoteattr(name)} time="{time}">'
        f"{content}</testcase>"
    )


def links(group="rig", name="link comes up {}", time="0.010", count=25):
    return "".join(case(name.format(n), group, time=time) for n in range(count))


def suite(*cases, name="rig", **header):
    attributes = "".join(f' {key}="{value}"' for key, value in header.items())
    return f"<testsuite name={quoteattr(name)}{attributes}>{''.join(cases)}</testsuite>"


def pytest_suite(*cases, **header):
    return suite(*cases, name="pytest", hostname="rig", **header)


def root(*suites, **header):
    return suite(*suites, name="all", **header).replace("testsuite ", "testsuites ", 1)[:-1] + "s>"


def write_runs(folder, **outcomes):
    """A report for each letter: . passes, F fails, r passes on a retry, s skips, - is not there."""
    contents = {".": "", "F": FAILURE, "r": "<flakyFailure/>", "s": SKIPPED}
    for run, letters in enumerate(zip(*outcomes.values(), strict=True), start=1):
        pairs = zip(outcomes, letters, strict=True)
        cases = (case(name, content=contents[letter]) for name, letter in pairs if letter != "-")
        write(f"{folder}/{run}.xml", suite(*cases, id=f"{folder} {run}"))
    return folder
