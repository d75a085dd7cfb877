"""`mixcrush analyze`."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from mixcrush.cli.options import epilog
from mixcrush.errors import BadInput

if TYPE_CHECKING:
    from mixcrush.analysis import Analysis

FULL_SECONDS = 30
AGREEMENT = {True: "agrees", False: "DIFFERS", None: "open"}


def _entropy_lines(row: Analysis) -> Iterator[tuple[str, str]]:
    error = f" ± {row.entropy_error:.0e}" if row.entropy_error else ""
    printed = f"; printed {row.printed_entropy}" if row.printed_entropy else ""
    each = f"{row.entropy_per_output:.4f} an output"
    yield "entropy", f"{row.entropy:.6f}{error} a step, {each}{printed}"
    if row.matrix is None:
        yield "", str(row.entropy_convention)
        return
    verdict = {True: "holds", False: "BROKEN", None: "not decided"}[row.c_condition]
    if row.c_condition and row.distance_from_circle is not None:
        verdict += f"; the nearest eigenvalue is {row.distance_from_circle:.2g} from the circle"
    yield "C-condition", verdict


def _period_lines(row: Analysis) -> Iterator[tuple[str, str]]:
    if row.log10_q is not None:
        printed = f"; printed {row.printed_log10_q}" if row.printed_log10_q else ""
        yield "log10 q", f"{row.log10_q:.2f}{printed}"
    if row.period_stored:
        source = " (quoting a stored result; --no-stored computes it)"
    else:
        source = " (--full takes the time)" if row.matrix and row.irreducible is None else ""
    yield "period", row.period_status + source
    if row.period_proved:
        yield "log10 period", f"{row.log10_period:.2f}"
    elif row.log10_period_lower_bound is not None:
        most = f"at most {row.log10_period:.2f} (an upper bound), " if row.log10_period else ""
        yield "log10 period", f"{most}at least {row.log10_period_lower_bound:.2f}"
    elif row.log10_period is not None:
        unless = " if irreducible" if row.matrix else ""
        yield "log10 period", f"at most {row.log10_period:.2f} (an upper bound{unless})"


def _lines(row: Analysis) -> Iterator[tuple[str, str]]:
    if row.matrix:
        yield "matrix", f"N = {row.N}, s = {row.s}, m = {row.m}, b = {row.b}"
    elif row.state_bits:
        yield "state", f"{row.state_bits:,} bits"
    if row.entropy is not None:
        yield from _entropy_lines(row)
    yield from _period_lines(row)
    if row.relation_window:
        found = f"length {row.shortest_relation:.4g}" if row.shortest_relation else "none found"
        yield "relation", f"{found} within {row.relation_window}"
    if row.three_vector_relation:
        yield "", f"length {row.three_vector_relation:.4g} across three vectors"
    yield from (("note", note) for note in row.notes)


def _show_json(rows: list[Any]) -> None:
    click.echo(json.dumps(rows, indent=1, allow_nan=False))


def _show_audit(as_json: bool) -> None:
    from mixcrush.analysis import claims

    if as_json:
        return _show_json([asdict(claim) for claim in claims()])
    for each in claims():
        values = f"printed {each.printed}; computed {each.computed}"
        click.echo(f"{AGREEMENT[each.agrees]:8}{each.claim}: {values}")


def _show_relations(rows: list[dict[str, Any]], as_json: bool) -> None:
    if as_json:
        return _show_json(rows)
    for index, row in enumerate(rows):
        if index == 0 or row["generator"] != rows[index - 1]["generator"]:
            generic = f"about {row['generic_length']:.2g}" if row["generic_length"] else "none"
            click.echo(f"{row['generator']}, {row['window']} (a random matrix has {generic})")
        if row["length"]:
            sizes = f"length {row['length']:.4g}, hyperplanes {row['spacing']:.3g} apart"
            click.echo(f"  {sizes}, holds on real output:")
        click.echo(f"    {row['relation']}")


def _record(path: Path, rows: list[Analysis], **effort: Any) -> None:
    from mixcrush.theory.period import find_period, write_periods

    matrices = dict.fromkeys(row.matrix for row in rows if row.matrix)
    write_periods(path, [find_period(matrix, **effort) for matrix in matrices])


@click.command(
    "analyze",
    short_help="Compute a generator's entropy, period and lattice structure.",
    epilog=epilog("analyze mixmax17 mt19937", "analyze --paper"),
)
@click.argument("generators", nargs=-1, metavar="[GEN]...")
@click.option("--json", "as_json", is_flag=True, help="Write a JSON list.")
@click.option("--seconds", type=float, help="CPU time for each period (default 3; --full 30).")
@click.option(
    "--full", is_flag=True, help="Finish the tests of irreducibility and of small primes."
)
@click.option("--no-stored", is_flag=True, help="Compute what would be quoted from stored results.")
@click.option(
    "--record",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write each period's evidence to this file.",
)
@click.option("--paper", is_flag=True, help="List the paper's claims beside what is computed.")
@click.option("--relations", is_flag=True, help="List the shortest lattice relations.")
@click.option("--window", metavar="W", help="Seek them among W outputs of two vectors.")
@click.option("--eigenvalues", is_flag=True, help="Write the eigenvalues, as CSV.")
@click.option("--inverse", is_flag=True, help="Those of the inverse matrix.")
def command(
    generators: tuple[str, ...],
    as_json: bool,
    seconds: float | None,
    full: bool,
    no_stored: bool,
    record: Path | None,
    paper: bool,
    relations: bool,
    window: str | None,
    eigenvalues: bool,
    inverse: bool,
) -> None:
    """Compute the entropy, period and lattice structure of generators (default: all)."""
    if paper + relations + eigenvalues > 1:
        raise BadInput("choose one of --paper, --relations and --eigenvalues")
    if paper and generators:
        raise BadInput("--paper audits the paper's own rows, and takes no generator")
    if (window is not None and not relations) or (inverse and not eigenvalues):
        raise BadInput("--window goes with --relations, and --inverse with --eigenvalues")
    if paper + relations + eigenvalues and (full or no_stored or record or seconds is not None):
        raise BadInput("--seconds, --full, --no-stored and --record are for periods alone")
    if record and not record.parent.is_dir():
        raise BadInput(f"--record: there is no folder {record.parent}")
    from mixcrush import analysis
    from mixcrush.analysis.relations import RELATIONS_SHOWN, relation_rows
    from mixcrush.theory.period import DEFAULT_SECONDS

    if paper:
        return _show_audit(as_json)
    if relations:
        return _show_relations(relation_rows(generators, RELATIONS_SHOWN, window), as_json)
    if eigenvalues:
        frame = analysis.eigenvalues(generators, inverse=inverse)
        if as_json:
            return _show_json(frame.astype(object).where(frame.notna(), None).to_dict("records"))
        return click.echo(frame.to_csv(index=False), nl=False)

    if seconds is None:
        seconds = FULL_SECONDS if full else DEFAULT_SECONDS
    effort: dict[str, Any] = {"seconds": seconds, "full": full, "stored": not no_stored}
    rows = analysis.analyses(generators, **effort, progress=True)
    if record:
        _record(record, rows, **effort)
    if as_json:
        return _show_json([asdict(row) for row in rows])
    for row in rows:
        click.echo(row.generator)
        for label, text in _lines(row):
            click.echo(f"  {label:14}{text}")
