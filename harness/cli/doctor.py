import click

from harness.cli.options import no_fetch
from harness.errors import Unavailable


@click.command("doctor")
@no_fetch
def command() -> None:
    """Show what was found on this machine, and check it against known answers."""
    from harness.batteries.installation import find_installation
    from harness.cache import cache_folder
    from harness.doctor import known_answer_checks
    from harness.runs.machine import describe_machine, usable_bytes, usable_cores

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
