"""One of the six analyses as a command."""

from typing import Any

import click

from relicli.commands.analysis import Analysis
from relicli.commands.shared_fields import REQUIRE, SOLVE
from relicli.core.verdict import Verdict
from relicli.errors import InputError
from relicli.shell import options, output
from relicli.shell.progress import spinner

_MOST_TITLES = 7
_RELIABILITY = options.single_option(
    "-R", "The same as --require, where that is a reliability.", "reliability_required", metavar="P"
)


def command(analysis: Analysis) -> click.Command:
    fields = [*analysis.fields, *analysis.shared]

    def run(
        file: str | None,
        plot: str | None,
        format: str | None,
        get: str | None,
        strict: bool,
        reliability_required: str | None = None,
        **parsed: Any,
    ) -> Verdict | None:
        output.check_choice(format, get)
        picture = "" if plot is None else output.file_format("--plot", plot, ("png", "svg", "pdf"))
        if picture and not output.can_plot():
            raise InputError(f"--plot needs matplotlib; {output.PLOT_HINT}")
        if reliability_required is not None:
            parsed[REQUIRE.name] += (reliability_required,)
        with spinner():
            result = analysis.answer(file, options.given_options(fields, parsed))
            if reliability_required and result.judged and result.judged.measure != "share":
                raise InputError(
                    f"-R is a reliability, and this question judges the {result.judged.label}; "
                    "give --require"
                )
            output.refuse_warnings(result.warnings, strict=strict)
            text = output.rendered(result, format, get)
            if plot:
                from relicli.report.plot import draw

                output.write_whole("--plot", plot, draw(result.charts(), result.heading, picture))
        output.deliver(text, result.warnings)
        return result.outcome

    return options.Command(
        analysis.name,
        analysis.examples,
        {**analysis.groups, "For any question": analysis.shared},
        _short_help(analysis),
        callback=run,
        params=[
            click.Argument(["file"], required=False, type=options.PATH),
            *options.input_options(fields),
            *([_RELIABILITY] if SOLVE in analysis.shared else []),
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


def _short_help(analysis: Analysis) -> list[str]:
    """An example of each question, under its title where one screen has the room."""
    if len(analysis.questions) > _MOST_TITLES:
        return [question.example for question in analysis.questions]
    return [line for each in analysis.questions for line in (f"# {each.title}", each.example)]
