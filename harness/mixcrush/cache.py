"""Where mixcrush keeps what it can fetch or compute again."""

import os
from pathlib import Path

from platformdirs import user_cache_path


def cache_folder() -> Path:
    """MIXCRUSH_CACHE if it is set, else the user's cache (which follows XDG_CACHE_HOME)."""
    return Path(os.environ.get("MIXCRUSH_CACHE") or user_cache_path("mixcrush")).absolute()
