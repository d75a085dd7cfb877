"""Plain text for a terminal."""

from collections.abc import Iterable, Sequence


def printable(text: str) -> str:
    """A generator's name or stderr can't move the cursor, or start a line of its own."""
    return "".join(each if each.isprintable() else repr(each)[1:-1] for each in text)


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def table_text(rows: Sequence[Sequence[object]], left: Iterable[int] = (0,)) -> str:
    """Columns are aligned to the right, but for those in `left`."""
    cells, left = [[printable(str(cell)) for cell in row] for row in rows], set(left)
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join(
            cell.ljust(widths[k]) if k in left else cell.rjust(widths[k])
            for k, cell in enumerate(row)
        ).rstrip()
        for row in cells
    )


def size_text(size: int) -> str:
    return f"2^{size.bit_length() - 1} bytes" if size.bit_count() == 1 else f"{size:,} bytes"


def duration_text(seconds: float) -> str:
    for unit, length in (("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{seconds:.0f} seconds"
