from typing import Any

import click

from harness.cli.options import given_options, run_options


@click.command("run")
@run_options()
@click.option("--policy", metavar="FILE", help="Run what this gate policy asks for.")
def command(generators: tuple[str, ...], policy: str | None, **values: Any) -> None:
    """Run a battery, and write a report. The same command again resumes.

    GEN is a spec or a group, as `mixcrush list` shows them; the default is `all`.
    """
    from harness.gating import under_policy
    from harness.report.terminal import run_text
    from harness.runs.runner import run
    from harness.verdicts.policy import as_policy

    items, options = under_policy(generators or None, as_policy(policy), given_options(values))
    finished = run(items, report=True, **options)
    click.echo(run_text(finished))
    raise click.exceptions.Exit(finished.exit_status)
