"""Jinja's environment for the page, and the templates' bytecode that a wheel carries.

Compiling the templates takes about as long as running SmallCrush, so the build does it once. The
build runs this file alone, which therefore imports nothing of mixcrush. Bytecode is used only for
the same template, Jinja and Python that it was made from; otherwise the template is compiled.
"""

from collections import defaultdict
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any, NoReturn

from jinja2 import BytecodeCache, Environment, FunctionLoader, StrictUndefined, compiler
from jinja2.bccache import Bucket

TEMPLATES = Path(__file__).with_name("templates")
COMPILED = TEMPLATES / "compiled"


class _Bytecode(BytecodeCache):
    def __init__(self, folder: Path, *, writes: bool) -> None:
        self._folder, self._writes = folder, writes
        self._maker = Path(compiler.__file__).read_bytes() + Path(__file__).read_bytes()

    def get_cache_key(self, name: str, filename: str | None = None) -> str:
        return f"{name}.cache"

    def get_source_checksum(self, source: str) -> str:
        return sha256(self._maker + source.encode()).hexdigest()

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            bucket.bytecode_from_string((self._folder / bucket.key).read_bytes())

    def dump_bytecode(self, bucket: Bucket) -> None:
        if self._writes:
            (self._folder / bucket.key).write_bytes(bucket.bytecode_to_string())


def new_environment(compiled: Path = COMPILED, *, writes: bool = False) -> Environment:
    return Environment(
        loader=FunctionLoader(lambda name: (TEMPLATES / name).read_text("utf-8")),
        bytecode_cache=_Bytecode(compiled, writes=writes),
        autoescape=True,
        extensions=["jinja2.ext.do"],
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def _known_when_rendering(*arguments: object) -> NoReturn:
    """Stands for each filter of ours. Jinja leaves a call that raises to the time of rendering."""
    raise NotImplementedError


class _AnyFilter(defaultdict[str, Any]):
    def get(self, name: str, default: Any = None) -> Any:
        return self[name]


def precompile(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    environment = new_environment(folder, writes=True)
    environment.filters = _AnyFilter(lambda: _known_when_rendering, environment.filters)
    for template in filter(Path.is_file, TEMPLATES.iterdir()):
        environment.get_template(template.name)
