import click


@click.command("merge")
@click.argument("folders", nargs=-1, required=True, metavar="DIR...")
@click.option("--out", required=True, metavar="DIR", help="The run folder that gets the results.")
def command(folders: tuple[str, ...], out: str) -> None:
    """Join the parts of one plan, such as shards. Status 3 if a part is still missing."""
    from harness.report.terminal import run_text
    from harness.runs.merging import merge

    merged = merge(folders, out, report=True)
    click.echo(run_text(merged))
    raise click.exceptions.Exit(merged.exit_status)
