"""A result as JUnit XML, in which each criterion or item is a test."""

from dataclasses import replace
from xml.etree import ElementTree

from relicli.core.verdict import Verdict
from relicli.report import evidence, terminal
from relicli.report.inert import printable
from relicli.report.lines import Screen
from relicli.report.names import distinct_names
from relicli.report.result import Result


def render(result: Result) -> str:
    """Whatever is not accepted is a failure; what has no requirement is skipped."""
    parts = result.parts or result.items or [replace(result, name=result.heading)]
    verdicts = [part.outcome for part in parts]
    skipped = verdicts.count(None)
    totals = {
        "name": "relicli",
        "tests": str(len(verdicts)),
        "failures": str(len(verdicts) - skipped - verdicts.count(Verdict.ACCEPT)),
        "errors": "0",
        "skipped": str(skipped),
    }
    root = ElementTree.Element("testsuites", totals)
    suite = ElementTree.SubElement(root, "testsuite", totals)
    # GitLab keeps only the first case of a name, which may be the one that passed.
    for part, name in zip(parts, distinct_names(parts), strict=True):
        names = {
            "classname": f"relicli.{part.command or result.command}",
            "name": name,
            "file": part.file or "",
        }
        case = ElementTree.SubElement(
            suite, "testcase", {key: printable(text) for key, text in names.items()}
        )
        answer = printable(part.answer)
        if part.outcome is None:
            ElementTree.SubElement(case, "skipped", message=f"Nothing to judge. {answer}")
        elif part.outcome is not Verdict.ACCEPT:
            failure = ElementTree.SubElement(
                case, "failure", type=str(part.outcome), message=answer
            )
            failure.text = terminal.render(part, Screen(unicode=False))
        read = (f"read {printable(line)}" for line in evidence.lines(part.evidence, checksums=True))
        ElementTree.SubElement(case, "system-out").text = "\n".join([answer, *read])
    ElementTree.indent(root)
    # In ASCII, with references for the rest, the file is right whatever the console's encoding.
    body = ElementTree.tostring(root, encoding="us-ascii").decode()
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{body}\n'
