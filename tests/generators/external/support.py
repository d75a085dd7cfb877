import os
import subprocess
import sys
from pathlib import Path

import mixcrush
from mixcrush.generators.specs import parse_generators

PACKAGE = Path(mixcrush.__file__).parent
EXAMPLES = Path(__file__).parents[3] / "examples" / "generators"
MIXCRUSH = [sys.executable, "-c", "from mixcrush.cli.main import main; main()"]
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(PACKAGE.parent)}


def one(item, **options):
    [generator] = parse_generators([item], **options)
    return generator


def head(generator, count, seed=1):
    with generator.seeded(seed) as source:
        return source.read(count).tolist()


def compiled(path, text, *flags):
    """Builds C `text`, by default into a library for lib:."""
    flags = flags or ("-shared", "-fPIC")
    command = ["cc", "-O2", "-Wall", "-Werror", *flags, f"-I{PACKAGE / 'include'}", "-o", path]
    subprocess.run([*command, "-xc", "-"], input=text, text=True, check=True)
    return path


def cli(*arguments, **options):
    command = [*MIXCRUSH, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, env=ENVIRONMENT, timeout=120, **options)
