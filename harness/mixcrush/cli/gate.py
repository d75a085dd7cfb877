from pathlib import Path
from typing import Any

import click

from mixcrush.cli.options import epilog, given_options, run_options
from mixcrush.errors import BadInput, Unavailable

OUTPUT = click.Path(dir_okay=False, readable=False, writable=True, path_type=Path)


def _write(path: Path, text: str) -> None:
    """In place, since it may be a device, or a file that a CI runner holds open."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "utf-8")
    except OSError as error:
        raise Unavailable(f"cannot write {path}: {error.strerror}") from error


@click.command(
    "gate",
    short_help="Run a battery and judge it, with an exit status for CI.",
    epilog=epilog("gate numpy:PCG64 --junit gate.xml", "gate --from shards/1 shards/2"),
)
@click.option("--policy", metavar="FILE", help="Default: [tool.mixcrush] in ./pyproject.toml.")
@click.option("--no-policy", is_flag=True, help="Do not read ./pyproject.toml.")
@click.option("--from", "stored", is_flag=True, help="The arguments are run folders to judge.")
@click.option("--junit", metavar="FILE", type=OUTPUT, help="Also write JUnit XML.")
@click.option("--markdown", metavar="FILE", type=OUTPUT, help="Also write a Markdown summary.")
@run_options(without=("shard",))
def command(
    generators: tuple[str, ...],
    policy: str | None,
    no_policy: bool,
    stored: bool,
    junit: Path | None,
    markdown: Path | None,
    **values: Any,
) -> None:
    """Run a battery, retest its suspects, and judge the results.

    The exit status is 0 if the gate is green, 1 if a generator failed, and 3 if a result is
    missing or in error.

    `gate --from DIR...` judges stored results, such as shards. It starts the generators that the
    folders name, commands included, to confirm that they have not changed.
    """
    from mixcrush.api import gate, gate_stored
    from mixcrush.gating.policy import as_policy, project_policy
    from mixcrush.report.exports import junit_text, markdown_text

    rules = as_policy(policy) if policy is not None or no_policy else project_policy()
    if rules.origin:
        click.echo(f"Policy: {rules.origin}", err=True)
    options = given_options(values)
    if not stored:
        decision = gate(generators or None, policy=rules, report=True, **options)
    elif extra := sorted(options.keys() - {"progress", "timeout"}):
        raise BadInput(f"gate --from runs no test, so it takes no --{extra[0].replace('_', '-')}")
    else:
        decision = gate_stored(generators, policy=rules, timeout=options.get("timeout"))
    click.echo(str(decision))
    for path, text in ((junit, junit_text), (markdown, markdown_text)):
        if path:
            _write(path, text(decision))
    raise click.exceptions.Exit(decision.exit_status)
