from typing import Any

import click

from harness.cli.options import given_options, run_options


@click.command("run")
@run_options()
def command(generators: tuple[str, ...], **values: Any) -> None:
    """Run a battery, and write a report. The same command again resumes.

    GEN is a spec or a group, as `mixcrush list` shows them; the default is `all`.
    """
    from harness.report.terminal import run_text
    from harness.runs.runner import run

    finished = run(generators, report=True, **given_options(values))
    click.echo(run_text(finished))
    raise click.exceptions.Exit(finished.exit_status)
