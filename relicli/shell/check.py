"""The command check."""

from typing import Any

import click

from relicli.commands.shared_fields import TIME_UNIT
from relicli.core.verdict import Verdict
from relicli.errors import InputError
from relicli.inputs.fields import Field
from relicli.inputs.kinds import FLAG, TEXT
from relicli.shell import options, output
from relicli.shell.progress import spinner

_REPORT = Field(
    "report", TEXT._replace(metavar="FILE.html"), "Also write one self-contained HTML page."
)
_VALIDATE = Field("validate", FLAG, "Only look for mistakes, without opening a log or other data.")


def _run(
    paths: tuple[str, ...],
    validate: bool,
    report: str | None,
    format: str | None,
    get: str | None,
    strict: bool,
    **parsed: Any,
) -> Verdict | None:
    from relicli.commands import check

    output.check_choice(format, get)
    if validate and (report is not None or format == "junit"):
        option = "--format junit" if report is None else "--report"
        raise InputError(f"{option} does not go with --validate, which judges nothing")
    if report is not None:
        output.file_format("--report", report, ("html", "htm"))
    given = options.given_options([TIME_UNIT], parsed)
    with spinner():
        result = check.validate(paths) if validate else check.check(paths, given)
        if report and not output.can_plot():
            result.warnings.append(
                f"the report has no plots without matplotlib; {output.PLOT_HINT}"
            )
        output.refuse_warnings(result.warnings, strict=strict)
        text = output.rendered(result, format, get)
        if report:
            from relicli.report import html

            output.write_whole(
                "--report", report, html.render(result, with_plots=output.can_plot()).encode()
            )
    output.deliver(text, result.warnings)
    return result.verdict


COMMAND = options.Command(
    "check",
    (
        "relicli check sample_inputs",
        "relicli check sample_inputs --format junit --report report.html",
        "relicli check --validate 'sample_inputs/bound_*.yaml'",
    ),
    groups={
        "Whether the criteria are met": [_REPORT, TIME_UNIT],
        "Whether they are written right": [_VALIDATE],
    },
    callback=_run,
    params=[
        click.Argument(["paths"], nargs=-1, required=True, metavar="PATH...", type=options.PATH),
        options.single_option("--report", _REPORT.help, type=options.PATH),
        *options.input_options([_VALIDATE, TIME_UNIT]),
        *options.output_options(),
    ],
    epilog=(
        "Runs every YAML document in the files, folders and patterns by its command key, "
        "and exits with the worst status."
    ),
)
