"""Digests of the code behind a user's generator: the files that it loads, and its objects."""

import hashlib
import site
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

from mixcrush.generators.external.paths import file_digest

SYSTEM_LIBRARIES = ("/lib", "/usr/lib", f"{sys.base_prefix}/lib")
#: These may be loaded before the user's code is, so nothing shows whether it uses them.
OUR_PACKAGES = (
    *("numpy/", "numpy.libs/", "scipy/", "scipy.libs/", "pandas/", "randomgen/", "flint/"),
    *("cffi/", "click/", "cloudpickle/", "psutil/"),
)
#: What Python notes on a class, and which says nothing of how it behaves.
CLASS_NOTES = {"__dict__", "__weakref__", "__slotnames__", "__firstlineno__", "_abc_impl"}


def _package_folders() -> tuple[str, ...]:
    return (*site.getsitepackages(), site.getusersitepackages())


def is_users_own(module: ModuleType | None) -> bool:
    """Whether it is a script, a notebook, or a module that is not installed."""
    if module is None or module.__name__.partition(".")[0] == "mixcrush":
        return False
    file = getattr(module, "__file__", None) or ""
    installed = (sysconfig.get_path("stdlib"), *_package_folders())
    return module.__name__ == "__main__" or (
        file.endswith(".py") and not file.startswith(installed)
    )


def _joined(parts: Iterable[str]) -> str:
    return hashlib.sha256("\0".join(parts).encode(errors="backslashreplace")).hexdigest()[:32]


def combined(*digests: str | None) -> str | None:
    return _joined(filter(None, digests)) if any(digests) else None


def loaded_files() -> set[str]:
    """The modules and shared libraries of this process."""
    modules = (each for each in list(sys.modules.values()) if isinstance(each, ModuleType))
    files = {str(vars(module).get("__file__")) for module in modules}
    with suppress(OSError):
        lines = Path("/proc/self/maps").read_text("utf-8", "surrogateescape").splitlines()
        mappings = (line.split(maxsplit=5) for line in lines)
        files |= {fields[5] for fields in mappings if len(fields) == 6 and "x" in fields[1]}
    return files


def _is_platform(file: str) -> bool:
    """Python, mixcrush and what they stand on differ between machines whose results agree."""
    packages = [f"{folder}/{name}" for folder in _package_folders() for name in OUR_PACKAGES]
    if file.startswith((f"{Path(__file__).parents[2]}/", *packages)):
        return True
    system = (sysconfig.get_path("stdlib"), *SYSTEM_LIBRARIES)
    return file.startswith(system) and not file.startswith(_package_folders())


def files_digest(files: Iterable[str], but: str | None) -> str | None:
    """Of their contents, wherever they lie. `but` is the digest of a file to leave out."""
    paths = (Path(file) for file in files if not _is_platform(file))
    return combined(*sorted({file_digest(path) for path in paths if path.is_file()} - {but or ""}))


def _global_names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _global_names(constant)


def _function_parts(function: FunctionType) -> list[Any]:
    parts = [function.__defaults__, function.__kwdefaults__, vars(function)]
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # an empty cell
            parts.append(cell.cell_contents)
    scope = function.__globals__
    home = sys.modules.get(scope.get("__name__", ""))
    if home and vars(home) is scope and not is_users_own(home):
        return [home.__name__, function.__qualname__, *parts]
    used = {name: scope[name] for name in _global_names(function.__code__) if name in scope}
    return [function.__code__, used, *parts]


def _parts(item: Any) -> Iterable[Any]:
    """What decides how it behaves: not the file, the line or the session that defined it."""
    if type(item) in (list, tuple):
        return list(item)
    if type(item) is dict:
        return list(item.items())
    if isinstance(item, ModuleType):
        return [item.__name__]
    if isinstance(item, CodeType):
        return [item.co_code, item.co_consts, item.co_names, item.co_exceptiontable]
    if isinstance(item, FunctionType):
        return _function_parts(item)
    if isinstance(item, staticmethod | classmethod):
        return [item.__func__]
    if isinstance(item, property):
        return [item.fget, item.fset]
    if isinstance(item, type):
        if not is_users_own(sys.modules.get(item.__module__)):
            return [item.__module__, item.__qualname__]
        own = {name: value for name, value in vars(item).items() if name not in CLASS_NOTES}
        return [item.__bases__, own]
    if isinstance(item, MethodType):
        return [item.__func__, item.__self__]
    try:
        recipe = item.__reduce_ex__(4)
    except Exception:  # a lock or an open file, say
        return [type(item), getattr(item, "__dict__", None)]
    if isinstance(recipe, str):
        return [recipe, getattr(item, "__wrapped__", None)]
    return [*recipe[:3], *(list(items) for items in recipe[3:5] if items)]


def object_digest(root: object) -> str:
    """Of a function or an object as it is in memory, with all of the user's code that it uses."""
    seen: dict[int, tuple[object, str]] = {}  # holding each object keeps its id from being reused

    def digest(item: Any) -> str:
        if item is None or type(item) in (bool, float, complex, str):
            return repr(item)
        if type(item) is int:
            return hex(item)
        if type(item) is bytes:
            return hashlib.sha256(item).hexdigest()
        if id(item) not in seen:
            seen[id(item)] = item, "a cycle"
            is_set = type(item) in (set, frozenset)
            parts = sorted(map(digest, item)) if is_set else map(digest, _parts(item))
            seen[id(item)] = item, _joined([type(item).__name__, *parts])
        return seen[id(item)][1]

    return digest(root)
