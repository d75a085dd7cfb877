"""`mixcrush search`."""

import json
from dataclasses import asdict
from typing import Any

import click

from mixcrush.cli.options import epilog


@click.command(
    "search",
    short_help="Search for new MIXMAX parameters.",
    epilog=epilog("search --N 16..18 --k 30..40 --top 5", gen=False),
)
@click.option("--N", "-N", "--n", "N", required=True, metavar="RANGE", help="Sizes of the matrix.")
@click.option("--s", metavar="RANGE", help="Values of s (default 0).")
@click.option("--k", metavar="RANGE", help="Powers k, for m = 2^k + 1.")
@click.option("--m", metavar="RANGE", help="Values of m itself (default 1, without --k).")
@click.option("--b", metavar="RANGE", help="Values of b (default 2 - 2m).")
@click.option("--skip", metavar="RANGE", help="Vectors to discard after each one (default 0).")
@click.option("--rank-by", metavar="WHAT", help="entropy (default), period or relation.")
@click.option("--proved", is_flag=True, help="Keep only those whose period is proved.")
@click.option("--top", metavar="COUNT", help="Show only the best (default: all).")
@click.option("--seconds", type=float, help="CPU time for each find's period (default 3).")
@click.option("--jobs", metavar="J", help="Worker processes (default: one a core).")
@click.option("--json", "as_json", is_flag=True, help="Write a JSON list, as analyze does.")
def command(as_json: bool, **options: Any) -> None:
    """Find MIXMAX parameters that meet the C-condition and are irreducible.

    A RANGE is a list such as 8,10..17 or -3..3,2^20. The same command resumes.
    """
    from mixcrush.analysis.searching import find_generators

    given = {name: value for name, value in options.items() if value is not None}
    rows = find_generators(**given, progress=True)
    if as_json:
        click.echo(json.dumps([asdict(row) for row in rows], indent=1))
    elif rows:
        width = max(len(row.generator) for row in rows)
        click.echo(f"{'spec':{width}}  {'entropy':>10}  {'relation':>9}  period")
        for row in rows:
            relation = f"{row.shortest_relation:.3g}" if row.shortest_relation else "none seen"
            sizes = f"{row.entropy:10.3f}  {relation:>9}"
            click.echo(f"{row.generator:{width}}  {sizes}  {row.period_status}")
