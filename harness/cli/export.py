import click


@click.command("export")
@click.argument("folders", nargs=-1, required=True, metavar="DIR...")
@click.option("--format", default="csv", help="csv (default), json, junit, markdown or testu01.")
@click.option("--policy", metavar="FILE", help="Judge by this gate policy.")
def command(folders: tuple[str, ...], format: str, policy: str | None) -> None:
    """Write stored results to standard output. It judges nothing: `gate --from` does."""
    from harness.gating import stored_runs
    from harness.report.exports import export_runs
    from harness.report.terminal import incompleteness, printable
    from harness.verdicts.policy import as_policy

    rules = as_policy(policy)
    runs = stored_runs(folders, rules)
    click.echo(export_runs(runs, format, rules), nl=False)
    for sentence in (each for run in runs for each in incompleteness(run)):
        click.echo(f"mixcrush: {printable(sentence)}", err=True)
