import click

from mixcrush.cli.options import epilog, no_fetch
from mixcrush.errors import Unavailable


@click.command(
    "doctor",
    short_help="Check this installation against known answers.",
    epilog=epilog("doctor", gen=False),
)
@no_fetch
def command() -> None:
    """Show what was found on this machine, and check it against known answers."""
    from mixcrush.batteries.installation import find_installation
    from mixcrush.cache import cache_folder
    from mixcrush.doctor import known_answer_checks
    from mixcrush.runs.machine import describe_machine
    from mixcrush.workers.resources import usable_bytes, usable_cores

    installation = find_installation()
    facts = describe_machine() | {
        "testu01": f"{installation.version()}, from {installation.origin}: {installation.prefix}",
        "cores": usable_cores(),
        "memory": f"{usable_bytes() / 2**30:.1f} GiB free",
        "cache": cache_folder(),
    }
    for name, value in facts.items():
        click.echo(f"{name.replace('_', ' ').replace('testu01', 'TestU01'):<12} {value}")
    wrong = 0
    for name, trouble in known_answer_checks():
        click.echo(f"WRONG  {name}: {trouble}" if trouble else f"ok     {name}")
        wrong += bool(trouble)
    if wrong:
        raise Unavailable(f"{wrong} known-answer checks went wrong: do not trust this installation")
