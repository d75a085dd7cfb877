"""Finding TestU01: in TESTU01_ROOT, then on the system, then in the user's cache."""

import os
import re
import sys
import sysconfig
from dataclasses import dataclass
from pathlib import Path

from mixcrush.batteries.packages import HOW_TO_INSTALL, fetch_packages
from mixcrush.cache import cache_folder
from mixcrush.errors import Unavailable

# In load order; Debian's name for each library, then upstream's.
LIBRARY_NAMES = (
    ("testu01mylib", "mylib"),
    ("testu01probdist", "probdist"),
    ("testu01",),
)
SYSTEM_PREFIXES = (Path(sys.prefix), Path("/usr/local"), Path("/usr"))


@dataclass(frozen=True)
class Installation:
    origin: str
    prefix: Path
    libraries: tuple[Path, ...]

    def version(self) -> str:
        found = re.search(rb"TestU01 (\d[\w.]*)", self.libraries[-1].read_bytes())
        return found[1].decode() if found else "unknown"


def _shared_object(folder: Path, names: tuple[str, ...]) -> Path | None:
    found = (path for name in names for path in sorted(folder.glob(f"lib{name}.so*")))
    return next((path for path in found if path.is_file()), None)


def _under(root: Path, origin: str) -> Installation | None:
    triplet = sysconfig.get_config_var("MULTIARCH") or f"{os.uname().machine}-linux-gnu"
    for prefix in (root, root / "usr"):
        for folder in ("lib", "lib64", f"lib/{triplet}"):
            libraries = [_shared_object(prefix / folder, names) for names in LIBRARY_NAMES]
            if all(libraries):
                return Installation(origin, prefix, tuple(filter(None, libraries)))
    return None


def cached_installation() -> Installation:
    """The distribution's packages in the user's cache, fetched if they are not there yet."""
    root = cache_folder() / "testu01"
    if found := _under(root, "cache"):
        return found
    if os.environ.get("MIXCRUSH_NO_FETCH", "0") not in ("", "0"):
        raise Unavailable(f"TestU01 is not installed, and fetching is forbidden. {HOW_TO_INSTALL}")
    fetch_packages(root, is_whole=lambda: _under(root, "cache") is not None)
    if found := _under(root, "cache"):
        return found
    raise Unavailable(f"the packages in {root} hold no TestU01 library. {HOW_TO_INSTALL}")


def find_installation() -> Installation:
    if named := os.environ.get("TESTU01_ROOT"):
        # No falling back: whoever names a build may have chosen it for its licence.
        if found := _under(Path(named).absolute(), "TESTU01_ROOT"):
            return found
        raise Unavailable(
            f"TESTU01_ROOT is {named}, but TestU01's three shared libraries are not in its lib, "
            f"lib64 or lib/<triplet>. {HOW_TO_INSTALL}"
        )
    on_system = filter(None, (_under(prefix, "system") for prefix in SYSTEM_PREFIXES))
    return next(on_system, None) or cached_installation()
