"""One of the six analyses as a command."""

from typing import Any

import click

from relicli.commands.analysis import Analysis
from relicli.core.verdict import Verdict
from relicli.errors import InputError
from relicli.shell import options, output
from relicli.shell.progress import spinner


def command(analysis: Analysis) -> click.Command:
    fields = [*analysis.fields, *analysis.shared]

    def run(
        file: str | None,
        plot: str | None,
        format: str | None,
        get: str | None,
        strict: bool,
        **parsed: Any,
    ) -> Verdict | None:
        output.check_choice(format, get)
        picture = "" if plot is None else output.file_format("--plot", plot, ("png", "svg", "pdf"))
        if picture and not output.can_plot():
            raise InputError(f"--plot needs matplotlib; {output.PLOT_HINT}")
        with spinner():
            result = analysis.answer(file, options.given_options(fields, parsed))
            output.refuse_warnings(result.warnings, strict=strict)
            text = output.rendered(result, format, get)
            if plot:
                from relicli.report.plot import draw

                output.write_whole("--plot", plot, draw(result.charts(), result.heading, picture))
        output.deliver(text, result.warnings)
        return result.verdict

    return options.Command(
        analysis.name,
        analysis.examples,
        analysis.groups,
        callback=run,
        params=[
            click.Argument(["file"], required=False, type=options.PATH),
            *options.input_options(fields),
            options.single_option(
                "--plot",
                "Also draw the result, as PNG, SVG or PDF.",
                metavar="FILE",
                type=options.PATH,
            ),
            *options.output_options(),
        ],
        epilog=(
            "FILE is YAML or JSON, with a key for each option; - is standard input. "
            "An option overrides the file."
        ),
    )
