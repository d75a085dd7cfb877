import click


@click.command("report")
@click.argument("folders", nargs=-1, required=True, metavar="DIR...")
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    help="By default DIR/report.html, or ./report.html for several folders.",
)
def command(folders: tuple[str, ...], output: str | None) -> None:
    """Write one offline HTML page on stored runs, and print its path.

    Shards of one plan show as one run, and two runs of one generator are compared. A DIR that
    holds run folders stands for all of them.
    """
    from harness.report.page import gather_runs, report_path, write_report
    from harness.report.terminal import incompleteness, printable

    target = report_path(folders, output)
    runs = gather_runs(folders)
    click.echo(printable(str(write_report(runs, target))))
    for sentence in (each for run in runs for each in incompleteness(run)):
        click.echo(f"mixcrush: {printable(sentence)}", err=True)
