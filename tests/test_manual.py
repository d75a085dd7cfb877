"""What the manual names is there. Its commands are only parsed here, since some take hours."""

import re
import shlex
import subprocess
import sys

import click
import pytest

import mixcrush
from mixcrush.cli import main
from tests.support import REPORTS, ROOT

PAGES = [ROOT / "README.md", *(ROOT / "docs").glob("*.md"), *REPORTS.rglob("README.md")]
TEXT = "\n".join(page.read_text("utf-8") for page in PAGES)


def commands():
    blocks = "".join(re.findall(r"```(?:sh|console)\n(.*?)```", TEXT, re.DOTALL))
    lines = re.findall(r"(?:^|[ /])mixcrush ([^|>\n]*)", blocks.replace("\\\n", ""), re.MULTILINE)
    return sorted({*lines, *re.findall(r"`mixcrush (\w+ [^`]*)`", TEXT)})


@pytest.mark.parametrize("line", commands())
def test_a_command_has_the_options_that_are_shown(line):
    name, *arguments = shlex.split(line, comments=True)
    main.mixcrush.get_command(click.Context(main.mixcrush), name).make_context(name, arguments)


def test_python_names_need_only_the_one_import():
    names = set(re.findall(r"\bmixcrush\.(?!h\b|toml\b|__)(\w+)", TEXT))
    assert "run" in names and names <= set(dir(mixcrush))


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
    return {re.sub(r"[^\w\- ]", "", each.lower()).replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CONTRIBUTING.md"], ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors(target)), f"{path}#{anchor}"


def test_the_example_program_ends_well_when_its_reader_stops():
    command = [sys.executable, ROOT / "examples/generators/splitmix64.py", "1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as program:
        assert len(program.stdout.read(8)) == 8
        program.stdout.close()
        assert (program.stderr.read(), program.wait()) == (b"", 0)
