"""The machine's own APT mirrors and keyrings, pointed at the component that holds TestU01."""

import re
from collections.abc import Iterator
from email.parser import HeaderParser
from pathlib import Path

MOVING_SUITES = {"oldstable", "stable", "testing", "unstable", "sid"}
ONE_LINE_ENTRY = re.compile(r"^\s*deb\s+(\[[^\]]*\]\s*)?(\S+)\s+(\S+)\s+([^#\n]*)", re.MULTILINE)


def _one_line_entries(text: str, suites: set[str], component: str) -> Iterator[str]:
    for options, mirror, suite, components in ONE_LINE_ENTRY.findall(text):
        if suite in suites and "main" in components.split():
            yield f"deb {options}{mirror} {suite} {component}\n"


def _stanzas(text: str, suites: set[str], component: str) -> Iterator[str]:
    uncommented = re.sub(r"^#.*\n?", "", text, flags=re.MULTILINE)
    for paragraph in re.split(r"\n\s*\n", uncommented):
        stanza = {k.lower(): v for k, v in HeaderParser().parsestr(paragraph.strip()).items()}
        wanted = [suite for suite in stanza.get("suites", "").split() if suite in suites]
        if (
            wanted
            and "deb" in stanza.get("types", "").split()
            and "main" in stanza.get("components", "").split()
            and stanza.get("enabled", "yes").lower() != "no"
        ):
            stanza |= {"types": "deb", "suites": " ".join(wanted), "components": component}
            yield "".join(f"{key}: {value}\n" for key, value in stanza.items()) + "\n"


def private_sources(files: list[Path], codename: str, component: str) -> dict[str, str]:
    """File names and contents: each entry of `files` for this release, with `component` alone."""
    suites = MOVING_SUITES | {codename}
    sources = {}
    for number, path in enumerate(files):
        entries = _stanzas if path.suffix == ".sources" else _one_line_entries
        try:
            text = "".join(entries(path.read_text("utf-8", "replace"), suites, component))
        except OSError:
            continue
        if text:
            sources[f"{number}{path.suffix}"] = text
    return sources
