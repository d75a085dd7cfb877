import click


@click.command("report")
@click.argument("folders", nargs=-1, required=True, metavar="DIR...")
@click.option("-o", "--output", metavar="FILE", help="By default DIR/report.html.")
def command(folders: tuple[str, ...], output: str | None) -> None:
    """Write one HTML report on stored runs."""
    from harness.report.page import write_report

    click.echo(write_report(folders, output))
